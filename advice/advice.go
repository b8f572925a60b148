package advice

import (
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// supporter is what all body advice has.
type supporter interface {
	Supports(*web.HandlerMethod) bool
}

// applicable returns the advice that supports m, each with what is left of its
// scope, and adds it to noted. An exception handler serves many routes, so its
// scopes stay whole.
func applicable[T supporter](all []plan.Scoped[T], m *plan.Method, noted *[]plan.Scoped[any]) []plan.Scoped[T] {
	var list []plan.Scoped[T]
	for _, a := range all {
		ever := true
		if m.Route != nil {
			a.Scope, ever = a.Scope.Narrow(&m.Route.Endpoint)
		}
		if ever && a.Value.Supports(m.Public) {
			list, *noted = append(list, a), append(*noted, plan.Scoped[any]{Value: a.Value, Scope: a.Scope})
		}
	}
	return list
}
