package plan

import (
	"context"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"reflect"
	"time"

	"github.com/mvc/mvc/internal/mediatype"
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
	// Implied is the status that user code sends by writing without one; 0 is 200.
	Implied int
	// Decided says that Result is set.
	Decided bool
	// Panicked and Unchanged say that Run has made a *web.PanicError, and
	// CheckPreconditions its ErrNotModified. Most failures are spared the search for them.
	Panicked, Unchanged bool
	// Finishing says that the result of an exception handler may yet get its error's headers.
	Finishing bool
	// Verbose says that the logger takes DEBUG.
	Verbose bool
	// Abort says that the connection is to be broken, since the answer is cut short.
	Abort bool

	shared   bool
	prepared bool // R is ready for user code
	exchange web.Exchange
	writer   writer
	accept   mediatype.Accept
	more     *more // nil until the request needs it
	kit      *kit  // nil once the request is over
}

// more is the state that most requests do without.
type more struct {
	original *http.Request // before SetContext or Divert
	body     body
	memos    []*Memo
	closers  []io.Closer
	writeErr error // the first that user code got from its writer

	began          time.Time // if Verbose
	cancel         context.CancelCauseFunc
	timers         []context.CancelFunc
	failedRedirect error
	diversion      Diversion
	stateful       bool // the session or the flash has been asked for
	exiting        bool // user code has called runtime.Goexit
	refused        *refusal
	locale         locale
	model          web.Model
	bound          *Bound
	uploads        *uploads
	forms          []*multipart.Form // of diverted requests
}

func (f *Frame) extra() *more {
	if f.more == nil {
		f.more = f.takeMore()
	}
	return f.more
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
	f.Handler, f.prepared = h, false
	f.R.Pattern = h.PatternText
	if f.Verbose {
		f.Debug("mapped", slog.String("pattern", h.PatternText), slog.String("handler", h.Name))
	}
	if f.more != nil && f.more.original != nil && f.more.diversion.Depth == 0 {
		f.more.original.Pattern = h.PatternText
	}
}

// Decide sets the result.
func (f *Frame) Decide(r web.Result) { f.Result, f.Decided = r, true }

// Adopt sets the result from one that user code made. Without a status it gets
// that of its problem or redirect, else status. A nil r is an answer that was
// written, or else an empty one.
func (f *Frame) Adopt(r *web.Result, status, emptyStatus int) {
	if r == nil {
		r = &web.Result{Status: emptyStatus}
	}
	result := &f.Result
	if *result, f.Decided = *r, true; result.Status == 0 {
		result.Status = f.statusOf(result, status)
	}
	if f.Status != 0 {
		result.Status, result.Written = f.Status, true
	}
	if result.Header != nil {
		result.Header = Canonical(result.Header)
	}
	if result.ViewName != "" || result.View != nil {
		f.PreparePage(result)
	}
	f.CloseLater(result.Body)
}

func (f *Frame) statusOf(r *web.Result, fallback int) int {
	if _, usual := RedirectOf(r); usual != 0 {
		switch {
		case f.Err == nil:
			return f.SuccessStatus(usual)
		case fallback/100 != 3: // an exception handler's tag is for its other answers
			return usual
		}
	}
	if p := ProblemIn(r.Body); p != nil && (p.Status != 0 || f.Err == nil && fallback < http.StatusBadRequest) {
		return p.ResponseStatus()
	}
	return fallback
}

// SuccessStatus returns the status tag of the request's route, else fallback.
func (f *Frame) SuccessStatus(fallback int) int {
	if f.Handler != nil && f.Handler.Status != 0 {
		return f.Handler.Status
	}
	return fallback
}

// Accept returns the request's Accept header.
func (f *Frame) Accept() mediatype.Accept {
	if f.accept == "" {
		f.accept = mediatype.AcceptOf(f.R.Header)
	}
	return f.accept
}

// Memo is a value that is computed once in a request.
type Memo struct {
	key     any
	Value   any
	Err     error
	Started bool
	Done    bool
}

// Memo returns the request's memo for key, which must be comparable.
func (f *Frame) Memo(key any) *Memo {
	m := f.extra()
	for _, memo := range m.memos {
		if memo.key == key {
			return memo
		}
	}
	memo := &Memo{key: key}
	m.memos = append(m.memos, memo)
	return memo
}

// IsNil reports whether v is nil or holds a nil pointer.
func IsNil(v any) bool {
	if v == nil {
		return true
	}
	value := reflect.ValueOf(v)
	return value.Kind() == reflect.Pointer && value.IsNil()
}

// Failure returns err, or nil if err holds a nil of its own type.
func Failure(err error) error {
	if err == nil {
		return nil
	}
	switch v := reflect.ValueOf(err); v.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Func:
		if v.IsNil() {
			return nil
		}
	}
	return err
}
