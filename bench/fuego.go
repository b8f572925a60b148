//go:build !lean

package bench

import (
	"context"
	"io"
	"log/slog"
	"net/http"

	"github.com/go-fuego/fuego"
)

// Fuego has no recovery: it is borrowed from Stdlib. The page is a
// fuego.Renderer, because WithTemplates clones the templates on every request
// to every route.
func Fuego() http.Handler {
	s := fuego.NewServer(
		fuego.WithLogHandler(slog.DiscardHandler),
		fuego.WithLoggingMiddleware(fuego.LoggingConfig{DisableRequest: true, DisableResponse: true}),
		fuego.WithValidator(validate),
		fuego.WithSerializer(fuegoSend),
		fuego.WithErrorSerializer(fuego.SendJSONError),
		fuego.WithEngineOptions(fuego.WithErrorHandler(func(_ context.Context, err error) error { return problemFor(err) })),
	)
	fuego.Use(s, stdRecover)

	fuego.Get(s, "/plaintext", func(fuego.ContextNoBody) (string, error) { return hello, nil })
	fuego.Get(s, "/json", func(fuego.ContextNoBody) (Message, error) { return Message{hello}, nil })
	fuego.Get(s, "/users/{id}", fuegoUser)
	fuego.Post(s, "/users", fuegoCreate, fuego.OptionDefaultStatusCode(http.StatusCreated))
	fuego.Post(s, "/signup", func(c fuego.ContextWithBody[Signup]) (Signup, error) { return c.Body() })
	fuego.Get(s, "/users", func(fuego.ContextNoBody) ([]User, error) { return users, nil })
	fuego.Get(s, "/accounts/{id}", fuegoAccount)
	fuego.Get(s, "/mw/users/{id}", fuegoUser, fuego.OptionMiddleware(stdNoop, stdNoop, stdNoop))
	fuego.Get(s, "/fortunes", func(fuego.ContextNoBody) (fuego.Renderer, error) { return fuegoPage(fortunes), nil })
	fuego.Get(s, "/panic", func(fuego.ContextNoBody) (any, error) { panic("boom") })

	type handler = func(fuego.ContextNoBody) (any, error)
	register := map[string]func(*fuego.Server, string, handler, ...fuego.RouteOption) *fuego.Route[any, any, any]{
		"GET": fuego.Get[any, any, any], "POST": fuego.Post[any, any, any], "PUT": fuego.Put[any, any, any],
		"PATCH": fuego.Patch[any, any, any], "DELETE": fuego.Delete[any, any, any],
	}
	for _, r := range Routes {
		register[r.Method](s, r.Path, func(fuego.ContextNoBody) (any, error) { return nil, nil },
			fuego.OptionDefaultStatusCode(http.StatusNoContent))
	}
	return s.Mux
}

// fuegoSend goes by the value's type. By Accept, fuego would send Chrome XML, and axios the page as JSON.
func fuegoSend(w http.ResponseWriter, r *http.Request, v any) error {
	switch v.(type) {
	case string:
		return fuego.SendText(w, r, v)
	case fuego.Renderer:
		return fuego.SendHTML(w, r, v)
	default:
		return fuego.SendJSON(w, r, v)
	}
}

// StatusCode makes Problem a fuego.ErrorWithStatus.
func (p *Problem) StatusCode() int { return p.Status }

type fuegoPage []Fortune

func (p fuegoPage) Render(w io.Writer) error { return page.Execute(w, []Fortune(p)) }

type fuegoUserParams struct {
	Verbose   bool   `query:"verbose"`
	Limit     int    `query:"limit"`
	RequestID string `header:"X-Request-Id"`
}

func fuegoUser(c fuego.ContextWithParams[fuegoUserParams]) (User, error) {
	id, err := c.PathParamIntErr("id")
	if err != nil {
		return User{}, err
	}
	in, err := c.Params() //nolint:staticcheck // the one way that fuego binds a struct
	if err != nil {
		return User{}, err
	}
	return findUser(id, in.Verbose, in.Limit, in.RequestID), nil
}

func fuegoCreate(c fuego.ContextWithBody[NewUser]) (CreatedUser, error) {
	in, err := c.Body()
	if err != nil {
		return CreatedUser{}, err
	}
	c.SetHeader("Content-Type", mimeJSON) // fuego writes the 201 before it sets one
	return createUser(in), nil
}

func fuegoAccount(c fuego.ContextNoBody) (User, error) {
	id, err := c.PathParamIntErr("id")
	if err != nil {
		return User{}, err
	}
	return findAccount(id)
}
