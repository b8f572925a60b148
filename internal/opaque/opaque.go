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
	errors  []E
	request BindingRequest[E] // nil in the zero value
}

// BindingRequest is the request whose input a Binding has the errors of.
type BindingRequest[E any] interface {
	// Reject returns e with what it lacks filled in, and keeps that for the page.
	Reject(e E) E
	// Clear makes the page forget what was typed, and the errors.
	Clear()
}

// NewBinding holds the errors of a request.
func NewBinding[E any](errors []E, request BindingRequest[E]) *Binding[E] {
	return &Binding[E]{errors, request}
}

// Errors returns the errors so far.
func (b *Binding[E]) Errors() []E { return b.errors }

// Add adds an error.
func (b *Binding[E]) Add(e E) {
	if b.request != nil {
		e = b.request.Reject(e)
	}
	b.errors = append(b.errors, e)
}

// Clear drops the errors.
func (b *Binding[E]) Clear() {
	if b.request != nil {
		b.request.Clear()
	}
	b.errors = nil
}
