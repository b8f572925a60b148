package mvc

import (
	"cmp"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/codec/xmlcodec"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/roles"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/mapping"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/session"
)

// knownRoles are the ways in which a component can take part in an application.
var knownRoles = roles.NewTable(reflect.TypeFor[Addon](), reflect.TypeFor[*session.Settings](), reflect.TypeFor[*Versions]())

// startup is the state of New while it builds an application. It makes each
// step, and hands it what it needs of the others.
type startup struct {
	Config
	components []*component.Component
	mistakes   *diag.List

	app          *frame.App
	dispatcher   *dispatcher
	adapter      *RequestMappingHandlerAdapter
	adapters     userAdapters
	mappings     []HandlerMapping // the user's
	interceptors []plan.Interceptor
	routes       []*plan.Route
	claimants    component.Claimants
	handlers     []*frame.Handler // one for each route
	explainer    describe.Explainer
	// deferred is what add-ons' hooks have left to do once the routes are compiled.
	deferred []func()
}

// build is the whole order of start-up after the components have been inspected.
// It goes on after a mistake, so that all are reported at once. report takes those of the Config.
func (s *startup) build(container *inject.Container, report diag.Reporter) *App {
	s.check(report)
	withSettingsByPointer(s.components)
	knownRoles.Check(s.components)
	roles.WarnOfLostLastModified(s.DefaultHandler, report.In("DefaultHandler"))

	s.makeDispatcher(report)
	s.routes = mapping.Routes(s.components)
	s.installAddons()
	s.installHandlers()
	s.claimants = component.ClaimantsOf(s.components)
	s.chooseStrategies()
	s.makeSteps(container)
	s.compileMethods()
	for _, finish := range s.deferred {
		finish()
	}
	s.chainMappings()

	s.checkErrorViews()
	if s.ErrorPath != "" {
		s.checkErrorPath(report)
	}
	if s.mistakes.Len() == 0 {
		s.warn()
	}
	handler := s.applyFilters()
	arguments := s.adapter.arguments
	outline := &describe.App{Settings: &s.app.Settings, Routes: s.routes, Components: s.components, Rules: arguments.Rules(), JSON: arguments.JSON}
	if s.mistakes.Len() == 0 {
		s.showOutline(outline)
	}
	s.completeExplainer(outline)
	reloads := s.followFiles()
	return &App{
		handler: reloads.before(handler), dispatcher: s.dispatcher, reloads: &reloads,
		explainer: &s.explainer, warnings: s.mistakes.WarningsErr(), described: describe.Hold(outline),
	}
}

func (s *startup) makeDispatcher(report diag.Reporter) {
	s.app = &frame.App{Settings: plan.Settings{
		Name:      s.name(),
		Prefix:    s.prefix(report),
		BaseURL:   s.baseURL(report),
		Limits:    s.limits(report),
		Logger:    s.Logger,
		Details:   s.LogRequestDetails,
		ErrorPath: s.ErrorPath,

		Development: s.Development,
		Types:       component.Types(s.components),
	}}
	s.dispatcher = &dispatcher{app: s.app, origins: trust(s.TrustedOrigins, report)}
	s.app.Dispatcher = s.dispatcher
}

// installHandlers calls Install on each handler of [Handle], and each file system of [Static],
// that is an [Addon]. Its mistakes are reported at that route.
func (s *startup) installHandlers() {
	for _, c := range s.components {
		entry, ok := component.As[*component.URL](c)
		if !ok {
			continue
		}
		addon, ok := entry.Handler.(Addon)
		if !ok {
			addon, ok = entry.Files.(Addon)
		}
		if ok && entry.Err == nil {
			addon.Install(&Setup{startup: s, addon: c})
		}
	}
}

// makeSteps makes the steps that compile methods, and the adapter that joins them.
func (s *startup) makeSteps(container *inject.Container) {
	d := s.dispatcher
	d.exceptions = exceptions.New(s.components)
	arguments := argresolve.New(&s.app.Settings, component.All[ArgumentResolver](s.components), s.components, d.exceptions.CarriesStatus)
	arguments.JSON = jsoncodec.New(arguments.Default, s.jsonCodec(), s.app.Types)
	arguments.JSON.CarriesStatus = d.exceptions.CarriesStatus
	xml := xmlcodec.New(arguments.Default, s.app.Types)
	xml.CarriesStatus = d.exceptions.CarriesStatus
	builtins := render.Converters(arguments.JSON, xml)
	converters := slices.Concat(s.userConverters(), builtins)
	arguments.Converters = converters
	d.renderer = render.New(&s.app.Settings, converters, s.components, slices.Clone(s.RedirectHosts))

	s.app.Forms = arguments.Forms()
	s.app.Renderer = d.renderer
	s.app.Backend = &backend{container: container, arguments: arguments, exceptions: d.exceptions}

	s.adapter = newAdapter(s.app, s.components, arguments, d.renderer)
	s.adapters = component.All[HandlerAdapter](s.components)
	s.mappings = component.All[HandlerMapping](s.components)
	for _, c := range s.components {
		if i, ok := plan.InterceptorOf(c.Value, c.Scope); ok {
			s.interceptors = append(s.interceptors, i)
		}
	}
}

// jsonCodec returns what replaces the built-in JSON library, or nil.
func (s *startup) jsonCodec() JSONCodec {
	codec := component.Chosen[JSONCodec](s.components, "mvc.JSONCodec")
	api := component.Library[jsoniter.API](s.components, "jsoniter.API")
	if api != nil && codec != nil && !codec.Inherited {
		api.Report.Addf("it is a second JSON codec, beside %s; keep one", codec.Site)
	}
	switch {
	case api != nil:
		return jsoncodec.Jsoniter(api.Value.(jsoniter.API))
	case codec != nil:
		return codec.Value.(JSONCodec)
	default:
		return nil
	}
}

func (s *startup) userConverters() []*plan.Converter {
	var list []*plan.Converter
	for _, c := range s.components {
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

// compileMethods compiles the exception handlers, the model attributes and the routes.
func (s *startup) compileMethods() {
	s.dispatcher.exceptions.AddMethods(s.components, s.adapter.compileExceptionHandler)
	s.app.Attributes = advice.Attributes(s.components, s.adapter.compileAttribute)
	s.app.Versions = mapping.Versions(s.routes, s.components, s.claimants)
	if v := s.app.Versions; v != nil && v.Query != "" {
		s.app.OwnKeys = append(s.app.OwnKeys, v.Query)
	}
	mapping.FindShadows(s.routes, s.components, s.claimants)
	for _, r := range s.routes {
		h := &frame.Handler{Endpoint: &r.Endpoint, Route: r}
		mapping.Intercept(h.Endpoint, s.interceptors)
		switch {
		case r.Method != nil:
			s.adapter.compileRoute(h, s.adapters)
		case r.Target != nil:
			h.Steps = s.simpleURL(r, r.Target.(*component.URL))
		}
		s.handlers = append(s.handlers, h)
	}
}

// simpleURL returns the steps of a route that Handle, ViewController or Static made.
func (s *startup) simpleURL(r *plan.Route, entry *component.URL) frame.Steps {
	renderer := s.dispatcher.renderer
	steps := frame.Steps{Render: frame.Render}
	switch {
	case entry.Files != nil:
		namesOneFile := len(r.Pattern.Variables()) == 0 && !strings.HasSuffix(r.PatternText, "/") && !strings.HasSuffix(r.PatternText, "*")
		if !r.Pattern.HasCatchAll() && !namesOneFile {
			r.Report.Addf("the pattern has no catch-all for the file's path; end it in /**")
		}
		steps.Handle = renderer.Static(entry.Files, r)
	case entry.View != "":
		renderer.CheckView(entry.View, r.Report)
		steps.Handle = beforePage(func(f *frame.Frame) error {
			f.AdoptResult(&Result{ViewName: entry.View}, cmp.Or(r.Status, http.StatusOK), 0)
			return nil
		})
	default:
		steps, _ = s.adapters.adapt(entry.Handler)
		r.ReadsURL = true
	}
	return steps
}

// chainMappings gives the dispatcher its mappings, in the order in which they are
// asked: the guard of the error path, the user's, the routes, and the fallback.
func (s *startup) chainMappings() {
	mapping.CheckClaims(s.routes, s.components, s.claimants)
	s.app.Links = mapping.URLs(s.routes, s.components, s.app.Types)
	mapping.CheckConflicts(s.routes)

	notFound := s.notFound()
	var first, users []frame.Step
	if s.ErrorPath != "" {
		first = append(first, mapping.HideErrorPath(notFound))
	}
	for _, m := range s.mappings {
		users = append(users, mapping.Custom(m, s.adapters.adapt, s.interceptors))
	}
	table := mapping.NewTable(s.handlers)
	last := []frame.Step{table.Match, s.fallback(notFound)}

	s.dispatcher.mappings = slices.Concat(first, users, last)
	s.explainer.Mappings = slices.Concat(first, last) // it runs no user code
	if len(users) == 0 {
		s.dispatcher.table = table
	}
}

// notFound returns the mapping of a request that has no handler. Unless
// Config.ErrorIfNoHandlerFound is set, it maps to a handler that responds with 404,
// so that no exception handler or resolver is asked.
func (s *startup) notFound() frame.Step {
	resolver, isError := s.dispatcher.exceptions, s.ErrorIfNoHandlerFound
	respond := func(f *frame.Frame) error {
		resolver.ResolveByDefault(f, errNoHandler(f))
		return nil
	}
	handler := &frame.Handler{Endpoint: &plan.Endpoint{Name: "404"}, Steps: frame.Steps{Handle: respond, Render: frame.Render}}
	s.explainer.NotFound = handler
	return func(f *frame.Frame) error {
		if isError || f.Dispatch().ToErrorPath {
			return errNoHandler(f)
		}
		f.SetHandler(handler)
		return nil
	}
}

// fallback returns the last mapping, which always finds a handler or fails.
func (s *startup) fallback(notFound frame.Step) frame.Step {
	if s.DefaultHandler == nil {
		return notFound
	}
	handler := &frame.Handler{Endpoint: &plan.Endpoint{Name: "Config.DefaultHandler", ReadsURL: true}}
	handler.Steps, _ = s.adapters.adapt(s.DefaultHandler)
	mapping.Intercept(handler.Endpoint, s.interceptors)
	s.explainer.Default, s.explainer.DefaultHandler = handler, s.DefaultHandler
	return mapping.Default(handler, notFound)
}

// hasOnlyRoutes reports whether every handler of the application is a route.
func (s *startup) hasOnlyRoutes() bool { return s.DefaultHandler == nil && len(s.mappings) == 0 }

// checkErrorViews reports the views of exceptions.ViewFor that do not exist.
// A parent's may be for another of its applications, and gives way to the usual error page.
func (s *startup) checkErrorViews() {
	for _, c := range s.components {
		if status, ok := component.As[*component.Status](c); ok && status.View != "" && !c.Inherited {
			s.dispatcher.renderer.CheckView(status.View, c.Report)
		}
	}
}

// checkErrorPath reports an ErrorPath that no route takes.
func (s *startup) checkErrorPath(report diag.Reporter) {
	var path pattern.Path
	if !strings.HasPrefix(s.ErrorPath, "/") || strings.ContainsAny(s.ErrorPath, "?#;{*") || path.Parse(&url.URL{Path: s.ErrorPath}) != nil {
		report.Addf("ErrorPath %q is not a path; write one such as /error", s.ErrorPath)
		return
	}
	for _, r := range s.routes {
		if r.Pattern.Matches(&path) && r.TakesGet() {
			return
		}
	}
	if s.hasOnlyRoutes() {
		report.Addf("ErrorPath: no route takes GET %s; declare one, or remove the setting", s.ErrorPath)
	}
}

// warn adds the warnings that need the whole application.
func (s *startup) warn() {
	arguments := s.adapter.arguments
	s.dispatcher.renderer.WarnOfTemplates(&wiring.Application{
		Settings: &s.app.Settings, Components: s.components, Handlers: s.handlers,
		OwnView: ownView, Forms: arguments.FormOf, Findings: s.mistakes,
	})
	if messages, ok := s.app.Languages.Messages.(plan.CheckedMessages); ok {
		messages.WarnOfTranslations(arguments.ErrorCodes(s.routes), s.mistakes)
	}
	s.warnOfIdleGuards()
}

// warnOfIdleGuards warns of the scopes and tags that guard less than they seem to.
func (s *startup) warnOfIdleGuards() {
	scopes := mapping.Scopes{Routes: s.routes, Prefix: s.app.Prefix, OnlyRoutes: s.hasOnlyRoutes()}
	claims := mapping.Claims{Routes: s.routes, Components: s.components, Claimants: s.claimants, RolesOf: knownRoles.OnRoutes, ErrorPath: s.ErrorPath}
	for _, c := range s.components {
		scopes.Warn(c)
		if _, ok := roles.AsFilter(c.Value); ok {
			claims.HasFilters = true
		}
	}
	claims.Warn()
}

// showOutline hands the application's outline to the handlers that are built
// from it, such as the endpoint of the OpenAPI document.
func (s *startup) showOutline(outline *describe.App) {
	for _, h := range s.handlers {
		entry, ok := h.Route.Target.(*component.URL)
		if !ok {
			continue
		}
		if reader, ok := entry.Handler.(describe.Reader); ok {
			handler, err := reader.ReadOutline(outline, s.mistakes)
			h.Route.Report.Check(err)
			h.Steps, _ = s.adapters.adapt(handler)
		}
	}
}

// completeExplainer gives App.Explain the rest of what it needs. chainMappings
// has given it the mappings.
func (s *startup) completeExplainer(outline *describe.App) {
	d, e := s.dispatcher, &s.explainer
	e.App = outline
	e.Enums = describe.EnumTexts(outline)
	e.CrossOrigin = d.isCrossOrigin
	e.Mismatch = mapping.Mismatch
	e.Version = mapping.DescribeVersion
	e.Exceptions = d.exceptions.Walk
	for _, c := range s.components {
		if _, ok := roles.AsFilter(c.Value); ok {
			e.Filters = append(e.Filters, c)
		}
	}
	if s.Development {
		d.exceptions.ListNearest(e.Nearest)
	}
}

// withScopedResolvers replaces the value of each Scoped among the components by its resolver.
func withScopedResolvers(components []*component.Component) []*component.Component {
	for _, c := range components {
		if s, ok := component.As[anyScoped](c); ok {
			s.adopt(c)
		}
	}
	return components
}

// assemble makes the application's container, which fills the tagged fields of
// its components. It returns them with those that the parent hands down, in order.
func assemble(cfg *Config, values []any, site diag.Site, mistakes *diag.List) (*inject.Container, []*component.Component) {
	own := withAdapterParts(component.Inspect(values, site, 0, mistakes))
	members := []*opaque.Member{{Value: cfg.files(), Report: mistakes.At(configSite(site))}}
	for _, c := range own {
		members = append(members, &c.Member)
	}
	container, inherited := inject.Assemble(cfg.Parent, members)

	all := own
	site.Name = "Config.Parent"
	for i, level := range inherited {
		inspected := withAdapterParts(component.Inspect(level, site, i+1, mistakes))
		all = append(all, roles.Inherit(inspected, all)...)
		site.Name += "'s parent"
	}
	all = slices.DeleteFunc(all, roles.TakesNoPart)
	// Orders are asked only now, as they may depend on a setting.
	for _, c := range all {
		c.AskOrder()
	}
	slices.SortStableFunc(all, func(a, b *component.Component) int {
		return cmp.Or(cmp.Compare(a.Order, b.Order), cmp.Compare(roles.Rank(a), roles.Rank(b)))
	})
	return container, all
}
