//go:build !lean

package shop

import (
	"context"
	"io"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/gin-gonic/gin/binding"
	"github.com/gin-gonic/gin/render"
	"github.com/go-playground/validator/v10"
)

func init() {
	gin.SetMode(gin.ReleaseMode)
	v := binding.Validator.Engine().(*validator.Validate)
	v.SetTagName("validate")
	check(v.RegisterValidation("sku", validSKU))
}

// ginBuild keeps the request's values in gin's context, which spares it the copies of the request.
func ginBuild(p part) http.Handler {
	r := gin.New()
	if p == stack {
		r.Use(ginRequestID, ginAccessLog)
	}
	r.Use(gin.RecoveryWithWriter(io.Discard), ginErrors)
	switch p {
	case api:
		r.GET("/products", ginList)
		r.GET("/products/:id", ginShow)
		r.PATCH("/products/:id", ginPatch)
		r.DELETE("/products/:id", ginDelete)
		r.GET("/settings", func(c *gin.Context) { c.JSON(http.StatusOK, settings) })
		r.PUT("/settings", ginSaveSettings)
		r.POST("/imports", ginImport)
		r.GET("/search", ginSearch)
		r.POST("/photos", ginUpload)
		r.POST("/orders", ginOrder)
		r.POST("/basket", ginBasket)
	case stack:
		notes := r.Group("/api/notes", ginAuthenticate)
		notes.GET("/:id", ginShowNote)
		notes.POST("", ginCreateNote)
	case pages:
		site := newSite()
		r.POST("/signin", gin.WrapF(site.signIn))
		r.GET("/catalog", func(c *gin.Context) {
			locale, catalog := site.visit(c.Writer.Header(), c.Request)
			c.Render(http.StatusOK, render.HTML{Template: locale.list, Data: catalog})
		})
	case guarded:
		r.GET("/notes/:id", ginLimit(), ginAuthenticate, ginGuardedNote)
	case prefixed:
		r.Group("/api").GET("/json", ginHello)
	case filtered:
		r.Use(func(c *gin.Context) { c.Header("X-Frame-Options", "DENY") })
		r.GET("/json", ginHello)
	}
	return r
}

func ginErrors(c *gin.Context) {
	c.Next()
	if last := c.Errors.Last(); last != nil {
		c.JSON(failureOf(last.Err))
	}
}

// ginFailed leaves err, if there is one, to ginErrors.
func ginFailed(c *gin.Context, err error) bool {
	if err != nil {
		_ = c.Error(err)
		c.Abort()
	}
	return err != nil
}

func ginHello(c *gin.Context) { c.JSON(http.StatusOK, Message{hello}) }

func ginList(c *gin.Context) {
	if list, err := listProducts(c.Request.Context()); !ginFailed(c, err) {
		c.JSON(http.StatusOK, list)
	}
}

func ginShow(c *gin.Context) {
	id, err := parseID(c.Param("id"))
	if ginFailed(c, err) {
		return
	}
	if product, err := findProduct(c.Request.Context(), id); !ginFailed(c, err) {
		c.JSON(http.StatusOK, product)
	}
}

func ginPatch(c *gin.Context) {
	var in productPatch
	id, err := parseID(c.Param("id"))
	if ginFailed(c, err) || ginFailed(c, c.ShouldBindJSON(&in)) {
		return
	}
	if summary, err := patchProduct(c.Request.Context(), id, &in); !ginFailed(c, err) {
		c.JSON(http.StatusOK, summary)
	}
}

func ginDelete(c *gin.Context) {
	id, err := parseID(c.Param("id"))
	if !ginFailed(c, err) && !ginFailed(c, deleteProduct(c.Request.Context(), id)) {
		c.Status(http.StatusNoContent)
	}
}

func ginSaveSettings(c *gin.Context) {
	var in map[string]any
	if !ginFailed(c, c.ShouldBindJSON(&in)) {
		c.JSON(http.StatusOK, saveSettings(in))
	}
}

func ginImport(c *gin.Context) {
	var in Import
	if !ginFailed(c, c.ShouldBindJSON(&in)) {
		c.JSON(http.StatusOK, importStock(in))
	}
}

func ginSearch(c *gin.Context) {
	var in struct {
		Text     string   `form:"q" validate:"required,max=100"`
		Category string   `form:"category"`
		Tags     []string `form:"tag"`
		MinPrice float64  `form:"minPrice" validate:"min=0"`
		InStock  bool     `form:"inStock"`
		Sort     string   `form:"sort,default=name" validate:"oneof=name price newest"`
		Page     int      `form:"page,default=1" validate:"min=1"`
		Size     int      `form:"size,default=20" validate:"min=1,max=100"`
		Currency string   `form:"-"`
	}
	if ginFailed(c, c.ShouldBindQuery(&in)) {
		return
	}
	in.Currency, _ = c.Cookie("currency")
	if found, err := search(c.Request.Context(), Search(in)); !ginFailed(c, err) {
		c.JSON(http.StatusOK, found)
	}
}

func ginUpload(c *gin.Context) {
	var in Photo
	if ginFailed(c, c.ShouldBind(&in)) {
		return
	}
	if stored, err := storePhoto(in); !ginFailed(c, err) {
		c.JSON(http.StatusCreated, stored)
	}
}

func ginOrder(c *gin.Context) {
	var in Order
	if !ginFailed(c, c.ShouldBindXML(&in)) {
		c.XML(http.StatusCreated, placeOrder(in))
	}
}

func ginBasket(c *gin.Context) {
	if ginFailed(c, c.Request.ParseForm()) {
		return
	}
	if in, err := basketOf(c.Request.PostForm); !ginFailed(c, err) {
		c.JSON(http.StatusOK, in)
	}
}

func ginShowNote(c *gin.Context) {
	ctx, cancel := context.WithTimeout(c.Request.Context(), noteTimeout)
	defer cancel()
	tenant, err := tenantOf(c.Request)
	if ginFailed(c, err) {
		return
	}
	id, err := parseID(c.Param("id"))
	if ginFailed(c, err) {
		return
	}
	if note, err := findNote(ctx, c.MustGet("user").(User), tenant, id); !ginFailed(c, err) {
		c.JSON(http.StatusOK, Envelope{note, c.GetString("requestID")})
	}
}

func ginCreateNote(c *gin.Context) {
	ctx, cancel := context.WithTimeout(c.Request.Context(), noteTimeout)
	defer cancel()
	var in NewNote
	tenant, err := tenantOf(c.Request)
	if ginFailed(c, err) || ginFailed(c, c.ShouldBindJSON(&in)) {
		return
	}
	if note, err := createNote(ctx, c.MustGet("user").(User), tenant, in); !ginFailed(c, err) {
		c.JSON(http.StatusCreated, Envelope{note, c.GetString("requestID")})
	}
}

func ginGuardedNote(c *gin.Context) {
	id, err := parseID(c.Param("id"))
	if ginFailed(c, err) {
		return
	}
	if note, err := findNote(c.Request.Context(), c.MustGet("user").(User), Tenant{}, id); !ginFailed(c, err) {
		c.JSON(http.StatusOK, note)
	}
}

func ginAuthenticate(c *gin.Context) {
	user, ok := userOf(c.GetHeader("Authorization"))
	if !ok {
		ginFailed(c, errUnauthorized)
		return
	}
	c.Set("user", user)
}

func ginLimit() gin.HandlerFunc {
	limiter := newLimiter()
	return func(c *gin.Context) {
		if !limiter.allow(c.Request) {
			ginFailed(c, errTooMany)
		}
	}
}

func ginRequestID(c *gin.Context) { c.Set("requestID", identify(c.Writer.Header(), c.Request)) }

func ginAccessLog(c *gin.Context) {
	start := time.Now()
	c.Next()
	logRequest(c.Request, c.FullPath(), c.GetString("requestID"), c.Writer.Status(), int64(c.Writer.Size()), start)
}
