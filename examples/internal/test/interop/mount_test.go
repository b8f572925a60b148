package interop

import (
	"net/http"
	"testing"

	"github.com/go-chi/chi/v5"

	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

// routers put an application under /shop, beside a route of their own.
var routers = map[string]func(app http.Handler) http.Handler{
	"ServeMux": func(app http.Handler) http.Handler {
		mux := http.NewServeMux()
		mux.HandleFunc("GET /health", healthy)
		mux.Handle("/shop/", app)
		return mux
	},
	"chi": func(app http.Handler) http.Handler {
		router := chi.NewRouter()
		router.Get("/health", healthy)
		router.Mount("/shop", app)
		return router
	},
}

func healthy(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) }

func TestMounted(t *testing.T) {
	for name, mount := range routers {
		for way, c := range map[string]struct {
			app  http.Handler
			link string
		}{
			"Prefix":      {newApp(t, "/shop", filter.RedirectTrailingSlash()), "/shop/notes/7"},
			"StripPrefix": {http.StripPrefix("/shop", newApp(t, "", filter.RedirectTrailingSlash())), "/notes/7"},
		} {
			t.Run(name+" "+way, func(t *testing.T) {
				client := mvctest.New(t, mount(c.app))
				client.Get("/health").WantStatus(204)
				client.Get("/shop/notes/7").WantStatus(200).WantJSON(`{"id":7}`)
				client.Get("/shop/notes/seven").WantStatus(400).WantFieldError("id", "type")
				client.Get("/shop/nowhere").WantStatus(404).WantHeader("Content-Type", "application/problem+json")
				client.Delete("/shop/notes/7").WantStatus(405)
				client.Get("/notes/7").WantStatus(404)
				client.Post("/shop/notes", mvctest.Header("Sec-Fetch-Site", "cross-site")).WantStatus(403)
				client.Get("/shop/notes/7/?a=1").WantStatus(308).WantHeader("Location", "/shop/notes/7?a=1")

				client.Get("/shop/notes/7/link").WantBody(c.link)
				client.Post("/shop/notes").WantStatus(303).WantHeader("Location", c.link)
			})
		}
	}
}

// ServeMux redirects /shop to /shop/, so the filter must leave that one alone.
func TestRootOfAPrefixKeepsItsSlash(t *testing.T) {
	c := mvctest.New(t, routers["ServeMux"](newApp(t, "/shop", filter.RedirectTrailingSlash("/shop/"))))
	c.Follow(c.Get("/shop")).WantStatus(404).WantHeader("Content-Type", "application/problem+json")
}
