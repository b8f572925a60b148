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
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/mapping"
)

// wiring is start-up: it hands each step what it needs of the others.
type wiring struct {
	Config
	*dispatcher
	components   []*component.Component
	interceptors []plan.Interceptor
	adapters     *adapters
	container    *inject.Container
	explainer    describe.Explainer
	express      fastpath.Compiler
}

func wire(cfg Config, container *inject.Container, components []*component.Component, site diag.Site, mistakes *diag.List) (http.Handler, *describe.Explainer) {
	report := mistakes.At(diag.Site{Name: "mvc.Config", Position: site.Position})
	cfg.check(report)
	withSettingsByPointer(components)
	checkRoles(components)

	w := &wiring{Config: cfg, container: container, components: components, dispatcher: &dispatcher{
		app: &frame.App{Settings: plan.Settings{
			Name: cfg.name(), Prefix: cfg.prefix(report), Limits: cfg.limits(report),
			Logger: cfg.Logger, Details: cfg.LogRequestDetails, ErrorPath: cfg.ErrorPath,
		}},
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
	w.adapters = &adapters{users: component.All[HandlerAdapter](components)}
	w.exceptions.AddMethods(components, methods.compile)
	w.app.Attributes, w.app.Dispatcher = advice.Attributes(components, methods.compileAttribute), w.dispatcher

	routes := mapping.Routes(components)
	handlers := make([]*frame.Handler, len(routes))
	for i, r := range routes {
		handlers[i] = w.compileRoute(r, methods)
	}
	w.chainMappings(routes, handlers)
	w.checkErrorViews()
	if cfg.ErrorPath != "" {
		w.checkErrorPath(routes, report)
	}
	if mistakes.Len() == 0 {
		w.warnOfPages(routes, methods)
	}
	onlyRoutes := cfg.DefaultHandler == nil && len(component.All[HandlerMapping](components)) == 0
	if mistakes.Len() == 0 && onlyRoutes {
		mapping.WarnOfIdleScopes(routes, components, w.app.Log())
	}
	handler, described := w.filtered(components, sync.OnceValue(func() *slashes { return w.slashes(routes) }), limitsOfFilters(w.app.Limits, routes)), &describe.App{Plan: &w.app.Settings, Routes: routes, Components: components, ErrorPath: cfg.ErrorPath}
	if mistakes.Len() == 0 {
		w.showOutline(described, handlers)
	}
	return handler, w.explainBy(described)
}

// showOutline hands the outline to the handlers that are made of it.
func (w *wiring) showOutline(app *describe.App, handlers []*frame.Handler) {
	for _, h := range handlers {
		r := h.Route
		if entry, ok := r.Target.(*component.URL); ok {
			if reader, ok := entry.Handler.(describe.Reader); ok {
				handler, err := reader.ReadOutline(app)
				r.Report.Check(err)
				h.Steps, _ = w.adapters.adapt(handler)
			}
		}
	}
}

func (w *wiring) compileRoute(r *plan.Route, methods *methodCompiler) *frame.Handler {
	h := &frame.Handler{Endpoint: &r.Endpoint, Route: r}
	r.Interceptors = mapping.Interceptors(w.interceptors, &r.Endpoint)
	switch {
	case r.Method != nil:
		r.Compiled = &plan.Method{
			Public: r.Method, Receiver: reflect.ValueOf(r.Target), Report: r.Report,
			Route: r, Status: r.Status, Produces: r.Conditions.Produces.Types, Page: r.Page, View: r.Builtin.Get("view"),
		}
		h.Steps = methods.compile(r.Compiled)
		w.adapters.addMethod(h)
		h.Handle = unlessUnmodified(r.Modifier, h.Handle)
		w.addExpress(h)
	case r.Target != nil:
		h.Steps = w.simpleURL(r, r.Target.(*component.URL))
	}
	return h
}
