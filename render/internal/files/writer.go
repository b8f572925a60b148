package files

import (
	"io"
	"maps"
	"net/http"
	"os"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
)

// deferredWriter holds back the response of http.ServeContent until a byte of the
// content has been read. Until then a 412, a 416 or a failure to read can still
// go to the exception resolvers, like any other error.
type deferredWriter struct {
	frame   *frame.Frame
	source  *source
	header  http.Header
	status  int    // the one that ServeContent chose
	pending []byte // the part header of the first of several ranges
	begun   bool
	more    bool // the content has to be read further after the header is sent
}

func (w *deferredWriter) Header() http.Header { return w.header }

func (w *deferredWriter) WriteHeader(status int) {
	// For "bytes=-0", ServeContent sends a range that ends before it begins.
	if status == http.StatusPartialContent && w.header.Get("Content-Length") == "0" {
		status = http.StatusRequestedRangeNotSatisfiable
	}
	w.status = status
}

func (w *deferredWriter) Write(p []byte) (int, error) {
	switch {
	case w.status >= http.StatusBadRequest:
		return len(p), nil
	case !w.begun && !w.source.hasRead.Load():
		w.pending = append(w.pending, p...)
		return len(p), nil
	}
	// The work commits before the header if that is after the last read, as it is for a small file.
	if !w.begun {
		w.more = !w.endsWith(p)
	}
	w.begin()
	return w.frame.Response().Write(p)
}

// endsWith reports whether p, the first bytes to be sent, are also the last.
func (w *deferredWriter) endsWith(p []byte) bool {
	length, known := httpx.DeclaredLength(w.header)
	return known && int64(len(w.pending)+len(p)) >= length
}

// ReadFrom lets a large file on disk go by sendfile, once its first bytes have
// shown that it can be read.
func (w *deferredWriter) ReadFrom(r io.Reader) (int64, error) {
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
		// The error may be the client's or the file's. One more read records it in the source if it is the file's.
		_, _ = w.source.Read(make([]byte, 1))
	}
	return first + n, err
}

// begin sends the header, once.
func (w *deferredWriter) begin() {
	if w.begun {
		return
	}
	w.begun = true
	f := w.frame
	if isConditional(f) {
		f.Result.Status = w.status
	} else {
		w.header.Del("Accept-Ranges")
	}
	out := f.Response()
	clear(out.Header())
	maps.Copy(out.Header(), w.header)
	if w.more {
		f.Work().DeferCommit()
	}
	out.WriteHeader(f.Result.Status)
	if len(w.pending) > 0 {
		_, _ = out.Write(w.pending) // if the client has left, the next Write says so
	}
}
