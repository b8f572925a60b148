package mapping

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
)

// The keys that the framework reads. Any other must be claimed by a component.
var (
	sharedTags     = []string{"params", "headers", "consumes", "produces", "maxBody", "timeout", "description", "errors", "security", "deprecated"}
	controllerTags = slices.Concat(sharedTags, []string{"path", "strict", "order"})
	routeTags      = slices.Concat(sharedTags, []string{"path", "strict", "handler", "method", "args", "status", "view", "name", "heartbeat", "summary"})
	urlTags        = slices.Concat(sharedTags, []string{"name", "summary"})
	builtinTags    = slices.Concat(routeTags, []string{"order", "cacheControl"})
	// A component that claims one of these takes it over, so that a program
	// which had a key of that name before the framework did keeps working.
	yieldingTags = []string{"view", "cacheControl", "timeout", "heartbeat", "summary", "description", "errors", "security", "deprecated"}
)

// takenTags returns the framework's keys that the components have taken over.
func takenTags(components []*component.Component) []string {
	return slices.DeleteFunc(slices.Clone(yieldingTags), func(key string) bool {
		return !slices.ContainsFunc(components, func(c *component.Component) bool { return slices.Contains(c.Claims, key) })
	})
}

// Routes returns the routes that the components declare. One whose method is
// missing has neither a Method nor a Target, and is there only to be checked.
func Routes(components []*component.Component) []*plan.Route {
	var routes []*plan.Route
	base := settings{taken: takenTags(components), parsed: map[string]*pattern.Pattern{}}
	for _, c := range components {
		if entry, ok := component.As[*component.URL](c); ok {
			routes = appendRoute(routes, urlRoute(c, entry, base))
		}
		if !c.IsController {
			continue
		}
		shared := controllerSettings(c, base)
		for _, mount := range c.Mounts {
			for i := range c.Routes {
				routes = appendRoute(routes, methodRoute(c, &c.Routes[i], mount, shared))
			}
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

// settings are the tags that a controller hands down to its routes.
type settings struct {
	plan.Conditions
	tags               tags.Set
	taken              []string
	timeout, heartbeat time.Duration
	maxBody            int64
	strict             bool
	badPath            bool
	modifier           any
	// parsed has the path tags that are sound, as many routes have the same.
	parsed map[string]*pattern.Pattern
}

func controllerSettings(c *component.Component, base settings) settings {
	set := base.dropMisplaced(c.Tags, controllerTags, c.Report, "a controller", "move it to a route")
	s := readSettings(set, base, c.Report)
	if !c.Declares("LastModified") {
		s.modifier = c.Value
	}
	s.badPath = c.Broken || parse(set.Get("path"), c.Report) == nil
	return s
}

// readSettings reads set over the settings of the controller. Expressions add
// up; the others replace.
func readSettings(set tags.Set, s settings, report diag.Reporter) settings {
	s.tags = set.Over(s.tags)
	own := liftMediaHeaders(plan.Conditions{
		Params: expressions(set, "params", report), Headers: expressions(set, "headers", report),
		Consumes: plan.ParseMedia(set, "consumes", report), Produces: plan.ParseMedia(set, "produces", report),
	})
	checkSatisfiable(s.Params, own.Params, "params", report)
	checkSatisfiable(s.Headers, own.Headers, "headers", report)
	s.Params, s.Headers = slices.Concat(s.Params, own.Params), slices.Concat(s.Headers, own.Headers)
	if s.ConsumesInherited = !own.Consumes.Declared(); !s.ConsumesInherited {
		s.Consumes = own.Consumes
	}
	if own.Produces.Declared() {
		s.Produces = own.Produces
	}
	size, err := tags.Value(set, "maxBody", tags.Size)
	report.Check(err)
	s.maxBody = cmp.Or(size, s.maxBody)
	timeout, err := tags.Value(s.builtin(set), "timeout", tags.Duration)
	report.Check(err)
	s.timeout = cmp.Or(timeout, s.timeout)
	s.heartbeat, err = tags.Value(s.builtin(set), "heartbeat", tags.Duration)
	report.Check(err)
	report.Check(tags.CheckDocs(s.builtin(set)))
	if set.Has("strict") {
		s.strict, err = tags.Value(set, "strict", tags.Bool)
		report.Check(err)
	}
	return s
}

// builtin returns set without the keys that are taken.
func (s *settings) builtin(set tags.Set) tags.Set {
	if len(s.taken) == 0 {
		return set
	}
	return slices.DeleteFunc(slices.Clone(set), func(pair tags.Pair) bool { return slices.Contains(s.taken, pair.Key) })
}

func methodRoute(c *component.Component, d *component.Declaration, mount string, shared settings) *plan.Route {
	if d.Broken {
		return nil
	}
	set := shared.dropMisplaced(d.Tags, routeTags, d.Report, "a route", "move it to the controller's marker")
	r := newRoute(readSettings(set, shared, d.Report), d.Site, d.Report)
	r.Owner, r.Mount, r.Methods, r.Page = c.ID, mount, declaredMethods(d), c.Pages
	if r.Method = d.HandlerMethod(r.Tags); r.Method != nil {
		r.Target = c.Value
	}
	r.Modifier = shared.modifier
	var err error
	r.Status, err = tags.Value(d.Tags, "status", tags.Status)
	d.Report.Check(err)

	own := shared.parsed[d.Tags.Get("path")]
	if own == nil {
		own = parse(d.Tags.Get("path"), d.Report)
		shared.parsed[d.Tags.Get("path")] = own
	}
	if own == nil || shared.badPath {
		return nil
	}
	joined, err := pattern.Join(c.Tags.Get("path"), d.Tags.Get("path"))
	if !d.Report.Check(err) {
		return nil
	}
	r.OwnVariables = own.Names()
	return setPattern(r, pattern.Concat(mount, joined))
}

func urlRoute(c *component.Component, entry *component.URL, base settings) *plan.Route {
	allowed := urlTags
	switch {
	case entry.Files != nil:
		allowed = append(slices.Clip(allowed), "cacheControl")
	case entry.View != "":
		allowed = append(slices.Clip(allowed), "status")
	}
	set := base.dropMisplaced(c.Tags, allowed, c.Report, "a handler that is not a controller's method", "remove it")
	r := newRoute(readSettings(set, base, c.Report), c.Site, c.Report)
	r.Target, r.Conditions.ConsumesInherited = entry, false
	var err error
	r.Status, err = tags.Value(set, "status", tags.Status)
	c.Report.Check(err)
	methods, path, ok := strings.Cut(entry.Pattern, "/")
	if !ok || methods != "" && !strings.HasSuffix(methods, " ") {
		c.Report.Addf(`the path does not begin with a slash; write "/x" or "GET /x"`)
		return nil
	}
	if r.Methods = checkMethods(strings.Fields(methods), c.Report); len(r.Methods) == 0 && entry.Handler == nil {
		r.Methods = []string{http.MethodGet}
	}
	return setPattern(r, "/"+path)
}

func newRoute(s settings, site diag.Site, report diag.Reporter) *plan.Route {
	return &plan.Route{
		Endpoint: plan.Endpoint{Name: site.Name, Tags: s.tags, MaxBody: s.maxBody, Timeout: s.timeout, Heartbeat: s.heartbeat},
		Builtin:  s.builtin(s.tags),
		Site:     site, Report: report, Conditions: s.Conditions, Strict: s.strict,
	}
}

func setPattern(r *plan.Route, text string) *plan.Route {
	if r.Pattern = parse(text, r.Report); r.Pattern == nil {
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

// dropMisplaced reports the framework's own keys where they mean nothing, and
// returns the set without them.
func (s *settings) dropMisplaced(set tags.Set, allowed []string, report diag.Reporter, place, fix string) tags.Set {
	if !slices.ContainsFunc(set, func(pair tags.Pair) bool { return !slices.Contains(allowed, pair.Key) }) {
		return set
	}
	return slices.DeleteFunc(slices.Clone(set), func(pair tags.Pair) bool {
		misplaced := slices.Contains(builtinTags, pair.Key) && !slices.Contains(allowed, pair.Key) && !slices.Contains(s.taken, pair.Key)
		if misplaced {
			report.Addf("the tag %s has no meaning on %s; %s", pair.Key, place, fix)
		}
		return misplaced
	})
}

// describe spells a route as "GET /users/{id}".
func describe(r *plan.Route) string {
	return strings.TrimSpace(strings.Join(r.Methods, ",") + " " + r.PatternText)
}
