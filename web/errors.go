package web

import (
	"errors"
	"fmt"
	"net/http"
)

// ErrDecline is what an exception handler method returns to pass the error on to
// the next method, and then to the next resolver.
var ErrDecline = errors.New("mvc: the exception handler declined")

// PanicError is a panic as exception handlers and interceptors see it. It does
// not unwrap, so a panic is a 500 whatever its value.
type PanicError struct {
	// Value is what was passed to panic.
	Value any
	// Stack is the stack of the goroutine at the panic.
	Stack []byte
}

// Error returns the panic's value as text.
func (e *PanicError) Error() string { return fmt.Sprintf("panic: %v", e.Value) }

// NoHandlerError is the error of a request that nothing is mapped to. It
// reaches resolvers and advice only with Config.ErrorIfNoHandlerFound.
type NoHandlerError struct {
	Method, Path string
}

// Error names the request, or the beginning of a very long one.
func (e *NoHandlerError) Error() string {
	return fmt.Sprintf("no handler for %.64s %.1024q", e.Method, e.Path)
}

// ResponseStatus returns 404.
func (e *NoHandlerError) ResponseStatus() int { return http.StatusNotFound }
