package render

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
)

// copyReader sends a reader without buffering it. The header waits for the
// first bytes, so that a reader which fails at once is an ordinary error. One
// that fails later breaks the connection: after a clean end the client
// would take the truncated body for a complete one.
func copyReader(f *frame.Frame, contentType string, r io.Reader) error {
	switch r.(type) {
	case *io.PipeReader, net.Conn:
		// These may wait for ever, and are safe to close during a Read and again after.
		closer := r.(io.Closer)
		stop := context.AfterFunc(f.Context(), func() { _ = closer.Close() })
		defer stop()
	}
	chunk := make([]byte, 32<<10)
	n, err := r.Read(chunk)
	for n == 0 && err == nil {
		n, err = r.Read(chunk)
	}
	if err != nil && err != io.EOF {
		return readFailure(f, err)
	}
	f.W.Header()["Content-Type"] = f.Scratch.Slab.Value(contentType)
	if f.R.Method == http.MethodHead {
		f.WriteHeader(f.Result.Status)
		return nil
	}
	f.Work().DeferCommit()
	f.WriteHeader(f.Result.Status)
	flushes := mayBlock(r)
	for {
		_, writeErr := f.W.Write(chunk[:n])
		if err == io.EOF {
			return endReader(f, flushes, writeErr)
		}
		if writeErr != nil {
			return nil
		}
		if err != nil {
			f.Abort = true
			if errors.Is(f.ClientContext().Err(), context.Canceled) {
				return nil // the client has left, which is no error, as when a write finds it out
			}
			return readFailure(f, err)
		}
		if flushes {
			_ = http.NewResponseController(f.W).Flush() // if the client has left, the next Write says so
		}
		n, err = r.Read(chunk)
	}
}

// endReader commits after the last byte of a reader, unless the body was cut short.
// That is so if the last write failed. It may be so if a reader that can block ends after
// the request's context has, since whatever feeds it may have given up.
func endReader(f *frame.Frame, canBlock bool, writeErr error) error {
	switch ended := f.Context().Err(); {
	case writeErr != nil:
		return nil
	case ended == nil || !canBlock:
		return f.Work().CommitAfterBody()
	case f.Work().AwaitsCommit():
		f.Abort = true
		return fmt.Errorf("mvc: the result was cut short: %w", ended)
	default:
		return nil
	}
}

// mayBlock reports whether r's bytes may come slowly, so that each chunk should be
// flushed. For any other reader, a flush would cost a small response its Content-Length.
func mayBlock(r io.Reader) bool {
	switch r.(type) {
	case io.Seeker, interface{ Len() int }:
		return false
	default:
		return true
	}
}

// readFailure wraps err, and also the context's error if there is one, since that
// may be why the read failed.
func readFailure(f *frame.Frame, err error) error {
	if ended := f.Context().Err(); ended != nil {
		return fmt.Errorf("mvc: reading the result: %w, after: %w", err, ended)
	}
	return fmt.Errorf("mvc: reading the result: %w", err)
}
