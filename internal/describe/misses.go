package describe

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// maxNear is how many routes are listed whose patterns do not match.
const maxNear = 5

// miss is a route that a request does not take.
type miss struct {
	route  *plan.Route
	reason string
	cost   int
}

// misses returns the routes, other than taken, whose patterns match, best first.
// If only catch-alls match, or nothing does, the routes that nearly match follow.
// If a route matches the path but not the method, those that nearly match follow
// too, but only the ones for the request's method.
func (e *Explainer) misses(f *frame.Frame, taken *plan.Route) []miss {
	if e.isErrorPath(f) {
		return nil
	}
	var misses []miss
	pathMatches, methodMatches := false, false
	for _, r := range e.Routes {
		if !r.Pattern.Matches(&f.Path) {
			continue
		}
		if !r.Pattern.HasCatchAll() {
			pathMatches = true
			methodMatches = methodMatches || isFor(r, f.R.Method)
		}
		if r == taken {
			continue
		}
		m := miss{route: r, reason: e.Mismatch(r, f)}
		switch {
		case m.reason != "":
		case taken == nil:
			m.reason = "the request fails before it is asked"
		case pattern.Compare(taken.Pattern, r.Pattern) < 0:
			m.reason = "it fits, but its pattern is less specific"
		case r.Conditions.Version.From.Compare(taken.Conditions.Version.From) >= 0:
			m.reason = "it fits, but no more closely"
		case r.Conditions.Version.Declared():
			m.reason = "it fits, but its version is lower"
		default:
			m.reason = "it fits, but a route without a version comes last"
		}
		misses = append(misses, m)
	}
	reflectx.Sort(misses, func(a, b miss) int { return pattern.Compare(a.route.Pattern, b.route.Pattern) })
	switch {
	case !pathMatches:
		return append(misses, e.near(f, "", e.Routes)...)
	case methodMatches || taken != nil || f.R.Method == http.MethodOptions:
		return misses
	default:
		forMethod := slices.DeleteFunc(slices.Clone(e.Routes), func(r *plan.Route) bool { return !isFor(r, f.R.Method) })
		return append(misses, e.near(f, "", forMethod)...)
	}
}

func isFor(r *plan.Route, method string) bool {
	return len(r.Methods) == 0 || slices.Contains(r.Methods, method) || (method == http.MethodHead && r.TakesGet())
}

// outside returns the routes that are near a path without the prefix.
func (e *Explainer) outside(f *frame.Frame) []miss {
	return e.near(f, "the path lacks the prefix "+e.Settings.Prefix.Escaped, e.Routes)
}

// near returns the routes whose patterns nearly match, nearest first; a tie goes to
// one for the request's method. If reason is not empty, it is given for every
// route, and routes that match exactly are listed too.
func (e *Explainer) near(f *frame.Frame, reason string, routes []*plan.Route) []miss {
	var near []miss
	for _, r := range routes {
		cost, difference, ok := r.Pattern.Near(&f.Path)
		if r.Pattern.Matches(&f.Path) {
			cost, ok = 0, reason != ""
		}
		if !ok || r.PatternText == e.Settings.ErrorPath {
			continue
		}
		cost *= 2 // so that the method only breaks ties
		if !isFor(r, f.R.Method) {
			cost++
		}
		near = append(near, miss{r, cmp.Or(reason, difference), cost})
	}
	reflectx.Sort(near, func(a, b miss) int { return a.cost - b.cost })
	return near[:min(len(near), maxNear)]
}

// Nearest returns the routes to show in the 404 of a request that is being served.
func (e *Explainer) Nearest(f *frame.Frame) []plan.NearRoute {
	if f.Handler != nil && f.Handler != e.NotFound {
		return nil // it has a route, whose handler has made the error
	}
	find := func(f *frame.Frame) []miss { return e.misses(f, nil) }
	if e.Settings.Prefix.Escaped != "" && f.R.URL == f.Original().URL { // taking the prefix off would have replaced it
		find = e.outside
	}
	var list []plan.NearRoute
	for _, m := range find(f) {
		list = append(list, plan.NearRoute{
			Route: formatRoute(m.route, e.Settings.Prefix.Escaped), Handler: m.route.Site.String(), Reason: m.reason,
		})
	}
	return list
}
