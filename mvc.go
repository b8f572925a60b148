package mvc

import (
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
)

// App is an application: an http.Handler that dispatches to its components.
// It is safe for concurrent use, and does not change after [New].
type App struct {
	handler   http.Handler
	explainer *describe.Explainer
	described
}

// described keeps the embedded field unexported.
type described = describe.Holder

// New compiles the components into an application. Its error lists every
// wiring mistake, one to a line, each with its place and its fix.
func New(cfg Config, components ...any) (*App, error) {
	began := time.Now()
	var mistakes diag.List
	site := diag.Caller("mvc.New")
	container, all := assemble(&cfg, components, site, &mistakes)
	handler, app := wire(cfg, container, all, site, &mistakes)
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	details := "masked"
	if cfg.LogRequestDetails {
		details = "logged"
	}
	app.Plan.Log().Info("mvc is ready", "app", app.Plan.Name, "took", time.Since(began), "request_details", details)
	return &App{handler, app, describe.Hold(app.App)}, nil
}

// ServeHTTP passes the request through the filters to the dispatcher.
func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) { a.handler.ServeHTTP(w, r) }
