package mvc

import (
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/roles"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/returnvalue"
)

// Addon is a component that takes part in start-up. It can read each route's tags
// once, refuse a bad one, and give the route an interceptor that was made for it. The
// packages under addon/ are built on it.
//
// To own a tag, it embeds [Interceptor] with that key in claims. If it has a String
// method, messages call it by that, and it replaces a parent's add-on of the same name.
type Addon interface {
	// Install is called once by each New that has the component, in the components'
	// order. s must not be kept after it returns.
	Install(s *Setup)
}

// Setup is the application that an [Addon] is installed in, while New runs. Its routes
// have been read but not compiled, so [Setup.Routes] can still change what they do.
type Setup struct {
	startup *startup
	addon   *component.Component
}

// Config returns the application's configuration, as it was passed to New.
func (s *Setup) Config() Config { return s.startup.Config }

// Logger returns the application's logger.
func (s *Setup) Logger() *slog.Logger { return s.startup.app.Log() }

// Components returns the application's components in order, with a parent's and the add-on itself.
func (s *Setup) Components() []any { return component.All[any](s.startup.components) }

// Routes returns the application's routes, in the order of their declaration.
func (s *Setup) Routes() []*RouteSetup {
	routes := make([]*RouteSetup, len(s.startup.routes))
	for i, r := range s.startup.routes {
		routes[i] = &RouteSetup{route: r, setup: s}
	}
	return routes
}

// Add gives the application more components, such as an [Arg], after those that it has.
// It takes no controller, route, declaration of a type or other add-on, since those have been read.
func (s *Setup) Add(components ...any) {
	for _, c := range withScopedResolvers(component.Parts(s.addon, "Add", components)) {
		if isReadBeforeAddons(c) {
			c.Report.Addf("an add-on cannot add a controller, a route, the declaration of a type or an add-on; pass it to mvc.New")
			continue
		}
		knownRoles.Check([]*component.Component{c})
		roles.CheckOnlyUse(c, s.startup.components)
		s.startup.components = append(s.startup.components, c)
	}
}

func isReadBeforeAddons(c *component.Component) bool {
	switch c.Value.(type) {
	case *component.URL, *component.TypeDeclaration, Addon:
		return true
	default:
		return c.IsController
	}
}

// Provide gives parameters of exactly type t, and [ArgOf], the value of resolve, before
// any other resolver is asked. Unlike the function of an [Arg], resolve runs each time,
// so its value can follow a forward; [Memo] keeps what must be computed once.
func (s *Setup) Provide(t reflect.Type, resolve func(x *Exchange) (any, error)) {
	for _, c := range s.startup.components {
		origin, _ := component.OriginOf(c.Value)
		if _, resolves := c.Value.(ArgumentResolver); resolves && origin.Serves == t && c.Depth <= s.addon.Depth {
			s.Refuse("it gives %s, as %s does; keep one, or give each its own type", reflectx.TypeName(t), c.Site)
			return
		}
	}
	provider := component.Parts(s.addon, "Provide", []ArgumentResolver{argresolve.Provider(t, resolve, s.addon.Site)})
	s.startup.components = slices.Concat(provider, s.startup.components)
}

// Refuse reports a mistake in the add-on's own use, which stops start-up. Say what is
// wrong and then, after a semicolon, how to fix it.
func (s *Setup) Refuse(format string, args ...any) { s.addon.Report.Addf(format, args...) }

// RouteSetup is one route, as an [Addon] sees it. The usual add-on reads its tag with
// LookupTag, reports a bad value with Refuse, and acts on a good one with Intercept.
type RouteSetup struct {
	route *plan.Route
	setup *Setup
}

// Pattern returns the route's pattern, with the prefix of [Mount] but not Config.Prefix.
func (r *RouteSetup) Pattern() string { return r.route.PatternText }

// Methods returns the HTTP methods that the route declares. None means all but OPTIONS.
func (r *RouteSetup) Methods() []string { return slices.Clone(r.route.Methods) }

// Tag returns the value of a tag of the route, else of its controller, else "".
func (r *RouteSetup) Tag(key string) string { return r.route.Tags.Get(key) }

// LookupTag is Tag, and also reports whether the tag is there, which tells an empty one from none.
func (r *RouteSetup) LookupTag(key string) (value string, ok bool) { return r.route.Tags.Lookup(key) }

// HandlerMethod returns the controller's method, or nil for any other route.
func (r *RouteSetup) HandlerMethod() *HandlerMethod { return r.route.Method }

// Parameters returns those of the route's method, and of the model attributes and the
// exception handlers that may run for the route.
func (r *RouteSetup) Parameters() []Parameter {
	methods := []*HandlerMethod{r.route.Method}
	entry, isSimpleURL := r.route.Target.(*component.URL)
	isPage := r.route.Page || (isSimpleURL && entry.View != "")
	for _, c := range r.setup.startup.components {
		_, inScope := c.Scope.Narrow(&r.route.Endpoint)
		if applies := (c.IsAdvice && inScope) || (c.IsController && c.ID == r.route.Owner); !applies {
			continue
		}
		declarations := c.Catches
		if isPage {
			declarations = slices.Concat(c.Attributes, c.Catches)
		}
		for _, d := range declarations {
			methods = append(methods, d.HandlerMethod(d.Tags.Over(c.Tags)))
		}
	}
	var all []Parameter
	for _, m := range methods {
		if m == nil { // the route has no method, or a missing one has been reported
			continue
		}
		t := m.Method().Type
		for i := range t.NumIn() - 1 {
			all = append(all, Parameter{Method: m, Index: i, Type: t.In(i + 1)})
		}
	}
	return all
}

// Security returns the alternatives of the route's security tag, in order. Each maps
// the names of its schemes to their scopes, and that of none is empty. Without the tag
// there are no alternatives. ok is false if it is malformed, which stops start-up.
func (r *RouteSetup) Security() (alternatives []map[string][]string, ok bool) {
	text := r.Tag("security")
	requirements, err := tags.Security(text)
	if err != nil && !r.route.Builtin.Has("security") { // or else it has been reported
		r.Refuse("security:%q %w", text, err)
	}
	for _, requirement := range requirements {
		alternatives = append(alternatives, requirement)
	}
	return alternatives, err == nil
}

// PublicByDefault reports whether the route is meant for everybody unless a tag says
// otherwise. That holds for [Static], for the endpoints of package openapi, and for a
// [Handle] whose handler has the method PublicByDefault().
func (r *RouteSetup) PublicByDefault() bool {
	entry, ok := r.route.Target.(*component.URL)
	if !ok {
		return false
	}
	switch entry.Handler.(type) {
	case describe.Reader, interface{ PublicByDefault() }:
		return true
	default:
		return entry.Files != nil
	}
}

// Refuse reports a mistake at the route, which stops start-up.
func (r *RouteSetup) Refuse(format string, args ...any) { r.route.Report.Addf(format, args...) }

// Warn reports a finding at the route, which is logged and returned by [App.Check].
func (r *RouteSetup) Warn(format string, args ...any) { r.route.Report.Warnf(format, args...) }

// Stage is the place of an add-on's interceptor among the others of a route, for
// [RouteSetup.Intercept]. PreHandle runs in this order: [StageAdmit], [StageGuard],
// the application's own interceptors, [StageLast].
type Stage int8

// The stages, in the order in which their PreHandle runs. The application's own
// interceptors come between the last two. The first two are also asked before another
// route's catch-all is given this route's path, written with an encoded slash.
const (
	// StageAdmit is for what must see every request, such as a rate limit.
	StageAdmit = Stage(plan.StageAdmit)
	// StageGuard is for what checks credentials. It counts as enforcing the route's security
	// tag. Unlike any other, its PreHandle also runs for Config.ErrorPath. If it has the method
	// Refuses(*Exchange) bool, a params condition asks that before it reads a form,
	// unless a route that could take the request has an interceptor of StageAdmit.
	StageGuard = Stage(plan.StageGuard)
	// StageLast is for what must see only requests that every guard has let pass.
	StageLast = Stage(plan.StageLast)
)

// Intercept gives this route alone an interceptor: a value with any of PreHandle,
// PostHandle, AsyncStarted and AfterCompletion. Those of one stage run in the order of the calls.
// If it has a String method, [App.Explain] shows that.
func (r *RouteSetup) Intercept(stage Stage, interceptor any) {
	i, ok := plan.InterceptorOf(interceptor, nil)
	if !ok {
		r.setup.Refuse("Intercept was given %s, which is no interceptor; give it PreHandle, PostHandle or AfterCompletion", reflectx.NameOf(interceptor))
		return
	}
	i.Stage = plan.Stage(stage)
	r.route.Interceptors = append(r.route.Interceptors, i)
	r.route.Use(plan.HasInterceptors)
}

// installAddons lets each add-on see the routes, which have been read but not compiled.
func (s *startup) installAddons() {
	all := slices.Clone(s.components)
	s.components = slices.DeleteFunc(s.components, func(outer *component.Component) bool {
		name := addonName(outer)
		return name != "" && slices.ContainsFunc(all, func(c *component.Component) bool { return c.Depth < outer.Depth && addonName(c) == name })
	})
	for _, c := range slices.Clone(s.components) {
		addon, ok := component.As[Addon](c)
		if !ok {
			continue
		}
		c.IsAddon = true
		if name := addonName(c); name != "" {
			c.Site.Name = name
			c.Report = s.mistakes.At(c.Site)
		}
		addon.Install(&Setup{startup: s, addon: c})
	}
}

// addonName returns what c calls itself, or "" unless it is an add-on with a String method.
func addonName(c *component.Component) string {
	if named, ok := component.As[interface {
		Addon
		fmt.Stringer
	}](c); ok {
		return named.String()
	}
	return ""
}

// The hooks by which an add-on adapts responses to one kind of client, as addon/htmx does.

// HeaderCondition tells one kind of client, such as a script in a page, by its requests' headers.
// [Setup.PreferHTML], [Setup.RewriteRedirects] and [RouteSetup.ShowBlock] take one.
type HeaderCondition struct {
	// Vary names the fields that Holds reads. Each response that depends on the
	// condition has them in its own Vary, whether it holds or not.
	Vary []string
	// Holds must not change the header.
	Holds func(http.Header) bool
}

// condition returns a copy of c. It refuses one that is incomplete, which was given to hook.
func (s *Setup) condition(hook string, c HeaderCondition) frame.HeaderCondition {
	if c.Holds == nil || len(c.Vary) == 0 {
		s.Refuse("%s was given a HeaderCondition without Holds or without Vary; give it a function, and the header fields that it reads", hook)
	}
	return frame.HeaderCondition{Vary: slices.Clone(c.Vary), Holds: c.Holds}
}

// PreferHTML counts the requests that meet when as a browser's, whatever they accept:
// their errors are pages, and [PrefersHTML] is true. Other results are negotiated as before.
func (s *Setup) PreferHTML(when HeaderCondition) {
	app := s.startup.app
	app.PageClients = append(app.PageClients, s.condition("PreferHTML", when))
}

// RewriteRedirects calls rewrite for each 3xx with a Location that is about to be sent to a request
// that meets when, whoever wrote it. rewrite may change header, and returns the status to send.
// r is as from [OriginalRequest]. If it leaves a redirect, it may be called for it again, outside the filters.
//
// The request's work has been committed and its flash saved by then, and a [Recording] keeps the redirect as it was.
func (s *Setup) RewriteRedirects(when HeaderCondition, rewrite func(r *http.Request, status int, header http.Header) int) {
	if rewrite == nil {
		s.Refuse("RewriteRedirects was given a nil function; pass one that returns the status to send")
	}
	app := s.startup.app
	app.RedirectRewriters = append(app.RedirectRewriters, frame.RedirectRewriter{When: s.condition("RewriteRedirects", when), Rewrite: rewrite})
}

// ShowBlock gives the requests that meet when only the named block of the route's own view. Any other
// view and an error page stay whole, and a forward's target follows its own route. A view that lacks
// the block stops start-up. An ETag that the handler gives is marked, so that no cache takes the block for the page.
func (r *RouteSetup) ShowBlock(name string, when HeaderCondition) {
	s := r.setup.startup
	block := &frame.Block{Name: name, When: r.setup.condition("ShowBlock", when)}
	s.deferred = append(s.deferred, func() { s.attachBlock(r.route, block) })
}

// attachBlock checks block against the view of route, which has been compiled, and gives it to the route's handler.
func (s *startup) attachBlock(route *plan.Route, block *frame.Block) {
	h := s.handlers[slices.Index(s.routes, route)]
	if h.Block != nil {
		route.Report.Addf("it is to show both the block %q and the block %q; keep one", h.Block.Name, block.Name)
	}
	h.Block = block

	view, isDefault := ownView(route)
	block.View = func(*frame.Frame) string { return view }
	page, _, _ := strings.Cut(view, "#")
	switch renderer, translator := s.dispatcher.renderer, s.adapter.translator; {
	case view == "" || plan.IsRedirectOrForward(view):
		route.Report.Addf("it is to show the block %q of its view, but it shows no view; have it show a page, or remove the tag", block.Name)
	case isDefault && translator != nil: // only a request can tell the name
		block.View = func(f *frame.Frame) string { return translator.ViewName(f.Exchange()) }
	case !renderer.LacksView(page):
		renderer.CheckView(page+"#"+block.Name, route.Report)
	case isDefault: // a view tag that names nothing has been reported
		route.Report.Addf("it is to show the block %q of its default view %q, which does not exist; name its view in a view tag", block.Name, view)
	}
}

// ownView returns the view that route shows unless its result names another, or "" if it shows none.
func ownView(route *plan.Route) (name string, isDefault bool) {
	if entry, ok := route.Target.(*component.URL); ok {
		return entry.View, false
	}
	switch m := route.Compiled; {
	case m == nil || (!m.Page && !returnvalue.NamesView(m)):
		return "", false
	case m.View != "":
		return m.View, false
	default:
		return returnvalue.DefaultView(route.Pattern), true
	}
}

// The hooks by which an add-on builds on Static, as addon/assets does.

// Files returns the file system that was given to [Static], or nil for any other route.
func (r *RouteSetup) Files() fs.FS {
	if entry, ok := r.route.Target.(*component.URL); ok && entry.Err == nil {
		return entry.Files
	}
	return nil
}

// ChooseFile has a route of [Static] ask choose what to send. name is the file that the request
// asks for, such as docs/index.html for the folder docs/. If there is no such file, name is the
// rest of the path, with its trailing slash, and the response is 404 unless the choice names another.
//
// choose is not asked for a dot file, and cannot choose one. It must not change the request.
func (r *RouteSetup) ChooseFile(choose func(r *http.Request, name string) FileChoice) {
	switch {
	case choose == nil:
		r.setup.Refuse("ChooseFile was given a nil function; pass one")
	case r.Files() == nil:
		r.Refuse("ChooseFile was called for it, but it has no files; call that for a route of mvc.Static")
	case r.route.ChooseFile != nil:
		r.Refuse("two add-ons choose its files; keep one")
	default:
		r.route.ChooseFile = choose
	}
}
