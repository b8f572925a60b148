package mvc

import (
	"net/http"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/mistake"
)

// App is an application: an http.Handler that dispatches to its components.
// It is safe for concurrent use, and does not change after [New].
type App struct {
	handler http.Handler
}

// New compiles the components into an application. Its error lists every
// wiring mistake, one to a line, each with its place and its fix.
func New(cfg Config, components ...any) (*App, error) {
	var mistakes mistake.List
	site := mistake.Caller("mvc.New")
	handler := wire(cfg, component.Inspect(components, site, &mistakes), site, &mistakes)
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	return &App{handler}, nil
}

// ServeHTTP passes the request through the filters to the dispatcher.
func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) { a.handler.ServeHTTP(w, r) }
