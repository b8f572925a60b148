package server

import (
	"bufio"
	"net"
	"net/http"
	"strconv"

	"github.com/mvc/mvc/internal/httpx"
)

// maxHeld is the size of the largest early response that is given a length.
const maxHeld = 64 << 10

// earlyWriter writes a response that may begin before the request's body has ended.
// It holds a small one back, in order to send it with a Content-Length. Without
// that, the server would mark its end only after the body has been dropped, and a
// client that has stopped sending would wait for the mark. Before a chunked body has
// ended it holds any response, whose header must say whether the connection stays open.
type earlyWriter struct {
	*transfer
	body *lingeringBody
	head bool

	begun, hijacked, fullDuplex bool
	held                        *heldResponse // nil unless one is held back
}

type heldResponse struct {
	status  int
	header  httpx.HeldHeader
	hasBody bool
	body    []byte
}

// begin notes the final status, and holds the response if it is early and its header may have to change.
func (w *earlyWriter) begin(status int) {
	if w.begun {
		return
	}
	w.begun = true
	if !w.body.remains() || httpx.HasTrailers(w.Header()) {
		return
	}
	hasBody := !w.head && !httpx.EndsAtHeader(status)
	if (hasBody && takesLength(w.Header())) || w.serverWouldRead() {
		w.held = &heldResponse{status: status, header: httpx.HoldHeader(w.Header()), hasBody: hasBody}
	}
}

// serverWouldRead reports whether the server, before it sends the header, would read
// on in a chunked body to learn whether the rest is small.
func (w *earlyWriter) serverWouldRead() bool {
	r := w.body.r
	closes := r.Close || r.Header["Expect"] != nil || w.Header().Get("Connection") == "close"
	return w.body.unread.Load() < 0 && !closes && !w.fullDuplex
}

func (w *earlyWriter) EnableFullDuplex() error {
	w.fullDuplex = true
	return w.control.EnableFullDuplex()
}

func takesLength(h http.Header) bool {
	_, hasLength := h["Content-Length"]
	return !hasLength && h["Transfer-Encoding"] == nil && !httpx.HasTrailers(h)
}

func (w *earlyWriter) WriteHeader(status int) {
	switch {
	case status == http.StatusSwitchingProtocols:
		w.begun = true
	case status >= http.StatusOK && status <= 999: // the server panics at any above
		w.begin(status)
	}
	if w.held == nil {
		w.transfer.WriteHeader(status)
	}
}

func (w *earlyWriter) Write(p []byte) (int, error) {
	w.begin(http.StatusOK)
	if w.held != nil && w.held.hasBody && len(w.held.body)+len(p) <= maxHeld {
		w.held.body = append(w.held.body, p...)
		return len(p), nil
	}
	if err := w.release(false); err != nil {
		return 0, err
	}
	return w.transfer.Write(p)
}

func (w *earlyWriter) Flush() { _ = w.FlushError() }

func (w *earlyWriter) FlushError() error {
	if err := w.release(false); err != nil {
		return err
	}
	return w.transfer.FlushError()
}

func (w *earlyWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	if err := w.release(false); err != nil {
		return nil, nil, err
	}
	conn, rw, err := w.transfer.Hijack()
	w.hijacked = w.hijacked || err == nil
	return conn, rw, err
}

// release passes on what is held, with its length if that is the whole response.
func (w *earlyWriter) release(whole bool) error {
	held := w.held
	w.held = nil
	w.begun = true
	if held == nil {
		return nil
	}
	held.header.Restore(w.Header())
	if whole && held.hasBody && takesLength(w.Header()) {
		w.Header().Set("Content-Length", strconv.Itoa(len(held.body)))
	}
	// Since Go 1.27 the server closes a body that it finds too long, and the rest could not be dropped.
	if whole && w.serverWouldRead() && !w.body.dropSmallRest() {
		w.Header().Set("Connection", "close")
	}
	w.transfer.WriteHeader(held.status)
	_, err := w.transfer.Write(held.body)
	return err
}

// finish ends the handler's response, and reports whether it has been sent ahead
// of a body that the server would not read.
func (w *earlyWriter) finish() bool {
	if w.hijacked {
		return false
	}
	w.begin(http.StatusOK)
	return w.release(true) == nil && w.body.remains() && w.transfer.FlushError() == nil
}
