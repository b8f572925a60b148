package mapping

import (
	"cmp"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
)

// CheckClaims reports each key on a route that the framework does not read and
// that no component claims for all of the route's requests. That is what turns
// a forgotten guard into a failed start-up.
func CheckClaims(routes []*plan.Route, components []*component.Component, claimants component.Claimants) {
	known := plan.RouteTagKeys(plan.OnRoute)
	for _, c := range components {
		known = append(known, c.Claims...)
	}
	enforced := enforcesSecurity(routes)
	for _, r := range routes {
		covers := func(c *component.Component) bool { return alwaysApplies(c.Scope, r, routes) }
		for _, pair := range r.Tags {
			builtin := plan.FindRouteTag(pair.Key) != nil && r.Builtin.Has(pair.Key)
			switch list := claimants[pair.Key]; {
			case builtin || (enforced && pair.Key == "security") || slices.ContainsFunc(list, covers):
			case len(list) > 0:
				r.Report.Addf("the tag %s is claimed by %s, whose scope does not cover all of %s; widen its paths, narrow its exclude, or remove the tag",
					pair.Key, list[0].Site, r.PatternText)
			default:
				fix := cmp.Or(addonFixes[pair.Key], diag.Hint(pair.Key, known))
				if fix == "" {
					fix = "; register a component that embeds mvc.Interceptor `tag:\"" + pair.Key + "\"`, or remove the tag"
				}
				reporterFor(pair, r, components).Addf("nothing reads the tag %s: mvc has no such tag and no component claims it%s", pair.Key, fix)
			}
		}
	}
}

// addonFixes are for the tags that a package under addon/ reads.
var addonFixes = map[string]string{
	"rate":       "; pass ratelimit.New() to mvc.New, or remove the tag",
	"idempotent": "; pass idempotency.New(owner) to mvc.New, or remove the tag",
	"fragment":   "; pass htmx.Support() to mvc.New, or remove the tag",
}

// reporterFor returns the place to report a tag of r: its controller, if that has
// the tag, so that one mistake is not reported for each route.
func reporterFor(pair tags.Pair, r *plan.Route, components []*component.Component) diag.Reporter {
	for _, c := range components {
		if c.ID == r.Owner && slices.Contains(c.Tags, pair) {
			return c.Report
		}
	}
	return r.Report
}

// alwaysApplies reports whether every request that reaches r is in the scope.
// An exclusion does no harm if another route takes all that it excludes, as
// /users/login does beside /users/{id}.
func alwaysApplies(scope *plan.Scope, r *plan.Route, routes []*plan.Route) bool {
	left, canApply := scope.Narrow(&r.Endpoint)
	if !canApply || left == nil {
		return canApply
	}
	if len(left.Paths) > 0 {
		return false
	}
	for _, excluded := range left.Exclude {
		if !slices.ContainsFunc(routes, func(other *plan.Route) bool { return takes(other, excluded, r) }) {
			return false
		}
	}
	return true
}

// takes reports whether winner gets all the requests in paths that loser could.
func takes(winner *plan.Route, paths *pattern.Pattern, loser *plan.Route) bool {
	if pattern.Compare(winner.Pattern, loser.Pattern) >= 0 || winner.Conditions.Any() || !winner.Pattern.Covers(paths) {
		return false
	}
	if winner.Method == nil && loser.Method != nil {
		return false // a simple URL does not match an encoded slash, which any path can have after a ";"
	}
	if len(loser.Methods) == 0 {
		return len(winner.Methods) == 0
	}
	return !slices.ContainsFunc(loser.Methods, func(method string) bool { return matchMethod(winner, method) == noMethod })
}
