package filter

import (
	"bufio"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/web"
)

// maxTagged is the size of the largest body that is buffered to be hashed.
const maxTagged = 1 << 20

// ETag returns a filter that gives a 200 response to GET or HEAD an ETag, a hash
// of its type and body, and sends 304 in its place if If-None-Match has that
// tag. It saves bandwidth, not work: the handler always runs. The tag is weak,
// so it stays true when an outer filter or a proxy compresses the response.
//
// It buffers at most 1 MiB. A response passes through untagged if it is larger,
// is flushed or hijacked, is an event stream or NDJSON, declares trailers, has
// Cache-Control: no-store, or has an ETag already. A response to HEAD gets no
// tag if the handler leaves its body out, as an mvc application does.
//
// As without the filter, a header that is changed after WriteHeader or the first Write is sent
// as it was.
func ETag() web.Filter {
	serve := func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		if !httpx.IsGetOrHead(r.Method) {
			next.ServeHTTP(w, r)
			return
		}
		tagging := &taggingWriter{ResponseWriter: w}
		next.ServeHTTP(tagging, r)
		// Not deferred: after a panic what is held is dropped, and a 500 can still be sent.
		tagging.finish(r)
	}
	return func(next http.Handler) http.Handler { return newHandler(next, serve) }
}

type taggingState uint8

const (
	undecided taggingState = iota // no final status yet
	holding                       // a 200 and its body are held back
	passing                       // everything goes straight on
)

type taggingWriter struct {
	http.ResponseWriter
	state  taggingState
	header httpx.HeldHeader
	held   []byte
	// policy is that of a SecureHeaders further in, which never sees this writer's 304.
	policy string
}

// taggingWriterBehind returns the writer of an ETag filter that w wraps or is, or nil.
func taggingWriterBehind(w http.ResponseWriter) *taggingWriter {
	for {
		switch wrapper := w.(type) {
		case *taggingWriter:
			return wrapper
		case interface{ Unwrap() http.ResponseWriter }:
			w = wrapper.Unwrap()
		default:
			return nil
		}
	}
}

func (w *taggingWriter) hold() {
	w.state = holding
	w.header = httpx.HoldHeader(w.Header())
}

func (w *taggingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *taggingWriter) WriteHeader(status int) {
	switch {
	case w.state == holding:
	case w.state == undecided && status == http.StatusOK && taggable(w.Header()):
		w.hold()
	default:
		if httpx.IsFinal(status) {
			w.state = passing
		}
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *taggingWriter) Write(p []byte) (int, error) {
	if w.state == undecided && taggable(w.Header()) {
		w.hold()
	}
	if w.state == holding && len(p) <= maxTagged-len(w.held) {
		w.held = append(w.held, p...)
		return len(p), nil
	}
	if err := w.release(); err != nil {
		return 0, err
	}
	return w.ResponseWriter.Write(p)
}

// ReadFrom lets the underlying writer use sendfile for a response that is not buffered.
func (w *taggingWriter) ReadFrom(r io.Reader) (int64, error) {
	if w.state == passing {
		return io.Copy(w.ResponseWriter, r)
	}
	return io.Copy(struct{ io.Writer }{w}, r)
}

func (w *taggingWriter) Flush() { _ = w.FlushError() }

func (w *taggingWriter) FlushError() error {
	if err := w.release(); err != nil {
		return err
	}
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *taggingWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	if err := w.release(); err != nil {
		return nil, nil, err
	}
	return http.NewResponseController(w.ResponseWriter).Hijack()
}

// release sends what is held, and lets the rest pass.
func (w *taggingWriter) release() error {
	was := w.state
	w.state = passing
	if was != holding {
		return nil
	}
	w.header.Restore(w.Header())
	return w.sendHeld()
}

func (w *taggingWriter) sendHeld() error {
	held := w.held
	w.held = nil
	if len(held) == 0 {
		w.ResponseWriter.WriteHeader(http.StatusOK)
		return nil
	}
	_, err := w.ResponseWriter.Write(held) // implies the 200, and leaves the type to be sniffed
	return err
}

func (w *taggingWriter) finish(r *http.Request) {
	if w.state != holding {
		return
	}
	w.state = passing
	w.header.Restore(w.Header())
	if h := w.Header(); w.hasWholeBody(r) {
		tag := tagOf(h.Get("Content-Type"), w.held)
		h.Set("Etag", tag)
		if clientHas(r, tag) {
			h.Del("Content-Type")
			h.Del("Content-Length")
			h.Del("Content-Encoding")
			dropPolicy(h, w.policy)
			w.ResponseWriter.WriteHeader(http.StatusNotModified)
			return
		}
	}
	_ = w.sendHeld() // an error means that the client has left, and no handler is there to tell
}

// hasWholeBody is false for a response that was cut short, and for one to HEAD
// whose handler left the body out: its hash would not be that of GET.
func (w *taggingWriter) hasWholeBody(r *http.Request) bool {
	if declared, ok := httpx.DeclaredLength(w.Header()); ok {
		return declared == int64(len(w.held))
	}
	return len(w.held) > 0 || r.Method != http.MethodHead
}

func taggable(h http.Header) bool {
	//nolint:staticcheck // a handler may set the key as the RFC writes it
	if len(h["Etag"])+len(h["ETag"])+len(h["Trailer"]) > 0 {
		return false
	}
	if declared, _ := httpx.DeclaredLength(h); declared > maxTagged {
		return false
	}
	if t, _ := mediatype.Parse(h.Get("Content-Type")); t.Sub == "event-stream" || t.Sub == "x-ndjson" {
		return false
	}
	return !httpx.NoStore(h)
}

func tagOf(contentType string, body []byte) string {
	hash := sha256.New()
	hash.Write([]byte(contentType + "\n"))
	hash.Write(body)
	return `W/"` + base64.RawURLEncoding.EncodeToString(hash.Sum(nil)[:16]) + `"`
}

// clientHas reports whether If-None-Match has tag. The other conditional headers
// are left to the handler.
func clientHas(r *http.Request, tag string) bool {
	tags := r.Header["If-None-Match"]
	if len(tags) == 0 {
		return false
	}
	conditional := &http.Request{Method: r.Method, Header: http.Header{"If-None-Match": tags}}
	return httpx.CheckPreconditions(conditional, tag, time.Time{}) == http.StatusNotModified
}
