//go:build !lean

package shop

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/labstack/echo/v5"
	"github.com/labstack/echo/v5/middleware"
)

// echoBuild keeps the request's values in echo's context, which spares it the copies of the request.
func echoBuild(p part) http.Handler {
	e := echo.New()
	e.Logger = slog.New(slog.DiscardHandler)
	e.Validator = echoValidator{}
	e.HTTPErrorHandler = func(c *echo.Context, err error) { _ = c.JSON(failureOf(err)) }
	if p == stack {
		e.Use(echoRequestID, echoAccessLog)
	}
	e.Use(middleware.Recover())
	switch p {
	case api:
		e.GET("/products", echoList)
		e.GET("/products/:id", echoShow)
		e.PATCH("/products/:id", echoPatch)
		e.DELETE("/products/:id", echoDelete)
		e.GET("/settings", func(c *echo.Context) error { return c.JSON(http.StatusOK, settings) })
		e.PUT("/settings", echoSaveSettings)
		e.POST("/imports", echoImport)
		e.GET("/search", echoSearch)
		e.POST("/photos", echoUpload)
		e.POST("/orders", echoOrder)
		e.POST("/basket", echoBasket)
	case stack:
		notes := e.Group("/api/notes", echoAuthenticate)
		notes.GET("/:id", echoShowNote)
		notes.POST("", echoCreateNote)
	case pages:
		site := newSite()
		e.POST("/signin", echo.WrapHandler(http.HandlerFunc(site.signIn)))
		e.GET("/catalog", func(c *echo.Context) error {
			locale, catalog := site.visit(c.Response().Header(), c.Request())
			c.Response().Header().Set("Content-Type", mimeHTML)
			return locale.execute(c.Response(), catalog)
		})
	case guarded:
		e.GET("/notes/:id", echoGuardedNote, echoLimit(), echoAuthenticate)
	case prefixed:
		e.Group("/api").GET("/json", echoHello)
	case filtered:
		e.Use(echoDenyFrames)
		e.GET("/json", echoHello)
	}
	return e
}

type echoValidator struct{}

func (echoValidator) Validate(v any) error { return validate.Struct(v) }

func echoRead(c *echo.Context, v any) error {
	if err := echo.BindBody(c, v); err != nil {
		return err
	}
	return c.Validate(v)
}

func echoHello(c *echo.Context) error { return c.JSON(http.StatusOK, Message{hello}) }

func echoList(c *echo.Context) error {
	list, err := listProducts(c.Request().Context())
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, list)
}

func echoShow(c *echo.Context) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	product, err := findProduct(c.Request().Context(), id)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, product)
}

func echoPatch(c *echo.Context) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	var in productPatch
	if err := echo.BindBody(c, &in); err != nil {
		return err
	}
	summary, err := patchProduct(c.Request().Context(), id, &in)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, summary)
}

func echoDelete(c *echo.Context) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	if err := deleteProduct(c.Request().Context(), id); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func echoSaveSettings(c *echo.Context) error {
	var in map[string]any
	if err := echo.BindBody(c, &in); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, saveSettings(in))
}

func echoImport(c *echo.Context) error {
	var in Import
	if err := echoRead(c, &in); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, importStock(in))
}

func echoSearch(c *echo.Context) error {
	in := Search{Sort: "name", Page: 1, Size: 20}
	if err := echo.BindQueryParams(c, &in); err != nil {
		return err
	}
	if cookie, err := c.Cookie("currency"); err == nil {
		in.Currency = cookie.Value
	}
	if err := c.Validate(&in); err != nil {
		return err
	}
	found, err := search(c.Request().Context(), in)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, found)
}

func echoUpload(c *echo.Context) error {
	var in Photo
	if err := echoRead(c, &in); err != nil {
		return err
	}
	stored, err := storePhoto(in)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, stored)
}

func echoOrder(c *echo.Context) error {
	var in Order
	if err := echoRead(c, &in); err != nil {
		return err
	}
	return c.XML(http.StatusCreated, placeOrder(in))
}

func echoBasket(c *echo.Context) error {
	if err := c.Request().ParseForm(); err != nil {
		return err
	}
	in, err := basketOf(c.Request().PostForm)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, in)
}

func echoShowNote(c *echo.Context) error {
	ctx, cancel := context.WithTimeout(c.Request().Context(), noteTimeout)
	defer cancel()
	tenant, err := tenantOf(c.Request())
	if err != nil {
		return err
	}
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	note, err := findNote(ctx, c.Get("user").(User), tenant, id)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, Envelope{note, c.Get("requestID").(string)})
}

func echoCreateNote(c *echo.Context) error {
	ctx, cancel := context.WithTimeout(c.Request().Context(), noteTimeout)
	defer cancel()
	tenant, err := tenantOf(c.Request())
	if err != nil {
		return err
	}
	var in NewNote
	if err := echoRead(c, &in); err != nil {
		return err
	}
	note, err := createNote(ctx, c.Get("user").(User), tenant, in)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, Envelope{note, c.Get("requestID").(string)})
}

func echoGuardedNote(c *echo.Context) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	note, err := findNote(c.Request().Context(), c.Get("user").(User), Tenant{}, id)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, note)
}

func echoAuthenticate(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c *echo.Context) error {
		user, ok := userOf(c.Request().Header.Get("Authorization"))
		if !ok {
			return errUnauthorized
		}
		c.Set("user", user)
		return next(c)
	}
}

func echoLimit() echo.MiddlewareFunc {
	limiter := newLimiter()
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c *echo.Context) error {
			if !limiter.allow(c.Request()) {
				return errTooMany
			}
			return next(c)
		}
	}
}

func echoRequestID(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c *echo.Context) error {
		c.Set("requestID", identify(c.Response().Header(), c.Request()))
		return next(c)
	}
}

func echoAccessLog(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c *echo.Context) error {
		start := time.Now()
		if err := next(c); err != nil {
			c.Echo().HTTPErrorHandler(c, err)
		}
		response, err := echo.UnwrapResponse(c.Response())
		if err != nil {
			return err
		}
		logRequest(c.Request(), c.Path(), c.Get("requestID").(string), response.Status, response.Size, start)
		return nil
	}
}

func echoDenyFrames(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c *echo.Context) error {
		c.Response().Header().Set("X-Frame-Options", "DENY")
		return next(c)
	}
}
