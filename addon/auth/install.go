package auth

import (
	"cmp"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/web/session"
)

// Install checks the scheme against those before it. The application's first
// scheme also installs the guards, for all of them.
func (s *scheme) Install(setup *mvc.Setup) {
	if err := s.mistake(); err != nil {
		setup.Refuse("%w", err)
	}
	schemes := componentsOf[*scheme](setup)
	index := slices.Index(schemes, s)
	if slices.Contains(schemes[index+1:], s) && len(componentsOf[*application](setup)) > 0 {
		setup.Refuse("it is passed more than once; keep one")
		return
	}
	earlier := schemes[:index]
	for _, other := range earlier {
		switch {
		case other.name == s.name:
			setup.Refuse("%s has that name already; give each scheme its own", other)
		case other.session != nil && s.session != nil:
			setup.Refuse("it is a second auth.Session, after %s, and auth.SignIn could not choose; keep one, and tell its users apart by scopes", other)
		}
	}
	if len(earlier) == 0 {
		app := &application{schemes: schemes, guards: map[string]*guard{}, prefix: strings.TrimSuffix(setup.Config().Prefix, "/")}
		app.install(setup)
	}
}

func componentsOf[T any](setup *mvc.Setup) []T {
	var found []T
	for _, c := range setup.Components() {
		if v, ok := c.(T); ok {
			found = append(found, v)
		}
	}
	return found
}

// application is the schemes and the guards of one application.
type application struct {
	schemes []*scheme
	// guards are by the value of the tag.
	guards map[string]*guard
	// session is nil without the scheme of Session, and cookie is Settings.CookieName.
	session *sessionScheme
	cookie  string
	// formerKeys are where a session may hold an id that SignIn has not stored.
	formerKeys []formerKey
	// invalidFor are the errors that count as ErrInvalid.
	invalidFor []*invalidFor
	// prefix is Config.Prefix, without a final slash.
	prefix string
}

func (a *application) install(setup *mvc.Setup) {
	refuseUntaggable(setup)
	for _, r := range setup.Routes() {
		if g := a.guardOf(r); g != nil {
			a.checkParameters(r, g)
			intercept(r, g, setup.Config())
		}
	}
	for i, s := range a.schemes {
		if a.schemesGiving(s.principal.plain)[0] == s && slices.Index(a.schemes, s) == i {
			a.provide(setup, s.principal)
		}
		a.session = cmp.Or(a.session, s.session)
	}
	setup.Provide(reflect.TypeFor[*application](), func(*mvc.Exchange) (any, error) { return a, nil })
	if settings := componentsOf[*session.Settings](setup); len(settings) > 0 {
		a.cookie = settings[0].CookieName
	}
	a.formerKeys = componentsOf[formerKey](setup)
	a.invalidFor = componentsOf[*invalidFor](setup)
	setup.Add(a)
}

// refuseUntaggable reports the handlers that cannot have a tag, unless Public speaks for them.
func refuseUntaggable(setup *mvc.Setup) {
	if len(componentsOf[public](setup)) > 0 {
		return
	}
	if setup.Config().DefaultHandler != nil {
		setup.Refuse(`Config.DefaultHandler has no security tag, so no scheme guards it; pass auth.Public() if it is public, or map it with mvc.Tagged and mvc.Handle("/**", …)`)
	}
	for _, mapping := range componentsOf[mvc.HandlerMapping](setup) {
		setup.Refuse("the handlers of the mapping %T have no security tag, so no scheme guards them; pass auth.Public() if they are public, or make them routes", mapping)
	}
}

// guardOf returns the guard for the tag of r, or nil after reporting a mistake.
func (a *application) guardOf(r *mvc.RouteSetup) *guard {
	alternatives, ok := r.Security()
	if !ok {
		return nil
	}
	if len(alternatives) == 0 && !r.PublicByDefault() {
		fix := "write"
		if r.HandlerMethod() == nil {
			fix = "with mvc.Tagged, give it"
		}
		r.Refuse(`it has no security tag, so it would be open; %s security:%q, or security:"none" if it is public`, fix, a.schemes[0].name)
		return nil
	}
	tag := r.Tag("security")
	if g := a.guards[tag]; g != nil {
		return g
	}
	g := &guard{tag: tag, allowsNone: len(alternatives) == 0, prefix: a.prefix}
	for _, scopesByName := range alternatives {
		demands, ok := a.alternativeOf(r, scopesByName)
		if !ok {
			return nil
		}
		g.add(demands)
	}
	a.guards[tag] = g
	return g
}

// add appends an alternative. The empty one, none, is tried last wherever the tag
// has it, since credentials that are sent must be checked.
func (g *guard) add(a alternative) {
	if len(a) == 0 {
		g.allowsNone = true
		return
	}
	g.alternatives = append(g.alternatives, a)
	for _, d := range a {
		if !slices.Contains(g.schemes, d.scheme) {
			g.schemes = append(g.schemes, d.scheme)
		}
		g.session = cmp.Or(g.session, d.session)
	}
}

// alternativeOf finds the schemes of one alternative of r's tag, and reports whether it has no mistake.
func (a *application) alternativeOf(r *mvc.RouteSetup, scopesByName map[string][]string) (demands alternative, ok bool) {
	tag, ok := r.Tag("security"), true
	refuse := func(format string, args ...any) {
		r.Refuse("security:%q "+format, append([]any{tag}, args...)...)
		ok = false
	}
	for _, name := range slices.Sorted(maps.Keys(scopesByName)) {
		i := slices.IndexFunc(a.schemes, func(s *scheme) bool { return s.name == name })
		if i < 0 {
			refuse("names the scheme %q, which no component is; pass it to mvc.New, or write one of: %s", name, a.names())
			continue
		}
		d := demand{a.schemes[i], scopesByName[name]}
		t, hasScope := d.principal.plain, reflect.TypeFor[scoped]()
		switch {
		case len(d.scopes) == 0 || t.Implements(hasScope):
		case reflect.PointerTo(t).Implements(hasScope):
			refuse("has scopes, but only a pointer to %s has HasScope; give that method a value receiver, or let %s return a pointer", t, d.scheme)
		default:
			refuse("has scopes, which the %s of %s cannot meet; give it the method HasScope(string) bool", t, d.scheme)
		}
		if other := demands.gives(t); other != nil {
			refuse("joins %s and %s, which both give a %s, so a handler could get either; give each its own type", other, d.scheme, t)
		}
		demands = append(demands, d)
	}
	return demands, ok
}

func (a *application) names() string {
	var names []string
	for _, s := range a.schemes {
		names = append(names, s.name)
	}
	return strings.Join(append(names, "none"), ", ")
}

// intercept gives r its guard. A route that needs none keeps its fast paths.
func intercept(r *mvc.RouteSetup, g *guard, cfg mvc.Config) {
	takesGet := len(r.Methods()) == 0 || slices.Contains(r.Methods(), http.MethodGet)
	isErrorPath := takesGet && r.Pattern() == cfg.ErrorPath
	isSignInPage := takesGet && g.session != nil && r.Pattern() == g.session.signInPattern()
	switch {
	case len(g.alternatives) == 0:
	case isErrorPath && !g.allowsNone:
		r.Refuse(`it is Config.ErrorPath, which also shows the refusals of those who do not meet security:%q; write security:"%[1]s none"`, g.tag)
	case isErrorPath: // it shows the 401 for wrong credentials too
	case isSignInPage && !g.allowsNone:
		r.Refuse(`it is the sign-in page, so security:%q would redirect to it without end; write security:"none"`, g.tag)
	case g.session != nil && r.PublicByDefault() && r.Tag("cacheControl") == "":
		r.Intercept(mvc.StageGuard, filesGuard{g})
	default:
		r.Intercept(mvc.StageGuard, g)
	}
}

// DescribeOperation implements openapi.OperationDescriber.
func (a *application) DescribeOperation(op *openapi.Operation) {
	for _, s := range a.schemes {
		described := s.described
		if s.session != nil {
			described.Name = cmp.Or(a.cookie, described.Name)
		}
		op.EnforceSecurity(s.name, described)
	}
}
