package frame

import (
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/plan"
)

// Step is one part of a request's work. It fills the frame in place.
type Step func(*Frame) error

// Steps is a compiled handler.
type Steps struct {
	Handle Step // binds the arguments, calls the handler and sets the result
	Advise Step // nil without body advice
	Render Step
}

// Handler is what a request is mapped to: an endpoint, and the steps that were
// compiled for it.
type Handler struct {
	*plan.Endpoint
	Steps
	// Route is the route whose endpoint this is, or nil.
	Route *plan.Route
	// Call is the built-in Handle step of a controller's method. Handle differs
	// from it when a user's adapter calls the method.
	Call Step
	// Express, unless nil, tries to serve a request without a frame.
	Express func(http.ResponseWriter, *http.Request) bool
}

// Render is the Render step of a handler that has no method, and so no tags that
// choose how its result is written.
func Render(f *Frame) error { return f.App.Renderer.Render(f) }

// Direct answers with a status and what a method returned, without a Result. It
// reports false if it has left that to the usual steps.
type Direct func(f *Frame, status int, v reflect.Value) (bool, error)

// BodyHooks are the request body advice of one method. Either may be nil.
type BodyHooks struct {
	Before func(f *Frame, body []byte) ([]byte, error)
	After  func(f *Frame, value any) error
}
