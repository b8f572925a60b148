package opaque

import (
	"reflect"

	"github.com/mvc/mvc/internal/tags"
)

// Exchange is the inside of web.Exchange: the request's frame, and the backend
// that implements the Exchange's methods on it. Neither type can be named here,
// since their packages import web.
type Exchange struct{ frame, backend any }

// Attach makes x the exchange of frame.
func (x *Exchange) Attach(frame, backend any) { x.frame, x.backend = frame, backend }

// Backend returns the backend that was attached.
func (x *Exchange) Backend() any { return x.backend }

// Frame returns what was attached.
func (x *Exchange) Frame() any { return x.frame }

// Method is the inside of web.HandlerMethod.
type Method struct {
	name   string
	method reflect.Method
	tags   tags.Set
}

// NewMethod describes a method.
func NewMethod(name string, method reflect.Method, tags tags.Set) *Method {
	return &Method{name, method, tags}
}

// Name returns the method's name, after that of its type.
func (m *Method) Name() string { return m.name }

// Method returns the method.
func (m *Method) Method() reflect.Method { return m.method }

// Tags returns the tags of the method's declaration and of its component.
func (m *Method) Tags() tags.Set { return m.tags }

// Binding is the inside of web.BindingResult, whose field errors are of type E.
type Binding[E any] struct {
	errors   []E
	describe func(field, code string) E
}

// NewBinding holds errors. describe makes the error of a rejected field.
func NewBinding[E any](errors []E, describe func(field, code string) E) *Binding[E] {
	return &Binding[E]{errors, describe}
}

// Errors returns the errors so far.
func (b *Binding[E]) Errors() []E { return b.errors }

// Reject adds the error of a field, or plain if nothing can describe it.
func (b *Binding[E]) Reject(field, code string, plain E) {
	if b.describe != nil {
		plain = b.describe(field, code)
	}
	b.errors = append(b.errors, plain)
}
