package mvc

import (
	"net/http"
	"reflect"
	"sync"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/fastpath"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/step"
	"github.com/mvc/mvc/mapping"
)

// wiring is start-up: it hands each step what it needs of the others.
type wiring struct {
	Config
	*dispatcher
	components   []*component.Component
	interceptors []plan.Interceptor
	adapters     *adapters
	renderer     step.Render
	explainer    describe.Explainer
	express      fastpath.Compiler
}

func wire(cfg Config, container *inject.Container, components []*component.Component, site diag.Site, mistakes *diag.List) (http.Handler, *describe.Explainer) {
	report := mistakes.At(diag.Site{Name: "mvc.Config", Position: site.Position})
	cfg.check(report)
	withSettingsByPointer(components)
	checkRoles(components)

	w := &wiring{Config: cfg, components: components, dispatcher: &dispatcher{
		app: &plan.App{
			Name: cfg.name(), Prefix: cfg.prefix(report), Limits: cfg.limits(report), Container: container,
			Logger: cfg.Logger, Details: cfg.LogRequestDetails, AsyncStarted: mapping.AsyncStarted,
		},
		origins:    trust(cfg.TrustedOrigins, report),
		exceptions: exceptions.New(components),
	}}
	for _, c := range components {
		if i, ok := plan.InterceptorOf(c.Value, c.Scope); ok {
			w.interceptors = append(w.interceptors, i)
		}
	}
	w.express = fastpath.Compiler{App: w.app, Answer: w.answer}
	w.chooseStrategies()
	methods := w.methodCompiler()
	w.adapters = &adapters{users: component.All[HandlerAdapter](components), render: w.app.Render}
	w.exceptions.AddMethods(components, methods.compile)
	w.app.Attributes, w.app.Forward = advice.Attributes(components, methods.compileAttribute), w.forward

	routes := mapping.Routes(components)
	for _, r := range routes {
		w.compileRoute(r, methods)
	}
	w.chainMappings(routes)
	w.checkErrorViews()
	if cfg.ErrorPath != "" {
		w.checkErrorPath(routes, report)
		w.app.ErrorPath = w.toErrorPath(cfg.ErrorPath)
	}
	if mistakes.Len() == 0 {
		w.warnOfPages(routes, methods)
	}
	onlyRoutes := cfg.DefaultHandler == nil && len(component.All[HandlerMapping](components)) == 0
	if mistakes.Len() == 0 && onlyRoutes {
		mapping.WarnOfIdleScopes(routes, components, w.app.Log())
	}
	handler, described := w.filtered(components, sync.OnceValue(func() *slashes { return w.slashes(routes) }), limitsOfFilters(w.app.Limits, routes)), &describe.App{Plan: w.app, Routes: routes, Components: components, ErrorPath: cfg.ErrorPath}
	if mistakes.Len() == 0 {
		w.showOutline(described)
	}
	return handler, w.explainBy(described)
}

// showOutline hands the outline to the handlers that are made of it.
func (w *wiring) showOutline(app *describe.App) {
	for _, r := range app.Routes {
		if entry, ok := r.Target.(*component.URL); ok {
			if reader, ok := entry.Handler.(describe.Reader); ok {
				handler, err := reader.ReadOutline(app)
				r.Report.Check(err)
				r.Steps, _ = w.adapters.adapt(handler)
			}
		}
	}
}

func (w *wiring) compileRoute(r *plan.Route, methods *methodCompiler) {
	r.Interceptors = mapping.Interceptors(w.interceptors, &r.Handler)
	switch {
	case r.Method != nil:
		r.Compiled = &plan.Method{
			Public: r.Method, Receiver: reflect.ValueOf(r.Target), Report: r.Report,
			Route: r, Status: r.Status, Produces: r.Conditions.Produces.Types, Page: r.Page, View: r.Builtin.Get("view"),
		}
		r.Steps = methods.compile(r.Compiled)
		w.adapters.addMethod(r)
		r.Handle = unlessUnmodified(r.Modifier, r.Handle)
		w.addExpress(r)
	case r.Target != nil:
		r.Steps = w.simpleURL(r, r.Target.(*component.URL))
	}
}
