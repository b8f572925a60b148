package mvctest

import (
	"fmt"
	"net/http"
	"net/textproto"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/httpx"
)

// recorder is a ResponseWriter that keeps the rules of net/http's server. The
// one in net/http/httptest does not: it records a body on HEAD, takes a 1xx for
// the final status, ignores Content-Length and refuses deadlines.
type recorder struct {
	head     bool
	header   http.Header // the handler's, which it may go on changing
	status   int         // zero until the header is written
	sent     http.Header // header as it was when status was set
	declared int64       // the Content-Length in sent, or -1
	flushed  bool
	body     []byte
}

func newRecorder(method string) *recorder {
	return &recorder{head: method == http.MethodHead, header: http.Header{}, declared: -1}
}

func (w *recorder) Header() http.Header { return w.header }

func (w *recorder) WriteHeader(status int) {
	if w.status != 0 {
		return
	}
	if status < 100 || status > 999 {
		panic(fmt.Sprintf("invalid WriteHeader code %d", status))
	}
	if !httpx.IsFinal(status) {
		return
	}
	w.status = status
	w.sent = w.header.Clone()
	if n, err := strconv.ParseInt(w.sent.Get("Content-Length"), 10, 64); err == nil {
		w.declared = n
	}
}

func (w *recorder) Write(p []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	switch {
	case len(p) == 0:
	case !w.takesBody():
		return 0, http.ErrBodyNotAllowed
	case w.declared >= 0 && int64(len(w.body)+len(p)) > w.declared:
		return 0, http.ErrContentLength
	}
	w.body = append(w.body, p...)
	return len(p), nil
}

// Flush fixes the headers. As on a server, a missing Content-Type is guessed
// from what has been written so far, unless the handler has set it to nil.
func (w *recorder) Flush() {
	w.WriteHeader(http.StatusOK)
	if w.flushed {
		return
	}
	w.flushed = true
	_, typed := w.sent["Content-Type"]
	if !typed && len(w.body) > 0 && w.sent.Get("Content-Encoding") == "" {
		w.sent.Set("Content-Type", http.DetectContentType(w.body))
	}
	if !w.takesBody() {
		w.sent.Del("Content-Length")
	}
	if w.status == http.StatusNotModified {
		w.sent.Del("Content-Type")
	}
}

// These serve http.ResponseController. With no connection, nothing can block.

func (*recorder) SetReadDeadline(time.Time) error  { return nil }
func (*recorder) SetWriteDeadline(time.Time) error { return nil }
func (*recorder) EnableFullDuplex() error          { return nil }

func (w *recorder) takesBody() bool {
	return w.status >= http.StatusOK && !httpx.EndsAtHeader(w.status)
}

// cutShort reports whether a client would still be waiting for part of the body.
func (w *recorder) cutShort() bool {
	return !w.head && w.takesBody() && int64(len(w.body)) < w.declared
}

var lineBreaks = strings.NewReplacer("\r", " ", "\n", " ")

// finish returns the response as a client reads it.
func (w *recorder) finish() (status int, header http.Header, body string) {
	w.Flush()
	header = make(http.Header, len(w.sent))
	for name, values := range w.sent {
		for _, value := range values {
			header.Add(name, textproto.TrimString(lineBreaks.Replace(value)))
		}
	}
	if w.head {
		return w.status, header, ""
	}
	return w.status, header, string(w.body)
}
