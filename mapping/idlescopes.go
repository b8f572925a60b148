package mapping

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

// Scopes finds the patterns of scopes that do not match what they were written for.
type Scopes struct {
	Routes []*plan.Route
	Prefix plan.Prefix
	// OnlyRoutes says that the application has no DefaultHandler and no mapping of the user's.
	OnlyRoutes bool
}

// Warn adds the warnings of c's scope.
func (s Scopes) Warn(c *component.Component) {
	if c.Scope == nil {
		return
	}
	var idle []string
	for _, p := range c.Scope.Paths {
		covering := slices.IndexFunc(c.Scope.Exclude, func(excluded *pattern.Pattern) bool { return excluded.Covers(p) })
		switch {
		case s.warnOfPrefix(c, "paths", p):
		case covering >= 0:
			c.Report.Warnf("exclude: %s covers all of %s in paths, so the component never runs there; narrow it", c.Scope.Exclude[covering], p)
		case s.OnlyRoutes && !c.Inherited && !s.overlapsRoute(p): // a parent's may be for another application
			idle = append(idle, p.String())
		}
	}
	if len(idle) > 0 {
		c.Report.Warnf("paths: %s matches no route, so the component never runs there; correct the pattern, or remove it", strings.Join(idle, " "))
	}
	for _, p := range c.Scope.Exclude {
		s.warnOfPrefix(c, "exclude", p)
	}
}

// warnOfPrefix warns of a pattern under key that was written with Config.Prefix, and
// reports whether p is one. It is not if a route that it matches repeats the prefix too,
// or if another pattern under key does what p was meant to.
func (s Scopes) warnOfPrefix(c *component.Component, key string, p *pattern.Pattern) bool {
	meant := s.withoutPrefix(p)
	if meant == nil || (s.OnlyRoutes && !s.overlapsRoute(meant)) {
		return false
	}
	repeats := func(r *plan.Route) bool { return s.withoutPrefix(r.Pattern) != nil && p.Overlaps(r.Pattern) }
	siblings := c.Scope.Paths
	if key == "exclude" {
		siblings = c.Scope.Exclude
	}
	if slices.ContainsFunc(s.Routes, repeats) || slices.ContainsFunc(siblings, func(other *pattern.Pattern) bool { return other.Covers(meant) }) {
		return false
	}
	c.Report.Warnf("%s: %s begins with Config.Prefix, which scopes do not see; write %s", key, p, meant)
	return true
}

// withoutPrefix returns what follows the prefix in p, or nil if p does not begin with it.
func (s Scopes) withoutPrefix(p *pattern.Pattern) *pattern.Pattern {
	rest, ok := strings.CutPrefix(p.String(), "/"+strings.Join(s.Prefix.Segments, "/"))
	if len(s.Prefix.Segments) == 0 || !ok || (rest != "" && rest[0] != '/') {
		return nil
	}
	inner, _ := pattern.Parse(cmp.Or(rest, "/")) // it is the end of a pattern that has parsed
	return inner
}

func (s Scopes) overlapsRoute(p *pattern.Pattern) bool {
	return slices.ContainsFunc(s.Routes, func(r *plan.Route) bool { return p.Overlaps(r.Pattern) })
}
