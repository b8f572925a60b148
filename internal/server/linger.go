package server

import (
	"errors"
	"io"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// This file lets a response reach a client that is still sending its body. To
// close a connection with unread input resets it, and a browser, which reads
// only when it has sent everything, then shows the reset and not the response.
// So the response is sent, and the rest of the body is read and dropped (RFC
// 9112, 9.6). HTTP/2 needs none of this: it ends the one stream.

const (
	// smallBody is how much of a body net/http reads and drops by itself.
	smallBody = 256 << 10

	// The rest of a body is dropped up to lingerBytes, for up to lingerTime, and
	// until the client has been silent for lingerQuiet.
	lingerBytes             = 256 << 20
	lingerTime, lingerQuiet = time.Minute, 5 * time.Second
	// unaskedQuiet is for a client that has said that it waits for a 100 Continue, and got none.
	unaskedQuiet = 250 * time.Millisecond
)

// outlasts reports whether the server would close r's connection on so many
// unread bytes. A negative number is an unknown one.
func outlasts(r *http.Request, unread int64) bool {
	return r.ProtoMajor == 1 && (unread < 0 || unread >= smallBody || r.Close)
}

// serveLingering serves a request whose body may outlast the handler.
func serveLingering(next http.Handler, t *transfer, r *http.Request) {
	body := &lingeringBody{t: t, r: r}
	body.unread.Store(r.ContentLength)
	r.Body = body
	w := &earlyWriter{transfer: t, body: body, head: r.Method == http.MethodHead}
	next.ServeHTTP(w, r)
	// Not deferred: after a panic there is no response to wait for.
	if w.finish() {
		body.dropRest()
	}
}

// lingeringBody is a body whose rest can be read after the handler has closed it.
type lingeringBody struct {
	t *transfer
	r *http.Request
	// unread is negative if the length is unknown, and 0 after the end or a failure.
	unread atomic.Int64
	closed atomic.Bool
	// mu is held during a read, which a proxy's goroutine may continue after the handler.
	mu sync.Mutex
}

// remains reports whether the server would close the connection on what is unread.
func (b *lingeringBody) remains() bool {
	unread := b.unread.Load()
	return unread != 0 && outlasts(b.r, unread)
}

func (b *lingeringBody) Read(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed.Load() {
		return 0, http.ErrBodyReadAfterClose
	}
	n, err := b.t.body.Read(p)
	b.unread.Add(-int64(n))
	if err != nil {
		b.unread.Store(0)
	}
	return n, err
}

func (b *lingeringBody) Close() error {
	b.closed.Store(true)
	if b.remains() {
		return nil
	}
	return b.t.body.Close()
}

// dropSmallRest reads at most smallBody bytes within one timeout, and reports whether the body has ended.
func (b *lingeringBody) dropSmallRest() bool {
	b.closed.Store(true)
	b.mu.Lock() // a read that is under way has its own deadline
	defer b.mu.Unlock()
	if b.t.guardsBody() {
		_ = b.t.SetReadDeadline(time.Now().Add(b.t.timeout))
	}
	_, err := io.CopyN(io.Discard, &b.t.body, smallBody+1)
	if err != nil {
		b.unread.Store(0)
	}
	if !errors.Is(err, io.EOF) {
		return false
	}
	_ = b.t.SetReadDeadline(time.Time{}) // the server is reading the connection itself
	return true
}

// dropRest reads until the body ends or a limit is reached. In the latter case the
// read deadline has passed, so that the server waits no longer either.
func (b *lingeringBody) dropRest() {
	b.closed.Store(true)
	end, quiet := time.Now().Add(lingerTime), lingerQuiet
	if b.t.unasked.Load() {
		quiet = unaskedQuiet
	}
	_ = b.t.SetReadDeadline(time.Now().Add(quiet)) // for a read that is under way
	b.mu.Lock()
	defer b.mu.Unlock()
	buffer := make([]byte, chunk)
	for dropped := 0; dropped <= lingerBytes && b.unread.Load() <= lingerBytes; {
		_ = b.t.SetReadDeadline(time.Now().Add(min(quiet, time.Until(end))))
		n, err := b.t.body.Read(buffer)
		if err == io.EOF || errors.Is(err, http.ErrBodyReadAfterClose) {
			_ = b.t.SetReadDeadline(time.Time{}) // the server is reading the connection itself
		}
		if err != nil {
			return
		}
		dropped += n
		quiet = lingerQuiet
	}
	_ = b.t.SetReadDeadline(time.Now())
}
