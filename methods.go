package mvc

import (
	"slices"

	"github.com/mvc/mvc/advice"
	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/step"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/returnvalue"
)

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

func (w *wiring) methodCompiler() *methodCompiler {
	arguments := argresolve.New(w.app.Limits, component.All[ArgumentResolver](w.components), w.components, w.exceptions.CarriesStatus)
	codec, _ := component.One[JSONCodec](w.components, "mvc.JSONCodec")
	arguments.Converters = slices.Concat(w.userConverters(), render.Converters(arguments.Default, codec))
	renderer := render.New(arguments.Converters, w.components, slices.Clone(w.RedirectHosts), w.Development)
	w.renderer = renderer
	translator, _ := component.One[ViewNameTranslator](w.components, "mvc.ViewNameTranslator")

	w.app.Forms, w.app.Renderer = arguments, renderer
	w.app.Backend = &backend{container: w.container, arguments: arguments, exceptions: w.exceptions}
	return &methodCompiler{
		arguments:      arguments,
		renderer:       renderer,
		translator:     translator,
		handlers:       component.All[ReturnValueHandler](w.components),
		requestAdvice:  slices.DeleteFunc(component.Scoped[plan.RequestAdvice](w.components), isNoRequestAdvice),
		responseAdvice: component.Scoped[ResponseBodyAdvice](w.components),
	}
}

func isNoRequestAdvice(a plan.Scoped[plan.RequestAdvice]) bool { return !isRequestAdvice(a.Value) }

func (w *wiring) userConverters() []*plan.Converter {
	var list []*plan.Converter
	for _, c := range w.components {
		converter, ok := component.As[MessageConverter](c)
		if !ok {
			continue
		}
		own := &plan.Converter{MessageConverter: converter, Foreign: true}
		for _, text := range converter.MediaTypes() {
			t, ok := mediatype.Parse(text)
			if !ok {
				c.Report.Addf("MediaTypes lists %q, which is not a media type; write one such as text/csv", text)
			}
			own.Types = append(own.Types, t)
		}
		if len(own.Types) == 0 {
			c.Report.Addf("MediaTypes lists nothing, so the converter is never used; list a type such as text/csv")
		}
		list = append(list, own)
	}
	return list
}
