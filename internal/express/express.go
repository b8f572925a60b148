// Package express serves the simplest routes without a frame, which would cost
// them more than all else: those whose method takes nothing or a context,
// returns nothing, text or an error, and has no interceptor, advice or tag
// that acts on the request.
//
// It writes only the plain success. Anything else that comes of the call goes
// on in a frame, from where the dispatcher would have been by then.
package express

import (
	"cmp"
	"context"
	"io"
	"net/http"

	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/typedcall"
	"github.com/mvc/mvc/web"
)

type route struct {
	app     *plan.App
	handler *plan.Handler
	call    func(context.Context) (string, error)
	status  int
	// text is the Content-Type, or nil for a method that returns no text.
	text []string
	// finish runs a last step and answers its error.
	finish func(*plan.Frame, plan.Step)
}

// Compile returns the function that serves r, or nil if r needs a frame. The
// caller has seen that nothing but its method handles r. The function reports
// false, having done nothing, for a request that needs a frame after all.
func Compile(app *plan.App, r *plan.Route, finish func(*plan.Frame, plan.Step)) func(http.ResponseWriter, *http.Request) bool {
	m := r.Compiled
	if len(r.Interceptors) > 0 || r.Advise != nil || r.Timeout > 0 || r.Strict || r.Page || len(m.Arguments) > 0 && m.Arguments[0].Source != plan.FromRequest {
		return nil
	}
	e := &route{app: app, handler: &r.Handler, call: typedcall.Simple(m.Public.Method().Func, m.Receiver), finish: finish}
	switch result := m.Result; {
	case result.Type == nil:
		e.status = cmp.Or(r.Status, http.StatusNoContent)
	case result.Kind == plan.BodyResult && result.Text != nil && r.Status <= http.StatusAccepted:
		e.status, e.text = cmp.Or(r.Status, http.StatusOK), result.Text
	}
	if e.call == nil || e.status < http.StatusOK || e.status >= http.StatusMultipleChoices {
		return nil
	}
	return e.serve
}

func (e *route) serve(w http.ResponseWriter, r *http.Request) (served bool) {
	if e.text != nil && mediatype.AcceptOf(r.Header) != "*/*" {
		return false
	}
	sent := 0
	defer func() {
		if !served {
			served = true
			e.panicked(w, r, sent, recover())
		}
	}()
	r.Pattern = e.handler.PatternText
	text, err := e.call(r.Context())
	switch {
	case err != nil:
		served = true
		e.resume(w, r, text, err)
	case e.text == nil:
		w.WriteHeader(e.status)
	default:
		header := w.Header()
		if len(header) > 0 || len(text) > plan.SelfMeasured || r.Method == http.MethodHead {
			served = true
			e.resume(w, r, text, nil)
			break
		}
		header["Vary"], header["Content-Type"] = plan.OnlyAccept, e.text
		w.WriteHeader(e.status)
		sent = e.status
		_, _ = io.WriteString(w, text) // it fails only if the client has left
	}
	return true
}

// resume answers with what the method has returned.
func (e *route) resume(w http.ResponseWriter, r *http.Request, text string, err error) {
	f := e.frame(w, r)
	defer f.Release()
	e.finish(f, func(f *plan.Frame) error {
		if err := plan.Failure(err); err != nil {
			return err
		}
		result := web.Result{Status: e.status}
		if e.text != nil {
			result.Body = text
		}
		f.Decide(result)
		return e.handler.Render(f)
	})
}

// panicked answers a panic. It runs while that is on the stack, for the log to show.
func (e *route) panicked(w http.ResponseWriter, r *http.Request, sent int, value any) {
	f := e.frame(w, r)
	defer f.Release()
	f.Status = sent
	if err := f.Recovered(value); value != nil { // or the goroutine is ending
		e.finish(f, func(*plan.Frame) error { return err })
	}
}

func (e *route) frame(w http.ResponseWriter, r *http.Request) *plan.Frame {
	f := e.app.NewFrame(w, r)
	_ = f.Path.Parse(r.URL) // it has matched the route
	f.SetHandler(e.handler)
	f.Implied = e.handler.Status
	return f
}
