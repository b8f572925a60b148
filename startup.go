package mvc

import (
	"cmp"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/fastpath"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/mapping"
	"github.com/mvc/mvc/render"
)

// startup is the state of New: it hands each step what it needs of the others.
type startup struct {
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

	w := &startup{Config: cfg, container: container, components: components, dispatcher: &dispatcher{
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
	handler, described := w.filtered(components, sync.OnceValue(func() *mapping.Slashes {
		return mapping.NewSlashes(routes, w.Prefix, w.DefaultHandler != nil && len(component.All[HandlerMapping](components)) == 0)
	}), input.LimitsOfFilters(w.app.Limits, routes)), &describe.App{Plan: &w.app.Settings, Routes: routes, Components: components, ErrorPath: cfg.ErrorPath}
	if mistakes.Len() == 0 {
		w.showOutline(described, handlers)
	}
	return handler, w.explainBy(described)
}

// showOutline hands the outline to the handlers that are made of it.
func (w *startup) showOutline(app *describe.App, handlers []*frame.Handler) {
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

func (w *startup) compileRoute(r *plan.Route, methods *methodCompiler) *frame.Handler {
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
		h.Handle = mapping.UnlessUnmodified(r.Modifier, h.Handle)
		w.addExpress(h)
	case r.Target != nil:
		h.Steps = w.simpleURL(r, r.Target.(*component.URL))
	}
	return h
}

func (w *startup) methodCompiler() *methodCompiler {
	arguments := argresolve.New(w.app.Limits, component.All[ArgumentResolver](w.components), w.components, w.exceptions.CarriesStatus)
	codec, _ := component.One[JSONCodec](w.components, "mvc.JSONCodec")
	arguments.Converters = slices.Concat(w.userConverters(), render.Converters(arguments.Default, codec))
	renderer := render.New(arguments.Converters, w.components, slices.Clone(w.RedirectHosts), w.Development)
	w.renderer = renderer
	translator, _ := component.One[ViewNameTranslator](w.components, "mvc.ViewNameTranslator")

	w.app.Forms, w.app.Renderer = arguments, renderer
	w.app.Backend = &backend{container: w.container, arguments: arguments, exceptions: w.exceptions}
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

func (w *startup) userConverters() []*plan.Converter {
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

// chainMappings lists users' mappings, then the routes, then what is left.
func (w *startup) chainMappings(routes []*plan.Route, handlers []*frame.Handler) {
	mapping.CheckClaims(routes, w.components)
	w.app.Links = mapping.URLs(routes, w.components)
	notFound := w.notFound()
	if path := w.ErrorPath; path != "" {
		w.mappings = append(w.mappings, func(f *frame.Frame) error {
			if f.Path.String() == path && !f.Diversion().ToErrorPath {
				return notFound(f)
			}
			return nil
		})
	}
	mapping.CheckConflicts(routes)
	users, table := component.All[HandlerMapping](w.components), mapping.NewTable(handlers)
	last := []frame.Step{table.Match, w.lastMapping(notFound)}
	w.explainer.Mappings = slices.Concat(w.mappings, last)
	for _, m := range users {
		w.mappings = append(w.mappings, mapping.Custom(m, w.adapters.adapt, w.interceptors))
	}
	w.mappings = append(w.mappings, last...)
	w.allowShortcut(table, len(users))
}

// notFound returns the mapping of a request that has no handler.
func (w *startup) notFound() frame.Step {
	noHandler := func(f *frame.Frame) error { return &NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path} }
	plainly := &frame.Handler{Endpoint: &plan.Endpoint{Name: "404"}, Steps: frame.Steps{Render: frame.Render, Handle: func(f *frame.Frame) error {
		w.exceptions.AnswerPlainly(f, noHandler(f))
		return nil
	}}}
	w.explainer.NotFound = plainly
	return func(f *frame.Frame) error {
		if w.ErrorIfNoHandlerFound || f.Diversion().ToErrorPath {
			return noHandler(f)
		}
		f.SetHandler(plainly)
		return nil
	}
}

func (w *startup) lastMapping(notFound frame.Step) frame.Step {
	if w.DefaultHandler == nil {
		return notFound
	}
	fallback := &frame.Handler{Endpoint: &plan.Endpoint{Name: "Config.DefaultHandler", ReadsURL: true}}
	fallback.Steps, _ = w.adapters.adapt(w.DefaultHandler)
	fallback.Interceptors = mapping.Interceptors(w.interceptors, fallback.Endpoint)
	w.explainer.Default, w.explainer.DefaultHandler = fallback, w.DefaultHandler
	return func(f *frame.Frame) error {
		// A plain handler reads the decoded path, where an encoded slash is a
		// separator that the scopes of its guards did not see.
		if !f.Path.Plain() {
			return notFound(f)
		}
		f.SetHandler(fallback)
		return nil
	}
}

// allowShortcut lets requests take the shortcut, unless something has a say before the table.
func (w *startup) allowShortcut(table *mapping.Table, usersMappings int) {
	if usersMappings == 0 && w.app.Prefix.Escaped == "" {
		w.table, w.errorPath = table, w.ErrorPath
	}
}

// addExpress lets r be served without a frame, if its method alone handles it.
func (w *startup) addExpress(h *frame.Handler) {
	r := h.Route
	if _, asked := r.Modifier.(plan.LastModifier); !asked && !r.Adapted {
		h.Express = w.express.Compile(h)
	}
}

// simpleURL returns the steps of a route that Handle, ViewController or Static made.
func (w *startup) simpleURL(r *plan.Route, entry *component.URL) frame.Steps {
	steps := frame.Steps{Render: frame.Render}
	switch {
	case entry.Files != nil:
		if !r.Pattern.HasCatchAll() && (len(r.Pattern.Variables()) > 0 || strings.HasSuffix(r.PatternText, "/") || strings.HasSuffix(r.PatternText, "*")) {
			r.Report.Addf("the pattern has no catch-all for the file's path; end it in /**")
		}
		steps.Handle = w.renderer.Static(entry.Files, r.Builtin.Get("cacheControl"))
	case entry.View != "":
		w.renderer.CheckView(entry.View, r.Report)
		steps.Handle = beforePage(func(f *frame.Frame) error {
			f.Adopt(&Result{ViewName: entry.View}, cmp.Or(r.Status, http.StatusOK), 0)
			return nil
		})
	default:
		steps, _ = w.adapters.adapt(entry.Handler)
		r.ReadsURL = true
	}
	return steps
}

// checkErrorViews reports the views of exceptions.ViewFor that do not exist.
// A parent's may be for another of its applications, and gives way to the usual error page.
func (w *startup) checkErrorViews() {
	for _, c := range w.components {
		if s, ok := component.As[*component.Status](c); ok && s.View != "" && !c.Inherited {
			w.renderer.CheckView(s.View, c.Report)
		}
	}
}

// checkErrorPath reports an ErrorPath that no route would answer.
func (w *startup) checkErrorPath(routes []*plan.Route, report diag.Reporter) {
	var path pattern.Path
	if !strings.HasPrefix(w.ErrorPath, "/") || strings.ContainsAny(w.ErrorPath, "?#;{*") || path.Parse(&url.URL{Path: w.ErrorPath}) != nil {
		report.Addf("ErrorPath %q is not a path; write one such as /error", w.ErrorPath)
		return
	}
	for _, r := range routes {
		if r.Pattern.Matches(&path) && r.TakesGet() {
			return
		}
	}
	if w.DefaultHandler == nil && len(component.All[HandlerMapping](w.components)) == 0 {
		report.Addf("ErrorPath: no route takes GET %s; declare one, or remove the setting", w.ErrorPath)
	}
}

// warnOfPages logs what is probably wrong in the templates and default views.
func (w *startup) warnOfPages(routes []*plan.Route, methods *methodCompiler) {
	for _, attrs := range methods.warnings {
		w.app.Log().Warn("a page handler's default view does not exist", attrs...)
	}
	named := map[string]bool{}
	for _, r := range routes {
		named[r.Tags.Get("name")] = true
	}
	w.renderer.WarnOfUnknown(&w.app.Settings, "url", func(route string) bool { return named[route] })
	if l := w.app.Languages; l.Messages != nil {
		w.renderer.WarnOfUnknown(&w.app.Settings, "msg", func(code string) bool {
			_, ok := l.Messages.Message(l.Offer.Default(), code, 1)
			return ok
		})
	}
}

// explainBy completes the explainer, to which chainMappings has given the mappings.
func (w *startup) explainBy(described *describe.App) *describe.Explainer {
	e := &w.explainer
	e.App, e.ErrorPath = described, w.ErrorPath
	e.CrossOrigin, e.Misfit, e.Exceptions = w.crossOrigin, mapping.Misfit, w.exceptions.Walk
	for _, c := range w.components {
		if _, ok := asFilter(c.Value); ok {
			e.Filters = append(e.Filters, c)
		}
	}
	if w.Development {
		w.exceptions.ListNearest(e.Nearest)
	}
	return e
}
