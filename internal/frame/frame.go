package frame

import (
	"log/slog"
	"net/http"

	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/web"
)

// Frame is the state of one request.
//
// Frames are pooled, but never one that user code has seen: the Exchange, the
// Result and the writer all live inside the frame, and handing out any of them
// marks it as shared, which leaves it to the collector. So a request pays for
// one allocation if user code wants these things and for none if it does not.
type Frame struct {
	App *App
	// W and R are for the framework. User code gets Response and Request.
	W       http.ResponseWriter
	R       *http.Request
	Path    pattern.Path
	Handler *Handler // nil until the request is mapped
	Result  web.Result
	Err     error
	// Invalid is the field errors of the arguments that are being bound.
	Invalid []web.FieldError
	// Caught is the argument of the exception handler that is being called.
	Caught error
	// Entered counts the handler's interceptors that let the request pass.
	Entered int
	// Status is what has been sent, or 0.
	Status int
	// DefaultStatus is the status that user code sends by writing without one; 0 is 200.
	DefaultStatus int
	// Progress says whether Result is set.
	Progress Progress
	// Panicked and Unchanged say that Run has made a *web.PanicError, and
	// CheckPreconditions its ErrNotModified. Most failures are spared the search for them.
	Panicked, Unchanged bool
	// Verbose says that the logger takes DEBUG.
	Verbose bool
	// Abort says that the connection is to be broken, since the answer is cut short.
	Abort bool

	shared   bool
	Prepared bool // R is ready for user code
	exchange web.Exchange
	writer   writer
	accept   mediatype.Accept
	more     *Lazy // nil until the request needs it
	kit      *kit  // nil once the request is over
}

// Run runs a step and returns its panic as a *web.PanicError. If the step's
// answer was held back, it returns the reason for that.
func (f *Frame) Run(step Step) (err error) {
	returned := false
	defer func() {
		if !returned {
			err = f.Recovered(recover())
		}
		if f.more != nil && f.more.refused != nil {
			err = f.takeRefusal()
		}
	}()
	err = step(f)
	returned = true
	return err
}

// SetHandler records what the request is mapped to.
func (f *Frame) SetHandler(h *Handler) {
	f.Handler, f.Prepared = h, false
	f.R.Pattern = h.PatternText
	if f.Verbose {
		f.Debug("mapped", slog.String("pattern", h.PatternText), slog.String("handler", h.Name))
	}
	if f.more != nil && f.more.original != nil && f.more.diversion.Depth == 0 {
		f.more.original.Pattern = h.PatternText
	}
}

// Accept returns the request's Accept header.
func (f *Frame) Accept() mediatype.Accept {
	if f.accept == "" {
		f.accept = mediatype.AcceptOf(f.R.Header)
	}
	return f.accept
}
