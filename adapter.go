package mvc

import (
	"errors"
	"net/http"
	"slices"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/mapping"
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
	steps.Handle = mapping.UnlessUnmodified(handler, steps.Handle)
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

// methodCompiler is the start-up half of RequestMappingHandlerAdapter.
type methodCompiler struct {
	arguments      *argresolve.Compiler
	calls          call.Compiler
	handlers       []ReturnValueHandler
	requestAdvice  []plan.Scoped[plan.RequestAdvice]
	responseAdvice []plan.Scoped[ResponseBodyAdvice]
	translator     ViewNameTranslator
	renderer       wiring.Renderer
	warnings       [][]any // of default views that do not exist
}

// compile joins the steps of one route's method or exception handler.
func (c *methodCompiler) compile(m *plan.Method) frame.Steps {
	arguments := c.arguments.Compile(m, func() frame.BodyHooks { return advice.Request(c.requestAdvice, m) })
	read, body := returnvalue.Compile(m, c.handlers, c.translator, arguments.TakesWriter)
	c.checkViews(m, body)
	checkStreamTags(m, body)
	steps := frame.Steps{Advise: advice.Response(c.responseAdvice, m)}
	if steps.Advise == nil && read != nil {
		read = returnvalue.Direct(m, read, func() frame.Direct { return c.renderer.Direct(m, body) })
	}
	steps.Handle = c.calls.Compile(m, arguments.Fill, read)
	var admit frame.Step
	if steps.Render, admit = c.renderer.Compile(m, body, steps.Advise != nil); admit != nil {
		handle := steps.Handle
		steps.Handle = func(f *frame.Frame) error {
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
func cancelable(handle frame.Step) frame.Step {
	return func(f *frame.Frame) error {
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
func (c *methodCompiler) compileAttribute(m *plan.Method, name string) frame.Step {
	arguments := c.arguments.Compile(m, func() frame.BodyHooks { return frame.BodyHooks{} })
	return c.calls.Compile(m, arguments.Fill, returnvalue.Attribute(m, name))
}

// beforePage puts what every page handler needs before one.
func beforePage(handle frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		f.App.Sessions.Deliver(f)
		if err := f.App.Attributes.Run(f); err != nil {
			return err
		}
		if f.Status != 0 { // an attribute has answered
			f.Adopt(nil, 0, 0)
			return nil
		}
		return handle(f)
	}
}

// checkViews reports a view tag that nothing can serve, and notes a default
// view that is missing. That is only a warning: the method may always fail,
// write its own answer, or have an interceptor name the view.
func (c *methodCompiler) checkViews(m *plan.Method, body plan.Body) {
	switch {
	case m.View != "" && !m.Page && !returnvalue.NamesView(m):
		m.Report.Addf("it has a view tag, but its results are bodies; embed mvc.Controller or mvc.ControllerAdvice, or remove the tag")
	case m.View != "":
		c.renderer.CheckView(m.View, m.Report)
	case m.Route == nil && body.Dot != nil:
		m.Report.Addf("its result is the data of a page, but it has no view; add a view tag, or embed mvc.RestControllerAdvice to send it as the body")
	case m.Route != nil && c.translator == nil && returnvalue.ShowsDefaultView(m, body):
		if name := returnvalue.DefaultView(m.Route.Pattern); c.renderer.Lacks(name) {
			c.warnings = append(c.warnings, []any{"handler", m.Route.Site.String(), "view", name})
		}
	}
}
