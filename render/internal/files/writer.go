package files

import (
	"io"
	"maps"
	"net/http"
	"os"

	"github.com/mvc/mvc/internal/frame"
)

// heldWriter keeps the answer of http.ServeContent back until the content has
// given a byte, so that a refusal or a failure can still be answered as any
// other error is.
type heldWriter struct {
	frame   *frame.Frame
	source  *source
	header  http.Header
	status  int    // the one that ServeContent chose
	pending []byte // the heading of the first of several ranges
	begun   bool
}

func (w *heldWriter) Header() http.Header { return w.header }

func (w *heldWriter) WriteHeader(status int) {
	// ServeContent answers "bytes=-0" with a range that ends before it begins.
	if status == http.StatusPartialContent && w.header.Get("Content-Length") == "0" {
		status = http.StatusRequestedRangeNotSatisfiable
	}
	w.status = status
}

func (w *heldWriter) Write(p []byte) (int, error) {
	switch {
	case w.status >= http.StatusBadRequest:
		return len(p), nil
	case !w.begun && !w.source.flowing.Load():
		w.pending = append(w.pending, p...)
		return len(p), nil
	}
	w.begin()
	return w.frame.Response().Write(p)
}

// ReadFrom lets a large file on disk go by sendfile, once its first bytes have
// shown that it can be read.
func (w *heldWriter) ReadFrom(r io.Reader) (int64, error) {
	const first = 4 << 10
	plain := struct{ io.Writer }{w}
	span, _ := r.(*io.LimitedReader)
	file, _ := w.source.content.(*os.File)
	if file == nil || span == nil || span.R != io.Reader(w.source) || span.N <= first {
		return io.Copy(plain, r)
	}
	if n, err := io.CopyN(plain, span, first); err != nil {
		return n, err
	}
	n, err := io.CopyN(w.frame.Response(), file, span.N)
	if err != nil {
		// The error may be either side's. If it is the file's, the source meets it too.
		_, _ = w.source.Read(make([]byte, 1))
	}
	return first + n, err
}

// begin sends the header, once.
func (w *heldWriter) begin() {
	if w.begun {
		return
	}
	w.begun = true
	f := w.frame
	if negotiable(f) {
		f.Result.Status = w.status
	} else {
		w.header.Del("Accept-Ranges")
	}
	out := f.Response()
	clear(out.Header())
	maps.Copy(out.Header(), w.header)
	out.WriteHeader(f.Result.Status)
	if len(w.pending) > 0 {
		_, _ = out.Write(w.pending) // if the client has left, the next Write says so
	}
}
