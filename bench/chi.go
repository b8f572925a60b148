//go:build !lean

package bench

import (
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
)

// Chi is only a router, so it runs Stdlib's handlers.
func Chi() http.Handler {
	r := chi.NewRouter()
	r.Use(middleware.Recoverer)
	r.Get("/plaintext", stdPlaintext)
	r.Method("GET", "/json", stdHandler(stdJSON))
	r.Method("GET", "/users/{id}", stdHandler(stdUser))
	r.Method("POST", "/users", stdHandler(stdCreate))
	r.Method("POST", "/signup", stdHandler(stdSignup))
	r.Method("GET", "/users", stdHandler(stdList))
	r.Method("GET", "/accounts/{id}", stdHandler(stdAccount))
	r.With(stdNoop, stdNoop, stdNoop).Method("GET", "/mw/users/{id}", stdHandler(stdUser))
	r.Method("GET", "/fortunes", stdHandler(stdPage))
	r.Get("/panic", stdPanic)
	for _, route := range Routes {
		r.MethodFunc(route.Method, route.Path, stdNoContent)
	}
	return r
}
