package roles

import (
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Inherit returns those of a parent's components that no nearer one replaces.
func Inherit(level, nearer []*component.Component) []*component.Component {
	return slices.DeleteFunc(level, func(outer *component.Component) bool {
		if _, isRoute := component.As[*component.URL](outer); outer.IsController || isRoute {
			outer.Report.Addf("a parent cannot hold a controller or a route, as each application has its own; pass it to mvc.New")
			return true
		}
		return slices.ContainsFunc(nearer, func(c *component.Component) bool { return replaces(c, outer) })
	})
}

// TakesNoPart reports whether the rest of start-up has no use for c. A resolver
// that was refused stays, or its ChangeInterceptor would be reported too.
func TakesNoPart(c *component.Component) bool {
	_, isFiles := component.As[*opaque.PropertyFiles](c)
	return isFiles || (c.Refused && resolves(c.Value) == "")
}

// resolves returns the kind of choice that v resolves, as a plan.Changer names it, or "".
func resolves(v any) string {
	switch v.(type) {
	case web.LocaleResolver:
		return "locale"
	case web.ThemeResolver:
		return "theme"
	default:
		return ""
	}
}

// Rank breaks a tie between equal orders. A parent's filters, interceptors and
// advice run around the application's own. In a chain where the first that matches wins, the
// nearer comes first, so that it can override the outer.
func Rank(c *component.Component) int {
	_, isFilter := AsFilter(c.Value)
	_, intercepts := plan.InterceptorOf(c.Value, nil)
	_, advises := component.As[web.ResponseBodyAdvice](c)
	if isFilter || intercepts || advises || c.IsAdvice || IsRequestAdvice(c.Value) {
		return -c.Depth
	}
	return c.Depth
}

// replaces reports whether c takes the place of outer, which is further out: by
// its name, as the same constructor for the same thing, or as a fixed choice that leaves
// a ChangeInterceptor nothing to change.
func replaces(c, outer *component.Component) bool {
	if c.Name != "" && c.Name == outer.Name {
		return true
	}
	if changer, ok := component.As[plan.Changer](outer); ok {
		kind, _ := changer.ChangeParam()
		_, fixed := component.As[plan.Unchangeable](c)
		return fixed && resolves(c.Value) == kind
	}
	switch v := c.Value.(type) {
	case *component.Status:
		other, ok := outer.Value.(*component.Status)
		if !ok || !v.SameErrors(other) {
			return false
		}
		// A StatusFor and a ViewFor with the same status complete each other.
		return v.Status != other.Status || (v.View == "") == (other.View == "")
	case *component.Rule:
		other, ok := outer.Value.(*component.Rule)
		return ok && v.Name == other.Name && v.Type == other.Type
	}
	// The rest are constructors that may be used only once, or once for each type.
	a, _ := component.OriginOf(c.Value)
	b, _ := component.OriginOf(outer.Value)
	sameUse := a.Site.Name == b.Site.Name && a.Serves == b.Serves
	return sameUse && (a.Serves != nil || a.Site.Name == "render.Negotiating")
}
