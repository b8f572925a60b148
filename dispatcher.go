package mvc

import (
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/requestlog"
	"github.com/mvc/mvc/internal/step"
	"github.com/mvc/mvc/mapping"
)

// dispatcher is the front controller. Every request runs its one method, dispatch.
type dispatcher struct {
	app        *frame.App
	origins    *http.CrossOriginProtection
	mappings   []frame.Step // the last one always finds a handler or fails
	exceptions step.Exceptions
	renderer   step.Render
	// For the shortcut, which there is not if table is nil.
	table     *mapping.Table
	errorPath string
}

func (d *dispatcher) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var cuts pattern.Cuts
	var h *frame.Handler
	verbose := d.app.Verbose(r)
	if !verbose {
		if h = d.shortcut(r, &cuts); h != nil && h.Express != nil && h.Express(w, r) {
			return
		}
	}
	f := d.app.NewFrame(w, r)
	defer f.Release()
	if h != nil {
		f.Path.Adopt(r.URL.Path, &cuts)
		f.SetHandler(h)
		d.answer(f, d.dispatch)
		return
	}
	if verbose {
		requestlog.Request(f)
		defer requestlog.Response(f)
	}
	if d.enter(f) {
		d.serve(f)
	}
}

// enter takes the prefix off the path. A path without it is not this application's.
func (d *dispatcher) enter(f *frame.Frame) bool {
	if d.app.Prefix.Escaped == "" {
		return true
	}
	if !d.admit(f) {
		return false
	}
	inside := f.StripPrefix()
	if !inside {
		d.exceptions.AnswerPlainly(f, &NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path})
	}
	return inside
}

// serve answers the frame's request, whatever happens.
func (d *dispatcher) serve(f *frame.Frame) {
	if d.admit(f) {
		d.answer(f, d.dispatch)
	}
}

// answer runs step, answers its error or panic, and tells the interceptors.
func (d *dispatcher) answer(f *frame.Frame, step frame.Step) {
	defer mapping.AfterCompletion(f)
	if err := f.Run(step); err != nil && err != errUnmodified { //nolint:errorlint // it is never wrapped
		d.exceptions.Answer(f, err)
	}
}

// dispatch is the whole order of a request, up to its first error.
func (d *dispatcher) dispatch(f *frame.Frame) error {
	if f.Handler == nil && d.crossOrigin(f.R) {
		return errCrossOrigin()
	}
	for i := 0; f.Handler == nil; i++ {
		if err := d.mappings[i](f); err != nil {
			return err
		}
	}
	h := f.Handler
	if h.Timeout > 0 {
		f.SetTimeout(h.Timeout)
	}
	if pass, err := mapping.PreHandle(f); !pass {
		return err
	}
	f.Implied = h.Status
	if err := h.Handle(f); err != nil { // argresolve, the method, returnvalue
		return err
	}
	if h.Advise != nil {
		if err := h.Advise(f); err != nil {
			return err
		}
	}
	if err := mapping.PostHandle(f); err != nil {
		return err
	}
	return h.Render(f)
}
