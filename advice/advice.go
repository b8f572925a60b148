package advice

import (
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// supporter is what all body advice has.
type supporter interface {
	Supports(*web.HandlerMethod) bool
}

// applicable returns the advice that supports m, and appends it to noted for the
// route's description. For a route, each scope is narrowed to what a request must
// still check. An exception handler serves many routes, so its scopes stay whole.
func applicable[T supporter](all []plan.Scoped[T], m *plan.Method, noted *[]plan.Scoped[any]) []plan.Scoped[T] {
	var list []plan.Scoped[T]
	for _, a := range all {
		canApply := true
		if m.Route != nil {
			a.Scope, canApply = a.Scope.Narrow(&m.Route.Endpoint)
		}
		if canApply && a.Value.Supports(m.Public) {
			list = append(list, a)
			*noted = append(*noted, plan.Scoped[any]{Value: a.Value, Scope: a.Scope})
		}
	}
	return list
}
