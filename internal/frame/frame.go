package frame

import (
	"net/http"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/web"
)

// Frame is the state of one request.
//
// Frames are pooled, but never one that user code has seen. The Exchange, the
// Result and the writer all live inside the frame, and handing out any of them
// marks it as shared, which leaves it to the garbage collector. So a request costs
// one allocation if user code wants any of these, and none if it does not. Its size
// is much of that cost, so what few requests need belongs in Lazy.
type Frame struct {
	App *App
	// W and R are for the framework. User code gets Response and input.Request instead.
	W http.ResponseWriter
	R *http.Request
	// Filtered is what the filters share with the dispatcher, or nil.
	Filtered *Filtered
	// UserRequest is what input.Request has prepared for user code: R itself, or a
	// copy once the response has begun. It is cleared when the handler changes,
	// since the path values and the body's limit do too.
	UserRequest *http.Request
	// Path is R's path, split into decoded segments.
	Path pattern.Path
	// Handler is nil until the request is mapped.
	Handler *Handler
	// Entered counts the handler's interceptors, from the first, that have let the
	// request pass. Only those get PostHandle and AfterCompletion.
	Entered int
	// FieldErrors collects the field errors while a method's arguments are bound.
	FieldErrors []web.FieldError

	// Result is what is to be rendered, once Progress is Ready.
	Result web.Result
	// Err is the error that the request failed with. It stays set after it is resolved.
	Err error
	// Caught is the argument of the exception handler that is being called: Err,
	// or an error that Err wraps.
	Caught error

	// Status is the status that has been sent, or that of a redirect which an add-on has
	// rewritten. While it is 0 the response has not begun, and an error can still replace it.
	Status int
	// DefaultStatus is sent if user code writes a body without choosing a status:
	// the route's status tag, or in an exception handler the error's. 0 means 200.
	DefaultStatus int

	// Progress says how far the result has come.
	Progress Progress
	// Abort says that the response is incomplete, so Release must break the connection.
	Abort bool
	// Verbose says that the logger takes DEBUG. Check it before building a line for Log.
	Verbose bool
	// Panicked is set when Run makes a *web.PanicError, and SawNotModified when
	// CheckPreconditions returns ErrNotModified. Without them, no error has to be
	// searched for those two.
	Panicked, SawNotModified bool

	// WithoutRequest says that the frame is one of App.Render. Its R is blank but for the context.
	WithoutRequest bool

	// Sending says that the response has reached W, so net/http may be reading R.
	// Unlike Status, it is read and changed under the Guard.
	Sending bool

	work         workState
	headerMarked bool // Scratch has this request's mark; see MarkHeader

	// Guard is for other goroutines that user code has given the Exchange.
	Guard Guard
	// BodyLock is held by package input while it reads or replaces R's body. It is
	// taken before the Guard.
	BodyLock sync.Mutex

	// Scratch is nil once the request is over.
	Scratch *Scratch

	original *http.Request // R as it arrived, once R has been replaced
	copied   *requestCopy  // the last that a prefix or a timeout has needed, or nil
	memos    memos

	exchange web.Exchange
	writer   writer
	accept   *mediatype.Accept    // cached by Accept
	body     atomic.Pointer[Body] // nil until the request needs it
	lazy     atomic.Pointer[Lazy] // nil until the request needs it
}

// Run runs a step, and returns its error, or its panic as a *web.PanicError. If
// the step's response was discarded because a Commit failed or the session could
// not be saved, Run returns that error instead, and another response can be sent.
func (f *Frame) Run(step Step) (err error) {
	returned := false
	defer func() {
		if !returned {
			err = f.Recovered(recover())
		}
		if lazy := f.PeekLazy(); lazy != nil && lazy.muted != nil {
			err = unmute(f)
		}
	}()
	err = step(f)
	returned = true
	return err
}

// SetErr records the error that the request has failed with.
func (f *Frame) SetErr(err error) {
	f.Guard.Lock()
	f.Err = err
	f.Guard.Unlock()
}

// Recovered returns the error for user code that has not returned, given what
// recover returned: http.ErrAbortHandler itself, or else a *web.PanicError.
func Recovered(value any) error {
	switch value {
	case http.ErrAbortHandler:
		return http.ErrAbortHandler
	case nil:
		value = "runtime.Goexit was called"
	}
	return &web.PanicError{Value: value, Stack: debug.Stack()}
}

// Recovered is the function of that name, and also notes in f what has happened.
func (f *Frame) Recovered(value any) error {
	err := Recovered(value)
	switch value {
	case http.ErrAbortHandler:
		f.Abort = true
	case nil:
		logGoexit(f, err)
	default:
		f.Panicked = true
	}
	return err
}

// logGoexit logs a runtime.Goexit, once. It cannot be stopped: only deferred
// calls run from here on, and the server breaks the connection.
func logGoexit(f *Frame, err error) {
	if f.Lazy().exiting {
		return
	}
	f.Lazy().exiting = true
	f.SetErr(err)
	f.LogFailure("request failed", err)

	// The filters, and an application around this one, are about to see the same exit,
	// and must not log it again. Their writers are somewhere inside ours.
	for w := f.W; ; {
		switch outer := w.(type) {
		case *writer:
			outer.frame.Lazy().exiting = true
			w = outer.real()
			continue
		case *filterWriter:
			outer.mu.Lock()
			outer.exiting = true
			outer.mu.Unlock()
		}
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			return
		}
		w = wrapper.Unwrap()
	}
}
