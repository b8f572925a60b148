//go:build !lean

package bench

import (
	"io"
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"
	"github.com/gin-gonic/gin/binding"
	"github.com/go-playground/validator/v10"
)

// Gin binds with ShouldBind* and maps errors in a middleware.
func Gin() http.Handler {
	gin.SetMode(gin.ReleaseMode)
	v := binding.Validator.Engine().(*validator.Validate)
	v.SetTagName("validate")
	v.RegisterTagNameFunc(jsonName)

	r := gin.New()
	r.Use(gin.RecoveryWithWriter(io.Discard), ginErrors)
	r.SetHTMLTemplate(page)
	noop := func(c *gin.Context) { c.Next() }

	r.GET("/plaintext", func(c *gin.Context) { c.String(http.StatusOK, hello) })
	r.GET("/json", func(c *gin.Context) { c.JSON(http.StatusOK, Message{hello}) })
	r.GET("/users/:id", ginUser)
	r.POST("/users", ginCreate)
	r.POST("/signup", ginSignup)
	r.GET("/users", func(c *gin.Context) { c.JSON(http.StatusOK, users) })
	r.GET("/accounts/:id", ginAccount)
	r.Group("/mw", noop, noop, noop).GET("/users/:id", ginUser)
	r.GET("/fortunes", func(c *gin.Context) { c.HTML(http.StatusOK, pageName, fortunes) })
	r.GET("/panic", func(*gin.Context) { panic("boom") })
	for _, route := range Routes {
		r.Handle(route.Method, route.ColonPath(), func(c *gin.Context) { c.Status(http.StatusNoContent) })
	}
	return r
}

func ginErrors(c *gin.Context) {
	c.Next()
	if last := c.Errors.Last(); last != nil {
		p := problemFor(last.Err)
		c.JSON(p.Status, p)
	}
}

// ginUser has a struct per source: each ShouldBind* call walks every field.
func ginUser(c *gin.Context) {
	var path struct {
		ID int `uri:"id"`
	}
	var query struct {
		Verbose bool `form:"verbose"`
		Limit   int  `form:"limit"`
	}
	var header struct {
		RequestID string `header:"X-Request-Id"`
	}
	if err := c.ShouldBindUri(&path); err != nil {
		_ = c.Error(err)
		return
	}
	if err := c.ShouldBindQuery(&query); err != nil {
		_ = c.Error(err)
		return
	}
	if err := c.ShouldBindHeader(&header); err != nil {
		_ = c.Error(err)
		return
	}
	c.JSON(http.StatusOK, findUser(path.ID, query.Verbose, query.Limit, header.RequestID))
}

func ginCreate(c *gin.Context) {
	var in NewUser
	if err := c.ShouldBindJSON(&in); err != nil {
		_ = c.Error(err)
		return
	}
	c.JSON(http.StatusCreated, createUser(in))
}

func ginSignup(c *gin.Context) {
	var in Signup
	if err := c.ShouldBind(&in); err != nil {
		_ = c.Error(err)
		return
	}
	c.JSON(http.StatusOK, &in)
}

func ginAccount(c *gin.Context) {
	id, err := strconv.Atoi(c.Param("id"))
	if err != nil {
		_ = c.Error(err)
		return
	}
	u, err := findAccount(id)
	if err != nil {
		_ = c.Error(err)
		return
	}
	c.JSON(http.StatusOK, u)
}
