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
// that fails later breaks the connection: a clean end would pass for the whole.
func copyReader(f *frame.Frame, contentType []string, r io.Reader) error {
	switch r.(type) {
	case *io.PipeReader, net.Conn:
		// These may wait for ever, and are safe to close during a Read and again after.
		closer := r.(io.Closer)
		defer context.AfterFunc(f.Context(), func() { _ = closer.Close() })()
	}
	chunk := make([]byte, 32<<10)
	n, err := r.Read(chunk)
	for n == 0 && err == nil {
		n, err = r.Read(chunk)
	}
	if err != nil && err != io.EOF {
		return readFailure(f, err)
	}
	f.W.Header()["Content-Type"] = contentType
	f.WriteHeader(f.Result.Status)
	for live := mayWait(r); f.R.Method != http.MethodHead; n, err = r.Read(chunk) {
		if _, gone := f.W.Write(chunk[:n]); gone != nil || err == io.EOF {
			break
		}
		if err != nil {
			if f.Abort = true; errors.Is(f.ClientContext().Err(), context.Canceled) {
				return nil // as when the write is the first to find that the client has left
			}
			return readFailure(f, err)
		}
		if live {
			_ = http.NewResponseController(f.W).Flush() // if the client has left, the next Write says so
		}
	}
	return nil
}

// mayWait reports whether r's bytes may come slowly, and so are to be passed
// on as they come. For any other, a flush would cost a small answer its Content-Length.
func mayWait(r io.Reader) bool {
	switch r.(type) {
	case io.Seeker, interface{ Len() int }:
		return false
	default:
		return true
	}
}

// readFailure includes the end of the request, which may be why the read failed.
func readFailure(f *frame.Frame, err error) error {
	if ended := f.Context().Err(); ended != nil {
		return fmt.Errorf("mvc: reading the result: %w, after: %w", err, ended)
	}
	return fmt.Errorf("mvc: reading the result: %w", err)
}
