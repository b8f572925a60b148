package mapping

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
)

// Routes returns the routes that the components declare. One whose method is
// missing has neither a Method nor a Target, and is there only to be checked.
func Routes(components []*component.Component) []*plan.Route {
	reader := &routeReader{takenOver: takenOver(components), parsed: map[string]*pattern.Pattern{}}
	var routes []*plan.Route
	for _, c := range components {
		if entry, ok := component.As[*component.URL](c); ok {
			routes = appendRoute(routes, reader.urlRoute(c, entry))
		}
		if c.IsController {
			routes = reader.appendController(routes, c)
		}
	}
	return routes
}

func appendRoute(routes []*plan.Route, r *plan.Route) []*plan.Route {
	if r == nil {
		return routes
	}
	return append(routes, r)
}

// routeReader turns declarations into routes.
type routeReader struct {
	// takenOver are the framework's keys that a component claims. They have lost
	// their built-in meaning.
	takenOver []string
	// parsed caches the patterns of path tags, as many routes have the same.
	parsed map[string]*pattern.Pattern
}

func takenOver(components []*component.Component) []string {
	var keys []string
	for _, c := range components {
		for _, key := range c.Claims {
			if tag := plan.FindRouteTag(key); tag != nil && !tag.Reserved {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// appendController appends the routes of c, once for each prefix that it is
// mounted under. Each begins as a copy of what the controller's tags say.
func (rr *routeReader) appendController(routes []*plan.Route, c *component.Component) []*plan.Route {
	inherited := plan.Route{Page: c.Pages}
	inherited.Owner = c.ID
	if !c.Declares("LastModified") {
		inherited.LastModifier = c.Value
	}
	set := rr.dropMisplaced(c.Tags, plan.OnController, c.Report, "a controller")
	rr.readTags(&inherited, set, c.Report)
	badPath := c.Broken || parse(set.Get("path"), c.Report) == nil

	for _, mount := range c.Mounts {
		inherited.Mount = mount
		for i := range c.Routes {
			routes = appendRoute(routes, rr.methodRoute(c, &c.Routes[i], &inherited, badPath))
		}
	}
	return routes
}

// methodRoute returns the route that d declares, or nil if it has no usable
// pattern. badPath says that the controller's has been reported.
func (rr *routeReader) methodRoute(c *component.Component, d *component.Declaration, inherited *plan.Route, badPath bool) *plan.Route {
	if d.Broken {
		return nil
	}
	r := new(*inherited)
	r.Name, r.Site, r.Report = d.Site.Name, d.Site, d.Report
	r.Struct = d.Struct
	set := rr.dropMisplaced(d.Tags, plan.OnRoute, d.Report, "a route")
	rr.readTags(r, set, d.Report)
	r.Methods = declaredMethods(d)
	r.Method = d.HandlerMethod(r.Tags)
	if r.Method != nil {
		r.Target = c.Value
	}

	path := d.Tags.Get("path")
	if rr.parsed[path] == nil {
		rr.parsed[path] = parse(path, d.Report)
	}
	own := rr.parsed[path]
	if own == nil || badPath {
		return nil
	}
	joined, err := pattern.Join(c.Tags.Get("path"), path)
	if !d.Report.Check(err) {
		return nil
	}
	r.OwnVariables = own.Names()
	return setPattern(r, pattern.Concat(r.Mount, joined))
}

// urlRoute returns the route of mvc.Handle, mvc.ViewController or mvc.Static, or
// nil if it has no usable pattern.
func (rr *routeReader) urlRoute(c *component.Component, entry *component.URL) *plan.Route {
	place := plan.OnHandle
	switch {
	case entry.Files != nil:
		place = plan.OnStatic
	case entry.View != "":
		place = plan.OnViewController
	}
	r := &plan.Route{Site: c.Site, Report: c.Report, Target: entry}
	r.Name = c.Site.Name
	r.Use(plan.IsSimpleURL)
	set := rr.dropMisplaced(c.Tags, place, c.Report, "a handler that is not a controller's method")
	rr.readTags(r, set, c.Report)
	r.Conditions.ConsumesInherited = false

	methods, path, ok := strings.Cut(entry.Pattern, "/")
	if !ok || (methods != "" && !strings.HasSuffix(methods, " ")) {
		c.Report.Addf(`the path does not begin with a slash; write "/x" or "GET /x"`)
		return nil
	}
	r.Methods = checkMethods(strings.Fields(methods), c.Report)
	if len(r.Methods) == 0 && entry.Handler == nil {
		r.Methods = []string{http.MethodGet}
	}
	return setPattern(r, "/"+path)
}

// readTags reads set into r, over what r has inherited.
func (rr *routeReader) readTags(r *plan.Route, set tags.Set, report diag.Reporter) {
	r.Tags = set.Over(r.Tags)
	r.Builtin = rr.builtin(r.Tags)
	readConditions(&r.Conditions, set, report)
	r.ReadTags(rr.builtin(set), report)
}

// builtin returns set without the keys that are taken over.
func (rr *routeReader) builtin(set tags.Set) tags.Set {
	if len(rr.takenOver) == 0 {
		return set
	}
	return slices.DeleteFunc(slices.Clone(set), func(pair tags.Pair) bool { return slices.Contains(rr.takenOver, pair.Key) })
}

// dropMisplaced reports the framework's tags that mean nothing on place, which
// the message calls where, and returns the set without them.
func (rr *routeReader) dropMisplaced(set tags.Set, place plan.Place, report diag.Reporter, where string) tags.Set {
	misplaced := func(pair tags.Pair) bool {
		tag := plan.FindRouteTag(pair.Key)
		return tag != nil && tag.Places&place == 0 && !slices.Contains(rr.takenOver, pair.Key)
	}
	if !slices.ContainsFunc(set, misplaced) {
		return set
	}
	for _, pair := range set {
		if misplaced(pair) {
			report.Addf("the tag %s has no meaning on %s; %s", pair.Key, where, fixForMisplaced(pair.Key, place))
		}
	}
	return slices.DeleteFunc(slices.Clone(set), misplaced)
}

// fixForMisplaced says what to do with a tag that means nothing on place. It names
// only a place where the tag does mean something.
func fixForMisplaced(key string, place plan.Place) string {
	switch allowed := plan.FindRouteTag(key).Places; {
	case key == "cacheControl":
		return "only mvc.Static reads it, so remove it and set the header Cache-Control in a handler or an interceptor"
	case place == plan.OnController && allowed&plan.OnRoute != 0:
		return "move it to a route"
	case place == plan.OnRoute && allowed&plan.OnController != 0:
		return "move it to the controller's marker"
	default:
		return "remove it"
	}
}

// setPattern returns r with the pattern text, or nil after reporting that it does not parse.
func setPattern(r *plan.Route, text string) *plan.Route {
	r.Pattern = parse(text, r.Report)
	if r.Pattern == nil {
		return nil
	}
	r.PatternText = r.Pattern.String()
	return r
}

func parse(text string, report diag.Reporter) *pattern.Pattern {
	p, err := pattern.Parse(text)
	if err != nil {
		report.Addf("pattern %q: %w", text, err)
	}
	return p
}

func declaredMethods(d *component.Declaration) []string {
	if d.HTTPMethod == "" {
		return checkMethods(d.Tags.List("method"), d.Report)
	}
	if d.Tags.Has("method") {
		d.Report.Addf("%s is always for %s; remove the method tag, or change the field's type to mvc.Route", d.Kind, d.HTTPMethod)
	}
	return []string{d.HTTPMethod}
}

func checkMethods(methods []string, report diag.Reporter) []string {
	for _, method := range methods {
		switch {
		case !mediatype.IsToken(method) || strings.ContainsAny(method, "*|"):
			report.Addf("%q is not an HTTP method; separate methods by spaces", method)
		case method != strings.ToUpper(method):
			report.Addf("HTTP methods are case-sensitive; write %s for %s", strings.ToUpper(method), method)
		}
	}
	return methods
}

// formatRoute formats a route as "GET /users/{id}".
func formatRoute(r *plan.Route) string {
	return strings.TrimSpace(strings.Join(r.Methods, ",") + " " + r.PatternText)
}
