package web

import (
	"reflect"

	"github.com/mvc/mvc/internal/opaque"
)

// HandlerMethod is a method as one route or exception handler declares it.
type HandlerMethod opaque.Method

// Name returns the names of the component's type and the method: Users.Show.
func (m *HandlerMethod) Name() string { return (*opaque.Method)(m).Name() }

// Method returns the method. Its first parameter is the receiver.
func (m *HandlerMethod) Method() reflect.Method { return (*opaque.Method)(m).Method() }

// Tag returns the value of a tag of the route, else of its controller, else "".
func (m *HandlerMethod) Tag(key string) string { return (*opaque.Method)(m).Tags().Get(key) }

// Parameter is one parameter of a handler method.
type Parameter struct {
	Method *HandlerMethod
	// Index counts from 0, without the receiver.
	Index int
	Type  reflect.Type
}
