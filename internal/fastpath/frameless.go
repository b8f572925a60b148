// Package fastpath serves the simplest routes without a frame, which would cost
// them more than all else: those whose method takes nothing or a context,
// returns nothing, text or JSON, perhaps with an error, and has no interceptor,
// advice or tag that acts on the request.
//
// It writes only the plain success. Anything else that comes of the call goes
// on in a frame, from where the dispatcher would have been by then.
package fastpath

import (
	"cmp"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Compiler compiles the routes of one application.
type Compiler struct {
	App *frame.App
	// Answer runs a request's last step, and answers its error.
	Answer func(*frame.Frame, frame.Step)

	pools map[reflect.Type]*pool // by signature
}

// Serve answers a request. It reports false, having done nothing, for one that needs a frame after all.
type Serve = func(http.ResponseWriter, *http.Request) bool

// route is what the kinds of route share.
type route struct {
	*Compiler
	handler     *frame.Handler
	status      int
	contentType []string // nil for a method that returns no body
}

// Compile returns the function that serves r, or nil if r needs a frame. The
// caller has seen that nothing but its method handles r.
func (c *Compiler) Compile(h *frame.Handler) Serve {
	r := h.Route
	m := r.Compiled
	if len(r.Interceptors) > 0 || h.Advise != nil || r.Timeout > 0 || r.Strict || r.Page || !takesOnlyContext(m) {
		return nil
	}
	e := route{Compiler: c, handler: h, status: cmp.Or(r.Status, http.StatusOK), contentType: m.Result.ContentType}
	switch result := m.Result; {
	case e.status < http.StatusOK || e.status > http.StatusNoContent:
		return nil
	case result.Type == nil:
		e.status = cmp.Or(r.Status, http.StatusNoContent)
		return e.simple(m)
	case result.Kind != plan.BodyResult || e.contentType == nil || e.status == http.StatusNoContent:
		return nil
	case result.Append == nil:
		return e.simple(m)
	default:
		return e.json(m)
	}
}

func takesOnlyContext(m *plan.Method) bool {
	args := m.Arguments
	return len(args) == 0 || len(args) == 1 && args[0].Source == plan.FromRequest && args[0].Type == contextType
}

// resume answers with what the method has returned: a body, which may be nil, or an error.
func (e *route) resume(w http.ResponseWriter, r *http.Request, body any, err error) {
	f := e.frame(w, r)
	defer f.Release()
	e.Answer(f, func(f *frame.Frame) error {
		if err := reflectx.ErrorOrNil(err); err != nil {
			return err
		}
		if reflectx.IsNil(body) {
			f.Decide(web.Result{Status: f.SuccessStatus(http.StatusNoContent)})
		} else {
			f.Decide(web.Result{Status: e.status, Body: body})
		}
		return e.handler.Render(f)
	})
}

// panicked answers a panic, after the status sent if that is not 0. It runs
// while the panic is on the stack, for the log to show.
func (e *route) panicked(w http.ResponseWriter, r *http.Request, sent int, value any) {
	f := e.frame(w, r)
	defer f.Release()
	f.Status = sent
	if err := f.Recovered(value); value != nil { // or the goroutine is ending
		e.Answer(f, func(*frame.Frame) error { return err })
	}
}

func (e *route) frame(w http.ResponseWriter, r *http.Request) *frame.Frame {
	f := e.App.NewFrame(w, r)
	_ = f.Path.Parse(r.URL) // it has matched the route
	f.SetHandler(e.handler)
	f.Implied = e.handler.Status
	return f
}
