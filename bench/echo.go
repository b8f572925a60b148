//go:build !lean

package bench

import (
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v5"
	"github.com/labstack/echo/v5/middleware"
)

// Echo binds with Context.Bind and maps errors in HTTPErrorHandler.
func Echo() http.Handler {
	e := echo.New()
	e.Logger = slog.New(slog.DiscardHandler)
	e.Validator = echoValidator{}
	e.Renderer = &echo.TemplateRenderer{Template: page}
	fallback := e.HTTPErrorHandler
	e.HTTPErrorHandler = func(c *echo.Context, err error) {
		p := problemFor(err)
		if p.Status == http.StatusBadRequest { // not ours: routing, binding or a panic
			fallback(c, err)
			return
		}
		_ = c.JSON(p.Status, p)
	}
	e.Use(middleware.Recover())
	noop := func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c *echo.Context) error { return next(c) }
	}

	e.GET("/plaintext", func(c *echo.Context) error { return c.String(http.StatusOK, hello) })
	e.GET("/json", func(c *echo.Context) error { return c.JSON(http.StatusOK, Message{hello}) })
	e.GET("/users/:id", echoUser)
	e.POST("/users", echoCreate)
	e.POST("/signup", echoSignup)
	e.GET("/users", func(c *echo.Context) error { return c.JSON(http.StatusOK, users) })
	e.GET("/accounts/:id", echoAccount)
	e.GET("/mw/users/:id", echoUser, noop, noop, noop)
	e.GET("/fortunes", func(c *echo.Context) error { return c.Render(http.StatusOK, pageName, fortunes) })
	e.GET("/panic", func(*echo.Context) error { panic("boom") })
	for _, r := range Routes {
		e.Add(r.Method, r.ColonPath(), func(c *echo.Context) error { return c.NoContent(http.StatusNoContent) })
	}
	return e
}

type echoValidator struct{}

func (echoValidator) Validate(v any) error { return validate.Struct(v) }

func echoUser(c *echo.Context) error {
	var in struct {
		ID        int    `param:"id"`
		Verbose   bool   `query:"verbose"`
		Limit     int    `query:"limit"`
		RequestID string `header:"X-Request-Id"`
	}
	if err := c.Bind(&in); err != nil {
		return err
	}
	if err := echo.BindHeaders(c, &in); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, findUser(in.ID, in.Verbose, in.Limit, in.RequestID))
}

func echoCreate(c *echo.Context) error {
	var in NewUser
	if err := c.Bind(&in); err != nil {
		return err
	}
	if err := c.Validate(&in); err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, createUser(in))
}

func echoSignup(c *echo.Context) error {
	var in Signup
	if err := c.Bind(&in); err != nil {
		return err
	}
	if err := c.Validate(&in); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, &in)
}

func echoAccount(c *echo.Context) error {
	id, err := echo.PathParam[int](c, "id")
	if err != nil {
		return err
	}
	u, err := findAccount(id)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, u)
}
