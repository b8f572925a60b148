package mapping

import (
	"cmp"
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// Claims finds the tags that promise something which no component does. Its
// routes must have been compiled.
type Claims struct {
	Routes     []*plan.Route
	Components []*component.Component
	Claimants  component.Claimants
	RolesOf    func(*component.Component) plan.Roles
	ErrorPath  string
	HasFilters bool
}

// Warn adds the warnings.
func (c *Claims) Warn() {
	for _, r := range c.Routes {
		for _, pair := range r.Tags {
			c.warnIfIdle(r, pair)
		}
		c.warnIfUnenforced(r)
	}
	isClaimed := func(key string) bool { return c.Claimants[key] != nil }
	for _, each := range c.Components {
		if !each.IsController && each.ScopeMarker == "" {
			continue
		}
		for _, field := range each.Inert {
			each.Report.WarnOf(field.StrayTags(isClaimed))
		}
	}
}

// warnIfIdle warns of a tag of r whose claimants all have roles that cannot act on r.
func (c *Claims) warnIfIdle(r *plan.Route, pair tags.Pair) {
	var roles plan.Roles
	var first *component.Component
	for _, claimant := range c.Claimants[pair.Key] {
		if _, canApply := claimant.Scope.Narrow(&r.Endpoint); canApply {
			roles |= c.RolesOf(claimant)
			first = cmp.Or(first, claimant)
		}
	}
	if first == nil || roles&c.rolesActingOn(r) != 0 || c.isForSiblings(r, pair, roles) {
		return
	}
	var why string
	switch own := c.RolesOf(first); {
	case own&plan.Intercepts != 0:
		why = "no interceptor runs for Config.ErrorPath; show there only what anyone may see, and keep the tag off that route"
	case own&plan.AdvisesRequests != 0:
		why = "request body advice runs only for a mvc.Body parameter; take one, check in an interceptor's PreHandle, or remove the tag"
	default:
		why = "response body advice sees only a method's result that a converter writes; return such a value, or remove the tag"
	}
	r.Report.Warnf("the tag %s does nothing here: it is claimed by %s, and %s", pair.Key, first.Site, why)
}

// rolesActingOn returns the roles that can act on some request of r.
func (c *Claims) rolesActingOn(r *plan.Route) plan.Roles {
	roles := plan.AnyRole
	if r.PatternText != c.ErrorPath {
		roles |= plan.Intercepts
	}
	if hasArgument(r, func(a plan.Argument) bool { return a.Source == plan.FromBody }) {
		roles |= plan.AdvisesRequests
	}
	// Without a result, the tag may be for the bodies of exception handlers.
	if m := r.Compiled; m != nil && (m.MayBeAdvised() || m.Result.Kind == plan.NoResult) {
		roles |= plan.AdvisesResponses
	}
	return roles
}

// isForSiblings reports whether r merely inherits a tag for body advice that is meant
// for the controller's other routes. It is not so if r reads a body behind that advice's back.
func (c *Claims) isForSiblings(r *plan.Route, pair tags.Pair, roles plan.Roles) bool {
	inherited := slices.ContainsFunc(c.Components, func(owner *component.Component) bool {
		return owner.IsController && owner.ID == r.Owner && slices.Contains(owner.Tags, pair)
	})
	if !inherited || roles&plan.Intercepts != 0 || (roles&plan.AdvisesRequests != 0 && mayReadBody(r)) {
		return false
	}
	return slices.ContainsFunc(c.Routes, func(sibling *plan.Route) bool {
		return sibling.Owner == r.Owner && roles&c.rolesActingOn(sibling) != 0
	})
}

// mayReadBody reports whether r is for a method with a body, and binds a form or has the request.
func mayReadBody(r *plan.Route) bool {
	if r.ReadsOnly() {
		return false
	}
	return hasRequest(r) || hasArgument(r, func(a plan.Argument) bool {
		return a.Source == plan.FromFields && slices.ContainsFunc(a.Plan.Core().Fields, func(f *binding.Field) bool { return f.In == "form" })
	})
}

// hasRequest reports whether the user's handler of r gets the request or its Exchange.
func hasRequest(r *plan.Route) bool {
	if entry, ok := r.Target.(*component.URL); ok {
		return entry.Handler != nil
	}
	return hasArgument(r, func(a plan.Argument) bool {
		return a.Type == reflect.TypeFor[*http.Request]() || a.Type == reflect.TypeFor[*web.Exchange]()
	})
}

func hasArgument(r *plan.Route, is func(plan.Argument) bool) bool {
	return r.Compiled != nil && slices.ContainsFunc(r.Compiled.Arguments, is)
}
