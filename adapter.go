package mvc

import (
	"errors"
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/roles"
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

	// The rest is set only in the application's own adapter, which New makes from
	// the components. That one compiles each method into the steps that a request runs.
	app            *frame.App
	arguments      *argresolve.Compiler
	calls          call.Compiler
	renderer       wiring.Renderer
	translator     ViewNameTranslator // nil for the default
	requestAdvice  []plan.Scoped[plan.RequestAdvice]
	responseAdvice []plan.Scoped[ResponseBodyAdvice]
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

// withAdapterParts replaces each RequestMappingHandlerAdapter by its parts, and each Scoped by its resolver.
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
	return withScopedResolvers(all)
}

// newAdapter returns an application's own adapter.
func newAdapter(app *frame.App, components []*component.Component, arguments *argresolve.Compiler, renderer wiring.Renderer) *RequestMappingHandlerAdapter {
	app.HasScoped = arguments.HasScoped()
	translator, _ := component.One[ViewNameTranslator](components, "mvc.ViewNameTranslator")
	// Other roles have a method named Supports too.
	requestAdvice := slices.DeleteFunc(component.Scoped[plan.RequestAdvice](components), func(a plan.Scoped[plan.RequestAdvice]) bool {
		return !roles.IsRequestAdvice(a.Value)
	})
	return &RequestMappingHandlerAdapter{
		ReturnValueHandlers: component.All[ReturnValueHandler](components),

		app:            app,
		arguments:      arguments,
		renderer:       renderer,
		translator:     translator,
		requestAdvice:  requestAdvice,
		responseAdvice: component.Scoped[ResponseBodyAdvice](components),
	}
}

// compileRoute gives h, the handler of a controller's route, its steps. users
// are the application's own adapters, of which one may take over the call.
func (a *RequestMappingHandlerAdapter) compileRoute(h *frame.Handler, users userAdapters) {
	r := h.Route
	r.Compiled = &plan.Method{
		Public:   r.Method,
		Receiver: reflect.ValueOf(r.Target),
		Report:   r.Report,
		Route:    r,
		Status:   r.Status,
		Produces: r.Conditions.Produces.Types,
		Page:     r.Page,
		View:     r.Builtin.Get("view"),
	}
	steps, frameless := a.compileMethod(r.Compiled)
	h.Steps = steps
	if h.Advise != nil {
		h.Use(plan.HasResponseAdvice)
	}
	if r.Page {
		h.Wrap(plan.IsPage, beforePage(h.Handle))
	}
	h.Call = h.Handle
	if handle := users.step(r.Method); handle != nil {
		h.Wrap(plan.HasUserAdapter, handle)
	}
	if source, ok := r.LastModifier.(plan.LastModifier); ok {
		h.Wrap(plan.HasLastModified, mapping.UnlessUnmodified(source, h.Handle))
	}
	h.Frameless = a.calls.Frameless(a.app, h, frameless)
}

// compileExceptionHandler returns the steps of an exception handler method.
func (a *RequestMappingHandlerAdapter) compileExceptionHandler(m *plan.Method) frame.Steps {
	steps, _ := a.compileMethod(m)
	return steps
}

// compileAttribute returns the step of a model attribute, whose result goes into the model under name.
func (a *RequestMappingHandlerAdapter) compileAttribute(m *plan.Method, name string) frame.Step {
	arguments := a.arguments.Compile(m, func() frame.BodyHooks { return frame.BodyHooks{} })
	return a.calls.Compile(m, arguments.Fill, returnvalue.Attribute(m, name))
}

// compileMethod asks each step for its part of a method's plan, and joins the
// parts. It also returns the writer for a frameless call, which may be nil.
func (a *RequestMappingHandlerAdapter) compileMethod(m *plan.Method) (frame.Steps, *frame.FramelessWriter) {
	arguments := a.arguments.Compile(m, func() frame.BodyHooks { return advice.Request(a.requestAdvice, m) })
	if r := m.Route; r != nil {
		r.BodyOptional = !arguments.NeedsBody && (arguments.TakesBody || r.Conditions.ConsumesInherited)
	}
	read, body := returnvalue.Compile(m, a.app.Types, a.ReturnValueHandlers, a.translator, arguments.TakesWriter)
	a.checkViews(m, body)
	checkStreamTags(m, body)
	advise := advice.Response(a.responseAdvice, m)
	output := a.renderer.Compile(m, body, advise != nil)
	if advise == nil && read != nil {
		read = returnvalue.Direct(m, read, output.Direct)
	}

	handle := a.calls.Compile(m, arguments.Fill, read)
	if output.CheckAccept != nil {
		handle = after(output.CheckAccept, handle)
	}
	if body.MayStream {
		handle = after(makeCancelable, handle)
	}
	return frame.Steps{Handle: handle, Advise: advise, Render: output.Render, Vary: output.Vary}, output.Frameless
}

// after returns the step that runs first and then, unless that fails, second.
func after(first, second frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		if err := first(f); err != nil {
			return err
		}
		return second(f)
	}
}

// makeCancelable gives a method that may return a stream a context that ends with the stream.
func makeCancelable(f *frame.Frame) error {
	f.Cancelable()
	return nil
}

// beforePage returns handle, preceded by what every page needs: its flash is
// delivered, and the model attributes run.
func beforePage(handle frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		f.App.Sessions.Deliver(f)
		if err := f.App.Attributes.Run(f); err != nil {
			return err
		}
		if f.Status != 0 { // a model attribute has written the response
			f.AdoptResult(nil, 0, 0)
			return nil
		}
		return handle(f)
	}
}

// checkViews reports a view tag that nothing can serve, and warns of a default
// view that is missing. That is only a warning: the method may always fail,
// write its own response, or have an interceptor name the view.
func (a *RequestMappingHandlerAdapter) checkViews(m *plan.Method, body plan.Body) {
	switch {
	case m.View != "" && !m.Page && !returnvalue.NamesView(m):
		m.Report.Addf("it has a view tag, but its results are bodies; embed mvc.Controller or mvc.ControllerAdvice, or remove the tag")
	case m.View != "":
		a.renderer.CheckView(m.View, m.Report)
	case m.Route == nil && body.Dot != nil:
		m.Report.Addf("its result is the data of a page, but it has no view; add a view tag, or embed mvc.RestControllerAdvice to send it as the body")
	case m.Route != nil && a.translator == nil && returnvalue.ShowsDefaultView(m, body):
		if name := returnvalue.DefaultView(m.Route.Pattern); a.renderer.LacksView(name) {
			m.Report.Warnf("its default view %q does not exist; add the template %[1]s.html, or name another in a view tag", name)
		}
	}
}

// checkStreamTags reports a tag that needs a stream, or one that a stream ignores.
func checkStreamTags(m *plan.Method, body plan.Body) {
	if m.Page && m.View != "" && body.Type != nil && body.MayStream {
		m.Report.Addf("it has a view tag, but returns a stream, which is sent as it is; remove the tag, or return a slice or a struct for the page")
	}
	if m.Route != nil && m.Route.Heartbeat > 0 && !body.MayStream {
		m.Report.Addf("it has a heartbeat tag, but returns no stream; return an iterator or a channel, or remove the tag")
	}
}

// userAdapters are the application's own handler adapters, in order. They are
// asked before the built-in ones.
type userAdapters []HandlerAdapter

// step returns the Handle step by the first adapter that supports handler, or nil.
func (adapters userAdapters) step(handler any) frame.Step {
	i := slices.IndexFunc(adapters, func(a HandlerAdapter) bool { return a.Supports(handler) })
	if i < 0 {
		return nil
	}
	adapter := adapters[i]
	return func(f *frame.Frame) error {
		result, err := adapter.Handle(f.Exchange(), handler)
		if result != nil {
			f.CloseLater(result.Body)
		}
		if reflectx.ErrorOrNil(err) != nil {
			return err
		}
		f.AdoptResult(result, f.Handler.SuccessStatus(http.StatusOK), f.Handler.SuccessStatus(http.StatusNoContent))
		return nil
	}
}

// adapt returns the steps of a handler that is not a controller's method, and
// whether a user's adapter or the one for http.Handler supports it.
func (adapters userAdapters) adapt(handler any) (frame.Steps, bool) {
	handle := adapters.step(handler)
	if handle == nil && !reflectx.IsNil(handler) {
		switch h := handler.(type) {
		case http.Handler:
			handle = adaptHTTP(h)
		case func(http.ResponseWriter, *http.Request):
			handle = adaptHTTP(http.HandlerFunc(h))
		}
	}
	if source, ok := handler.(plan.LastModifier); ok && handle != nil {
		handle = mapping.UnlessUnmodified(source, handle)
	}
	return frame.Steps{Handle: handle, Render: frame.Render}, handle != nil
}

// adaptHTTP returns the Handle step of an http.Handler.
func adaptHTTP(h http.Handler) frame.Step {
	return func(f *frame.Frame) error {
		frame.AttachExchange(f)
		h.ServeHTTP(f.Response(), input.Request(f))
		f.AdoptResult(nil, http.StatusOK, http.StatusOK)
		return nil
	}
}
