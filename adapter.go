package mvc

import (
	"errors"
	"net/http"
	"slices"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/step"
	"github.com/mvc/mvc/returnvalue"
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
	f := plan.FrameOf(x)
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

// methodCompiler is the start-up half of RequestMappingHandlerAdapter.
type methodCompiler struct {
	arguments      *argresolve.Compiler
	calls          call.Compiler
	handlers       []ReturnValueHandler
	requestAdvice  []plan.Scoped[plan.RequestAdvice]
	responseAdvice []plan.Scoped[ResponseBodyAdvice]
	translator     ViewNameTranslator
	renderer       step.Render
	warnings       [][]any // of default views that do not exist
}

// compile joins the steps of one route's method or exception handler.
func (c *methodCompiler) compile(m *plan.Method) plan.Steps {
	arguments := c.arguments.Compile(m, func() plan.BodyHooks { return advice.Request(c.requestAdvice, m) })
	read, body := returnvalue.Compile(m, c.handlers, c.translator, arguments.TakesWriter)
	c.checkViews(m, body)
	checkStreamTags(m, body)
	steps := plan.Steps{Advise: advice.Response(c.responseAdvice, m)}
	if steps.Advise == nil && read != nil {
		read = returnvalue.Direct(m, read, func() plan.Direct { return c.renderer.Direct(m, body) })
	}
	steps.Handle = c.calls.Compile(m, arguments.Fill, read)
	var admit plan.Step
	if steps.Render, admit = c.renderer.Compile(m, body, steps.Advise != nil); admit != nil {
		handle := steps.Handle
		steps.Handle = func(f *plan.Frame) error {
			if err := admit(f); err != nil {
				return err
			}
			return handle(f)
		}
	}
	if body.MayStream {
		steps.Handle = cancelable(steps.Handle)
	}
	if r := m.Route; r != nil {
		if m.Page {
			steps.Handle = beforePage(steps.Handle)
		}
		r.BodyOptional = !arguments.NeedsBody && (arguments.TakesBody || r.Conditions.ConsumesInherited)
	}
	return steps
}

// cancelable gives a method that may return a stream a context that the stream can end.
func cancelable(handle plan.Step) plan.Step {
	return func(f *plan.Frame) error {
		f.Cancelable()
		return handle(f)
	}
}

func checkStreamTags(m *plan.Method, body plan.Body) {
	if m.Page && m.View != "" && body.Type != nil && body.MayStream {
		m.Report.Addf("it has a view tag, but returns a stream, which is sent as it is; remove the tag, or return a slice or a struct for the page")
	}
	if m.Route != nil && m.Route.Heartbeat > 0 && !body.MayStream {
		m.Report.Addf("it has a heartbeat tag, but returns no stream; return an iterator or a channel, or remove the tag")
	}
}

// compileAttribute compiles a model attribute, whose result goes into the model under name.
func (c *methodCompiler) compileAttribute(m *plan.Method, name string) plan.Step {
	arguments := c.arguments.Compile(m, func() plan.BodyHooks { return plan.BodyHooks{} })
	return c.calls.Compile(m, arguments.Fill, returnvalue.Attribute(m, name))
}

// adapters is the chain of handler adapters: users', then the built-in ones.
type adapters struct {
	users  []HandlerAdapter
	render plan.Step
}

// addMethod lets a user's adapter take over the call of a route's method.
func (a *adapters) addMethod(r *plan.Route) {
	r.Call = r.Handle
	if handle := a.byUser(r.Method); handle != nil {
		r.Handle, r.Adapted = handle, true
	}
}

// adapt returns the steps of any handler but a method, if an adapter supports it.
func (a *adapters) adapt(handler any) (plan.Steps, bool) {
	steps := plan.Steps{Handle: a.byUser(handler), Render: a.render}
	if steps.Handle == nil && !plan.IsNil(handler) {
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

func (a *adapters) byUser(handler any) plan.Step {
	for _, adapter := range a.users {
		if !adapter.Supports(handler) {
			continue
		}
		return func(f *plan.Frame) error {
			result, err := adapter.Handle(f.Exchange(), handler)
			if result != nil {
				f.CloseLater(result.Body)
			}
			if err = plan.Failure(err); err == nil {
				f.Adopt(result, f.SuccessStatus(http.StatusOK), f.SuccessStatus(http.StatusNoContent))
			}
			return err
		}
	}
	return nil
}

// plain is the adapter for an http.Handler.
func plain(h http.Handler) plan.Step {
	return func(f *plan.Frame) error {
		f.AttachExchange()
		h.ServeHTTP(f.Response(), f.Request())
		f.Adopt(nil, http.StatusOK, http.StatusOK)
		return nil
	}
}
