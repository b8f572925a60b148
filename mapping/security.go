package mapping

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// warnIfUnenforced warns of a security tag that asks for credentials on a route
// where nothing could check them.
func (c *Claims) warnIfUnenforced(r *plan.Route) {
	text := r.Tags.Get("security")
	requirements, _ := tags.Security(text)
	allowsNone := slices.ContainsFunc(requirements, func(each tags.Requirement) bool { return len(each) == 0 })
	if len(requirements) == 0 || allowsNone || c.mayBeGuarded(r) {
		return
	}
	r.Report.Warnf("security:%q only describes, and no interceptor, filter or mvc.Arg applies to the route, so it is open; "+
		"pass mvc.New a scheme of addon/auth, guard it with an interceptor that embeds mvc.Interceptor `tag:\"security\"`, or remove the tag", text)
}

// mayBeGuarded reports whether a filter, an interceptor, a resolver, a claimant of
// the security tag or the handler itself can check the credentials of a request of r.
func (c *Claims) mayBeGuarded(r *plan.Route) bool {
	mayGuard := func(i plan.Interceptor) bool { return i.Stage != plan.StageAdmit && i.Stage != plan.StageLast }
	if c.HasFilters || slices.ContainsFunc(r.Interceptors, mayGuard) || hasRequest(r) || hasArgument(r, mayHoldCredentials) {
		return true
	}
	claimants := c.Claimants["security"]
	if slices.ContainsFunc(claimants, func(each *component.Component) bool { return c.RolesOf(each) != plan.AnyRole || each.IsAdvice }) {
		return true // warnIfIdle judges those
	}
	// With the Exchange, a model attribute can call mvc.ArgOf, or read the tag.
	hasResolvers := len(component.All[web.ArgumentResolver](c.Components)) > 0
	return (hasResolvers || len(claimants) > 0) && c.hasAttributes(r)
}

// mayHoldCredentials reports whether a comes from a resolver, a header, a cookie or the session.
func mayHoldCredentials(a plan.Argument) bool {
	if a.Source == plan.FromFields {
		return slices.ContainsFunc(a.Plan.Core().Fields, func(f *binding.Field) bool {
			return f.In == "header" || f.In == "cookie" || f.In == "session"
		})
	}
	return a.Source == plan.FromResolver || a.Type == reflect.TypeFor[*web.Session]()
}

// hasAttributes reports whether a model attribute may run before the handler of r.
func (c *Claims) hasAttributes(r *plan.Route) bool {
	entry, isSimpleURL := r.Target.(*component.URL)
	isPage := r.Page || (isSimpleURL && entry.View != "")
	return isPage && slices.ContainsFunc(c.Components, func(each *component.Component) bool {
		return len(each.Attributes) > 0 && (each.IsAdvice || each.ID == r.Owner)
	})
}

// isGuard reports whether an add-on has made i to check credentials.
func isGuard(i plan.Interceptor) bool { return i.Stage == plan.StageGuard && i.Pre != nil }

// enforcesSecurity reports whether an add-on guards some route, and so reads the security tag.
func enforcesSecurity(routes []*plan.Route) bool {
	return slices.ContainsFunc(routes, func(r *plan.Route) bool { return slices.ContainsFunc(r.Interceptors, isGuard) })
}
