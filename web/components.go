package web

import (
	"net/http"
	"reflect"
)

// Filter is net/http middleware around the whole dispatcher; the first is the
// outermost. Any function that converts to it is a filter. When next returns,
// the request that it was given has its Pattern set, even if a later filter replaced it.
//
// That holds even if a later filter gave up waiting, as http.TimeoutHandler does. The Pattern
// is lost only if later filters pass on both a context that does not derive from the request's
// and a writer without Unwrap. A handler around the application gets it too, unless the first
// filter passes on both another request and such a writer. Make that handler a filter then.
//
// The response's header is its own, so a filter may change it in any way, even a slice in
// place.
type Filter = func(next http.Handler) http.Handler

// HandlerMapping finds the handler of a request. Users' mappings are asked in
// order, before the routes.
type HandlerMapping interface {
	// Match returns nil to pass the request on. An error ends the search.
	Match(x *Exchange) (*Match, error)
}

// Match is what a [HandlerMapping] found.
//
// A Handler that no adapter supports is a logged 500. Pattern and PathValues are what the
// request and the [Exchange] report. The scope and order tags of Interceptors are not read.
type Match struct {
	// Handler is an http.Handler, or anything that a [HandlerAdapter] supports.
	Handler any
	// Pattern names the match in logs and metrics.
	Pattern    string
	PathValues map[string]string
	// Interceptors are this mapping's own. They run inside the application's.
	Interceptors []any
}

// HandlerAdapter calls a kind of handler. Users' adapters are asked in order,
// before the built-in ones for [*HandlerMethod] and http.Handler.
//
// To wrap the call of handler methods, support *HandlerMethod and call Handle on a zero
// mvc.RequestMappingHandlerAdapter.
type HandlerAdapter interface {
	// Supports is asked at start-up for routes, and on each request for the
	// handlers of users' mappings.
	Supports(handler any) bool
	// Handle calls the handler. A nil result means that it has written the
	// response itself; if it has not, the response is 204.
	Handle(x *Exchange, handler any) (*Result, error)
}

// ArgumentResolver supplies parameters of handler methods. Users' resolvers
// are asked before the built-in ones, and run before any input is bound.
type ArgumentResolver interface {
	// SupportsParameter is asked once for each parameter, at start-up.
	SupportsParameter(p Parameter) bool
	// ResolveArgument returns a value assignable to p.Type, or nil for its zero value.
	ResolveArgument(x *Exchange, p Parameter) (any, error)
}

// ReturnValueHandler turns what a handler method returned into a [Result].
// Users' handlers are asked before the built-in ones.
type ReturnValueHandler interface {
	// SupportsReturnValue is asked once for each method and type: at start-up,
	// or for a method that returns an interface when it first returns the type.
	SupportsReturnValue(m *HandlerMethod, t reflect.Type) bool
	// HandleReturnValue is called if the method returned no error. A nil result
	// means that it has written the response itself; if it has not, the response
	// is 204.
	HandleReturnValue(x *Exchange, value any) (*Result, error)
}

// RequestBodyAdvice sees the bodies that [Body] parameters take. A component
// needs Supports and at least one of the other two methods.
//
// Several run in order, and an error from one fails the request. Advice sees a
// [MergePatch] too: AfterBodyRead gets a pointer to it, and its MarshalJSON gives the
// text. AfterBodyRead is not called if a value did not convert. Advice sees neither a
// form nor a body that a handler reads itself.
type RequestBodyAdvice interface {
	// Supports is asked once for each method that takes a body, at start-up.
	Supports(m *HandlerMethod) bool
	// BeforeBodyRead gets the body as it was sent, even an empty one, and
	// returns what is to be read in its place.
	BeforeBodyRead(x *Exchange, body []byte) ([]byte, error)
	// AfterBodyRead gets a pointer to the value that was read, before it is
	// validated. It is not called without a body.
	AfterBodyRead(x *Exchange, value any) error
}

// ResponseBodyAdvice sees the bodies of routes and exception handler methods,
// but not problems, bytes, readers, files, streams, pages or 204.
type ResponseBodyAdvice interface {
	// Supports is asked once for each method, at start-up.
	Supports(m *HandlerMethod) bool
	// BeforeBodyWrite returns the body to write. It runs before the converter
	// is chosen, so it may change the type. Nil writes nothing.
	BeforeBodyWrite(x *Exchange, body any) (any, error)
}

// ExceptionResolver turns errors into responses. Users' resolvers are asked in
// order, before exception handler methods.
type ExceptionResolver interface {
	// ResolveException returns nil to pass the error on.
	ResolveException(x *Exchange, err error) *Result
}
