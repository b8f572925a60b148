package call

import (
	"cmp"
	"context"
	"net/http"
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// This file is the frameless call, the fast path of the simplest routes, to which
// a frame would cost more than all else. Their method takes nothing or a context,
// and returns nothing, text or JSON, perhaps with an error.
//
// Only a plain success is sent from here. After any other outcome of the call, the
// request gets a frame and joins the general path at its result or its error.

var (
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
)

// Frameless returns the function that serves h's route without a frame, or nil
// if the route needs one. out writes its results, and may be nil. All of the
// route's features must have been noted.
func (c *Compiler) Frameless(app *frame.App, h *frame.Handler, out *frame.FramelessWriter) func(http.ResponseWriter, *http.Request) bool {
	m := h.Route.Compiled
	if out == nil || !h.Allows(plan.FramelessCall) || !takesOnlyContext(m) {
		return nil
	}
	route := &framelessRoute{app: app, handler: h, out: out, status: cmp.Or(h.Status, http.StatusOK)}
	switch result := m.Result; {
	case route.status > http.StatusNoContent:
		return nil
	case result.Type == nil:
		route.status = cmp.Or(h.Status, http.StatusNoContent)
		return route.serveEmpty(m)
	case result.Kind != plan.BodyResult || route.status == http.StatusNoContent:
		return nil
	case result.Type == reflect.TypeFor[string]():
		return route.serveText(m)
	default:
		return route.serveJSON(m, c.signatureOf(m.Type()))
	}
}

func takesOnlyContext(m *plan.Method) bool {
	switch args := m.Arguments; len(args) {
	case 0:
		return true
	case 1:
		return args[0].Source == plan.FromRequest && args[0].Type == contextType
	default:
		return false
	}
}

// framelessRoute is a route that takes the frameless call.
type framelessRoute struct {
	app     *frame.App
	handler *frame.Handler
	out     *frame.FramelessWriter
	status  int // of a success
}

// serveEmpty serves a method that returns nothing, or only an error.
func (fr *framelessRoute) serveEmpty(m *plan.Method) func(http.ResponseWriter, *http.Request) bool {
	call := typedcall.Frameless(m.Public.Method().Func, m.Receiver)
	if call == nil {
		return nil
	}
	// Copies in the closure spare a request two cache misses when there are many routes.
	pattern, status, write := fr.handler.PatternText, fr.status, fr.out.WriteEmpty
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		defer func() {
			if !served {
				served = true
				fr.recovered(w, r, nil, recover())
			}
		}()
		r.Pattern = pattern
		if _, err := call(r.Context()); err != nil {
			served = true // a panic from here on is the frame's to handle
			fr.resume(w, r, nil, err)
			return true
		}
		write(w, status)
		return true
	}
}

var textResponses = sync.Pool{New: func() any { return new(frame.FramelessResponse) }}

// serveText serves a method that returns a string.
func (fr *framelessRoute) serveText(m *plan.Method) func(http.ResponseWriter, *http.Request) bool {
	call := typedcall.Frameless(m.Public.Method().Func, m.Receiver)
	if call == nil {
		return nil
	}
	pattern, status, out := fr.handler.PatternText, fr.status, fr.out
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		if !out.Accepts(r) {
			return false
		}
		var response *frame.FramelessResponse
		defer func() {
			if !served {
				served = true
				fr.recovered(w, r, response, recover())
			}
		}()
		r.Pattern = pattern
		text, err := call(r.Context())
		header := w.Header()
		if err != nil || describesBody(header) {
			served = true // a panic from here on is the frame's to handle
			fr.resume(w, r, text, err)
			return true
		}
		response = textResponses.Get().(*frame.FramelessResponse)
		out.WriteText(response, w, header, status, text)
		response.Status = 0
		textResponses.Put(response)
		return true
	}
}

// serveJSON serves a method whose result the built-in JSON converter writes.
func (fr *framelessRoute) serveJSON(m *plan.Method, s *signature) func(http.ResponseWriter, *http.Request) bool {
	t := m.Type()
	if t.NumOut() == 2 && t.Out(1) != errorType {
		return nil
	}
	call := s.Bind(m.Public.Method().Func, m.Receiver)
	if call == nil {
		return nil
	}
	pattern, status, out := fr.handler.PatternText, fr.status, fr.out
	returnsPointer := t.Out(0).Kind() == reflect.Pointer
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		if !out.Accepts(r) {
			return false
		}
		var response *frame.FramelessResponse
		defer func() {
			if !served {
				served = true
				fr.recovered(w, r, response, recover())
			}
		}()
		r.Pattern = pattern
		mem, ok := s.frameless.Get().(*framelessMemory)
		if !ok {
			mem = s.newFramelessMemory()
		}
		if mem.ctx != nil {
			*mem.ctx = r.Context()
		}
		call(&mem.Memory)

		header := w.Header()
		failed := mem.err != nil && *mem.err != nil
		if failed || describesBody(header) || (returnsPointer && mem.result.IsNil()) {
			served = true // a panic from here on is the frame's to handle
			body, err := mem.outcome()
			s.recycle(mem)
			fr.resume(w, r, body, err)
			return true
		}
		response = &mem.response
		err := out.WriteJSON(response, w, header, status, mem.result)
		s.recycle(mem)
		if err != nil {
			served = true
			fr.resume(w, r, nil, err)
		}
		return true
	}
}

// describesBody reports whether a filter has given the response a type or a length,
// which only the general path takes into account.
func describesBody(header http.Header) bool {
	if len(header) == 0 {
		return false
	}
	_, hasLength := header["Content-Length"]
	return hasLength || len(header["Content-Type"]) > 0
}

// resume joins the general path with what the method has returned: a body, which
// may be nil, or an error.
func (fr *framelessRoute) resume(w http.ResponseWriter, r *http.Request, body any, err error) {
	f := fr.newFrame(w, r)
	defer f.Release()
	fr.app.Dispatcher.Respond(f, func(f *frame.Frame) error {
		if reflectx.ErrorOrNil(err) != nil {
			return err
		}
		if reflectx.IsNil(body) {
			f.SetResult(web.Result{Status: f.Handler.SuccessStatus(http.StatusNoContent)})
		} else {
			f.SetResult(web.Result{Status: fr.status, Body: body})
		}
		return fr.handler.Render(f)
	})
}

// recovered joins the general path with what recover returned. response is nil
// if writing has not begun. It runs while the panic is on the stack, for the log to show.
func (fr *framelessRoute) recovered(w http.ResponseWriter, r *http.Request, response *frame.FramelessResponse, value any) {
	f := fr.newFrame(w, r)
	defer f.Release()
	if response != nil {
		f.Status = response.Status
	}
	err := f.Recovered(value)
	if value == nil {
		return // it is runtime.Goexit, after which no response can be sent
	}
	fr.app.Dispatcher.Respond(f, func(*frame.Frame) error { return err })
}

// newFrame returns a frame as the general path would have it when the method is called.
func (fr *framelessRoute) newFrame(w http.ResponseWriter, r *http.Request) *frame.Frame {
	f := fr.app.NewFrame(w, r)
	if fr.app.Prefix.Escaped != "" {
		f.StripPrefix()
	}
	_ = f.Path.Parse(f.R.URL) // it has matched the route
	f.SetHandler(fr.handler)
	f.DefaultStatus = fr.handler.Status
	return f
}

// framelessMemory is the memory of one call, and of its response.
type framelessMemory struct {
	typedcall.Memory
	ctx      *context.Context // nil if the method takes none
	result   reflect.Value
	err      *error // nil if it returns none
	response frame.FramelessResponse
}

func (s *signature) newFramelessMemory() *framelessMemory {
	mem := &framelessMemory{Memory: s.NewMemory()}
	mem.result = mem.Value.Field(s.in)
	if s.in == 1 {
		mem.ctx, _ = reflect.TypeAssert[*context.Context](mem.Value.Field(0).Addr())
	}
	if s.out == 2 {
		mem.err, _ = reflect.TypeAssert[*error](mem.Value.Field(s.in + 1).Addr())
	}
	return mem
}

// outcome returns a copy of the method's result, or its error.
func (mem *framelessMemory) outcome() (any, error) {
	if mem.err != nil && reflectx.ErrorOrNil(*mem.err) != nil {
		return nil, *mem.err
	}
	return mem.result.Interface(), nil
}

// recycle clears mem, and puts it back in its pool.
func (s *signature) recycle(mem *framelessMemory) {
	mem.Value.SetZero()
	mem.response.Status = 0
	if cap(mem.response.Buffer) > frame.MaxBuffer {
		mem.response.Buffer = nil
	}
	s.frameless.Put(mem)
}
