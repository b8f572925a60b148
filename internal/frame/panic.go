package frame

import (
	"net/http"
	"runtime/debug"

	"github.com/mvc/mvc/web"
)

// Recovered returns the error of user code that has not returned, from what
// recover gave: http.ErrAbortHandler itself, or else a *web.PanicError.
func Recovered(value any) error {
	switch value {
	case http.ErrAbortHandler:
		return http.ErrAbortHandler
	case nil:
		value = "runtime.Goexit was called"
	}
	return &web.PanicError{Value: value, Stack: debug.Stack()}
}

// Recovered notes that user code has not returned, and returns that as an error.
func (f *Frame) Recovered(value any) error {
	err := Recovered(value)
	switch value {
	case http.ErrAbortHandler:
		f.Abort = true
	case nil:
		f.exit(err)
	default:
		f.Panicked = true
	}
	return err
}

// exit records a runtime.Goexit, which cannot be stopped: only deferred calls
// run from here on, and the server breaks the connection.
func (f *Frame) exit(err error) {
	if f.Lazy().exiting {
		return
	}
	f.more.exiting, f.Err = true, err
	f.LogFailure("request failed", err)
	// The frame around the filters is about to meet it too.
	for w := f.W; ; {
		if outer, ok := w.(*writer); ok {
			outer.frame.Lazy().exiting = true
		}
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			return
		}
		w = wrapper.Unwrap()
	}
}
