package exceptions

import (
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
)

// The components that stand for built-in resolvers.
type (
	methodsPlace  struct{ component.Origin }
	statusesPlace struct{ component.Origin }
)

// resolverKind tells the built-in resolvers from a user's.
type resolverKind uint8

const (
	userResolver resolverKind = iota
	methodsResolver
	statusesResolver
)

// Methods returns a component that stands for the exception handler methods.
// They are normally asked after all users' resolvers; passed to mvc.New, they
// are asked in its position, and the resolvers after it get what they leave.
func Methods() any {
	return &methodsPlace{component.Origin{Site: diag.Caller("exceptions.Methods")}}
}

// Statuses is [Methods] for the resolver of errors that carry a status: by
// ResponseStatus, mvc.StatusFor or [ViewFor], and the framework's own. A
// resolver after both takes the place of the default, which sends 500.
// Without Methods before it, exception handler methods get only what it leaves.
//
// Both have the order 0, and each may be passed once.
func Statuses() any {
	return &statusesPlace{component.Origin{Site: diag.Caller("exceptions.Statuses")}}
}
