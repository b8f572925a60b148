package mvc

import (
	"errors"
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/reflectx"
)

// RequestMappingHandlerAdapter is the [HandlerAdapter] that calls handler
// methods. An application has one without being given it. Pass one to [New] to
// list its parts in one place: they act as if passed in its position.
//
// A user's own adapter for [*HandlerMethod] can wrap the built-in behaviour by
// calling Handle on a zero RequestMappingHandlerAdapter.
type RequestMappingHandlerAdapter struct {
	ArgumentResolvers   []ArgumentResolver
	ReturnValueHandlers []ReturnValueHandler
	ResponseBodyAdvice  []ResponseBodyAdvice
}

// Supports reports whether handler is a [*HandlerMethod].
func (*RequestMappingHandlerAdapter) Supports(handler any) bool {
	_, ok := handler.(*HandlerMethod)
	return ok
}

// Handle binds the arguments of the method that the request is mapped to, calls
// it, and returns its result, which body advice has yet to see.
func (*RequestMappingHandlerAdapter) Handle(x *Exchange, handler any) (*Result, error) {
	f := frame.Of(x)
	if f.Handler == nil || f.Handler.Method == nil || handler != any(f.Handler.Method) {
		return nil, errors.New("mvc: RequestMappingHandlerAdapter was given a handler that is not the request's own method")
	}
	if err := f.Handler.Call(f); err != nil {
		return nil, err
	}
	return f.SharedResult(), nil
}

// withAdapterParts replaces each RequestMappingHandlerAdapter by its parts.
func withAdapterParts(components []*component.Component) []*component.Component {
	var all []*component.Component
	for _, c := range components {
		adapter, ok := component.As[*RequestMappingHandlerAdapter](c)
		if !ok {
			all = append(all, c)
			continue
		}
		all = slices.Concat(all,
			component.Parts(c, "ArgumentResolvers", adapter.ArgumentResolvers),
			component.Parts(c, "ReturnValueHandlers", adapter.ReturnValueHandlers),
			component.Parts(c, "ResponseBodyAdvice", adapter.ResponseBodyAdvice))
	}
	return all
}

// adapters is the chain of handler adapters: users', then the built-in ones.
type adapters struct {
	users []HandlerAdapter
}

// addMethod lets a user's adapter take over the call of a route's method.
func (a *adapters) addMethod(h *frame.Handler) {
	h.Call = h.Handle
	if handle := a.byUser(h.Method); handle != nil {
		h.Handle, h.Route.Adapted = handle, true
	}
}

// adapt returns the steps of any handler but a method, if an adapter supports it.
func (a *adapters) adapt(handler any) (frame.Steps, bool) {
	steps := frame.Steps{Handle: a.byUser(handler), Render: frame.Render}
	if steps.Handle == nil && !reflectx.IsNil(handler) {
		switch h := handler.(type) {
		case http.Handler:
			steps.Handle = plain(h)
		case func(http.ResponseWriter, *http.Request):
			steps.Handle = plain(http.HandlerFunc(h))
		}
	}
	steps.Handle = unlessUnmodified(handler, steps.Handle)
	return steps, steps.Handle != nil
}

func (a *adapters) byUser(handler any) frame.Step {
	for _, adapter := range a.users {
		if !adapter.Supports(handler) {
			continue
		}
		return func(f *frame.Frame) error {
			result, err := adapter.Handle(f.Exchange(), handler)
			if result != nil {
				f.CloseLater(result.Body)
			}
			if err = reflectx.ErrorOrNil(err); err == nil {
				f.Adopt(result, f.SuccessStatus(http.StatusOK), f.SuccessStatus(http.StatusNoContent))
			}
			return err
		}
	}
	return nil
}

// plain is the adapter for an http.Handler.
func plain(h http.Handler) frame.Step {
	return func(f *frame.Frame) error {
		f.AttachExchange()
		h.ServeHTTP(f.Response(), input.Request(f))
		f.Adopt(nil, http.StatusOK, http.StatusOK)
		return nil
	}
}
