package exceptions

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
)

// timedOut reports whether err is due to the request's deadline. Under a timeout
// tag any error counts, as drivers have errors of their own for being interrupted.
func timedOut(f *frame.Frame, err error) bool {
	ended := f.R.Context().Err()
	tagged := f.Handler != nil && f.Handler.Timeout > 0 && errors.Is(ended, context.DeadlineExceeded) && !f.Panicked
	return tagged || (ended != nil && errtree.Is(err, context.DeadlineExceeded))
}

// bodyFailed reports whether err comes from reading the request's body, which user
// code may do itself. A parser may replace the body's error by an unexpected EOF or
// a deadline error. A database can return those too, so they count only once the
// connection is gone.
func bodyFailed(f *frame.Frame, err error) bool {
	if !input.HasBody(f) {
		return false
	}
	if failed := input.ReadError(f); failed != nil && errtree.Is(err, failed) {
		return true
	}
	if _, tooLarge := errtree.As[*http.MaxBytesError](err); tooLarge {
		return true
	}
	return disconnected(f) && (errtree.Is(err, io.ErrUnexpectedEOF) || errtree.Is(err, os.ErrDeadlineExceeded))
}

// clientLeft reports whether err is only the result of the client's leaving.
func clientLeft(f *frame.Frame, err error) bool {
	if failed := f.WriteError(); failed == nil || !errtree.Is(err, failed) {
		return disconnected(f) && errtree.Is(err, context.Canceled)
	}
	if f.R.ProtoMajor > 1 && !disconnected(f) {
		select {
		case <-f.ClientContext().Done():
		case <-time.After(noticeDelay):
		}
	}
	return disconnected(f)
}

// noticeDelay is how long an HTTP/2 server may take, after a write has failed,
// to end the request's context. It does that on another goroutine.
const noticeDelay = 250 * time.Millisecond

func disconnected(f *frame.Frame) bool {
	return f.ClientContext().Err() == context.Canceled //nolint:errorlint // as Context promises it
}
