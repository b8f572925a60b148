package plan

import "github.com/mvc/mvc/web"

// Scoped is a component and its scope.
type Scoped[T any] struct {
	Value T
	Scope *Scope
}

// The methods of web.RequestBodyAdvice, of which a component needs the first
// and at least one other.
type (
	// RequestAdvice chooses the methods that it advises.
	RequestAdvice interface {
		Supports(*web.HandlerMethod) bool
	}
	// BeforeReader sees a body's bytes.
	BeforeReader interface {
		BeforeBodyRead(*web.Exchange, []byte) ([]byte, error)
	}
	// AfterReader sees a body's value.
	AfterReader interface {
		AfterBodyRead(*web.Exchange, any) error
	}
)
