package mvc

import (
	"net/http"
	"reflect"
	"slices"
	"sync"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/explain"
	"github.com/mvc/mvc/internal/express"
	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/outline"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/step"
	"github.com/mvc/mvc/mapping"
	"github.com/mvc/mvc/render"
)

// wiring is start-up: it hands each step what it needs of the others.
type wiring struct {
	Config
	*dispatcher
	components   []*component.Component
	interceptors []plan.Interceptor
	adapters     *adapters
	renderer     step.Render
	explainer    explain.Explainer
	express      express.Compiler
}

func wire(cfg Config, container *inject.Container, components []*component.Component, site mistake.Site, mistakes *mistake.List) (http.Handler, *explain.Explainer) {
	report := mistakes.At(mistake.Site{Name: "mvc.Config", Position: site.Position})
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
	w.express = express.Compiler{App: w.app, Answer: w.answer}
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
	handler, described := w.filtered(components, sync.OnceValue(func() *slashes { return w.slashes(routes) }), limitsOfFilters(w.app.Limits, routes)), &outline.App{Plan: w.app, Routes: routes, Components: components, ErrorPath: cfg.ErrorPath}
	if mistakes.Len() == 0 {
		w.showOutline(described)
	}
	return handler, w.explainBy(described)
}

// showOutline hands the outline to the handlers that are made of it.
func (w *wiring) showOutline(app *outline.App) {
	for _, r := range app.Routes {
		if entry, ok := r.Target.(*component.URL); ok {
			if reader, ok := entry.Handler.(outline.Reader); ok {
				handler, err := reader.ReadOutline(app)
				r.Report.Check(err)
				r.Steps, _ = w.adapters.adapt(handler)
			}
		}
	}
}

func (w *wiring) methodCompiler() *methodCompiler {
	arguments := argresolve.New(w.app.Limits, component.All[ArgumentResolver](w.components), w.components, w.exceptions.CarriesStatus)
	codec, _ := component.One[JSONCodec](w.components, "mvc.JSONCodec")
	arguments.Converters = slices.Concat(w.userConverters(), render.Converters(arguments.Default, codec))
	renderer := render.New(arguments.Converters, w.components, slices.Clone(w.RedirectHosts), w.Development)
	w.renderer = renderer
	translator, _ := component.One[ViewNameTranslator](w.components, "mvc.ViewNameTranslator")

	w.app.Bind, w.app.Arg, w.app.Field = arguments.Bind, arguments.Arg, arguments.Field
	w.app.Render, w.app.Writer, w.app.ProblemOf = renderer.Default(), renderer.Writer, w.exceptions.ProblemOf
	return &methodCompiler{
		arguments:      arguments,
		renderer:       renderer,
		translator:     translator,
		handlers:       component.All[ReturnValueHandler](w.components),
		requestAdvice:  slices.DeleteFunc(component.Scoped[plan.RequestAdvice](w.components), isNoRequestAdvice),
		responseAdvice: component.Scoped[ResponseBodyAdvice](w.components),
	}
}

func isNoRequestAdvice(a plan.Scoped[plan.RequestAdvice]) bool { return !isRequestAdvice(a.Value) }

func (w *wiring) userConverters() []*plan.Converter {
	var list []*plan.Converter
	for _, c := range w.components {
		converter, ok := component.As[MessageConverter](c)
		if !ok {
			continue
		}
		own := &plan.Converter{MessageConverter: converter, Foreign: true}
		for _, text := range converter.MediaTypes() {
			t, ok := mediatype.Parse(text)
			if !ok {
				c.Report.Addf("MediaTypes lists %q, which is not a media type; write one such as text/csv", text)
			}
			own.Types = append(own.Types, t)
		}
		if len(own.Types) == 0 {
			c.Report.Addf("MediaTypes lists nothing, so the converter is never used; list a type such as text/csv")
		}
		list = append(list, own)
	}
	return list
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

// chainMappings lists users' mappings, then the routes, then what is left.
func (w *wiring) chainMappings(routes []*plan.Route) {
	mapping.CheckClaims(routes, w.components)
	w.app.BuildURL = mapping.URLs(routes)
	notFound := w.notFound()
	if path := w.ErrorPath; path != "" {
		w.mappings = append(w.mappings, func(f *plan.Frame) error {
			if f.Path.String() == path && !f.Diversion().ToErrorPath {
				return notFound(f)
			}
			return nil
		})
	}
	users, table := component.All[HandlerMapping](w.components), mapping.NewTable(routes)
	last := []plan.Step{table.Match, w.lastMapping(notFound)}
	w.explainer.Mappings = slices.Concat(w.mappings, last)
	for _, m := range users {
		w.mappings = append(w.mappings, mapping.Custom(m, w.adapters.adapt, w.interceptors))
	}
	w.mappings = append(w.mappings, last...)
	w.allowShortcut(table, len(users))
}

// notFound returns the mapping of a request that has no handler.
func (w *wiring) notFound() plan.Step {
	noHandler := func(f *plan.Frame) error { return &NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path} }
	plainly := &plan.Handler{Name: "404", Steps: plan.Steps{Render: w.app.Render, Handle: func(f *plan.Frame) error {
		w.exceptions.AnswerPlainly(f, noHandler(f))
		return nil
	}}}
	w.explainer.NotFound = plainly
	return func(f *plan.Frame) error {
		if w.ErrorIfNoHandlerFound || f.Diversion().ToErrorPath {
			return noHandler(f)
		}
		f.SetHandler(plainly)
		return nil
	}
}

func (w *wiring) lastMapping(notFound plan.Step) plan.Step {
	if w.DefaultHandler == nil {
		return notFound
	}
	fallback := &plan.Handler{Name: "Config.DefaultHandler", ReadsURL: true}
	fallback.Steps, _ = w.adapters.adapt(w.DefaultHandler)
	fallback.Interceptors = mapping.Interceptors(w.interceptors, fallback)
	w.explainer.Default, w.explainer.DefaultHandler = fallback, w.DefaultHandler
	return func(f *plan.Frame) error {
		// A plain handler reads the decoded path, where an encoded slash is a
		// separator that the scopes of its guards did not see.
		if !f.Path.Plain() {
			return notFound(f)
		}
		f.SetHandler(fallback)
		return nil
	}
}
