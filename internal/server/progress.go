package server

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// This file drops clients that stall. http.Server's ReadTimeout and
// WriteTimeout bound a whole transfer, and so also end a slow upload or a long
// download that is going well. Here each read and each write has its own deadline.

// chunk is the most that must be moved within one timeout.
const chunk = 32 << 10

// responseBuffer is how much of a body net/http collects before it uses the connection.
// In HTTP/2 it is more.
const responseBuffer = 2 << 10

// RequireProgress returns next with a deadline on each read of a body and each write.
// A handler that sets a deadline itself takes that direction over. The server's
// ReadTimeout and WriteTimeout are lifted, and so bound only what reaches no handler.
func RequireProgress(next http.Handler, timeout time.Duration) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		t := &transfer{ResponseWriter: w, control: *http.NewResponseController(w), ctx: r.Context(), timeout: timeout, http1: r.ProtoMajor == 1}
		t.disarm()
		defer t.handBack()
		if r.Body == nil || r.Body == http.NoBody {
			next.ServeHTTP(t, r)
			return
		}
		_ = t.control.SetReadDeadline(time.Time{})
		t.body = body{r.Body, t}
		r = r.WithContext(r.Context()) // the server's own request keeps the body that it knows
		r.Body = &t.body
		t.unread.Store(true)
		t.unasked.Store(t.http1 && r.Header["Expect"] != nil)
		defer removeFiles(r)
		if outlasts(r, r.ContentLength) {
			serveLingering(next, t, r)
			return
		}
		next.ServeHTTP(t, r)
	})
}

// removeFiles does for a copy of a request what the server does for its own.
func removeFiles(r *http.Request) {
	if r.MultipartForm != nil {
		_ = r.MultipartForm.RemoveAll() // as in the server, there is nobody to tell
	}
}

// transfer is the writer of one request. Deadlines are set on a best-effort
// basis: setting one fails only on a connection whose next use fails too.
type transfer struct {
	http.ResponseWriter
	control http.ResponseController
	ctx     context.Context // the request's, which has its conn
	timeout time.Duration
	http1   bool
	body    body
	// unflushed counts the bytes written since the last flush, until they exceed responseBuffer.
	unflushed int
	// unread says that the body has not ended. Once it has, the server reads
	// the connection itself, and a deadline would cancel the request.
	// Like the other flags it is atomic, as a proxy reads and writes at once.
	unread atomic.Bool
	// reading says that a read is under way, whose deadline a write leaves alone.
	reading atomic.Bool
	// unasked says that the client waits for a 100 Continue, which the first read writes.
	unasked atomic.Bool
	// ownRead and ownWrite say that the handler has taken the deadlines over.
	ownRead, ownWrite atomic.Bool

	// over says that the handler has returned. A goroutine may still use the body then,
	// but must set no deadline: in HTTP/1 it would be the next request's, and HTTP/2
	// would panic. mu guards over, and is held while the body sets one.
	mu   sync.Mutex
	over bool
}

// handBack sets the last deadlines, for what the server has yet to flush, and to read of the body.
func (t *transfer) handBack() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.arm()
	t.over = true
}

// arm sets the deadlines of a write.
func (t *transfer) arm() {
	deadline := time.Now().Add(t.timeout)
	if t.writeMayRead() {
		_ = t.control.SetReadDeadline(deadline)
		deadline = deadline.Add(t.timeout)
	}
	if !t.ownWrite.Load() {
		_ = t.control.SetWriteDeadline(deadline)
	}
}

// disarm lifts the deadlines, which in HTTP/2 would fire even while nothing waits.
func (t *transfer) disarm() {
	if !t.ownWrite.Load() {
		_ = t.control.SetWriteDeadline(time.Time{})
	}
	if t.writeMayRead() {
		_ = t.control.SetReadDeadline(time.Time{})
	}
}

// writeMayRead reports whether a write needs a read deadline too: before it
// sends the header, an HTTP/1 server reads what is left of a small body.
func (t *transfer) writeMayRead() bool { return t.http1 && t.guardsBody() && !t.reading.Load() }

func (t *transfer) guardsBody() bool { return t.unread.Load() && !t.ownRead.Load() }

func (t *transfer) WriteHeader(status int) {
	if status < http.StatusOK { // sent at once, where any other is buffered
		t.arm()
		defer t.disarm()
	}
	t.ResponseWriter.WriteHeader(status)
}

func (t *transfer) Write(p []byte) (int, error) {
	t.unflushed = min(t.unflushed+len(p), responseBuffer+1)
	if t.unflushed <= responseBuffer {
		return t.ResponseWriter.Write(p) // it cannot wait, so it needs no deadline
	}
	defer t.disarm()
	written := 0
	for {
		t.arm()
		n, err := t.writeChunk(p[written:min(written+chunk, len(p))])
		written += n
		if err != nil || written == len(p) {
			return written, err
		}
	}
}

func (t *transfer) writeChunk(p []byte) (int, error) {
	if t.http1 && len(p) > responseBuffer {
		if c := connOf(t.ctx); c != nil {
			return c.writeJoined(t.ResponseWriter, p)
		}
	}
	return t.ResponseWriter.Write(p)
}

func (t *transfer) FlushError() error {
	t.unflushed = 0
	t.arm()
	defer t.disarm()
	return t.control.Flush()
}

func (t *transfer) Flush() { _ = t.FlushError() }

func (t *transfer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, rw, err := t.control.Hijack()
	if err == nil {
		t.ownRead.Store(true)
		t.ownWrite.Store(true)
	}
	return forHijacker(conn), rw, err
}

func (t *transfer) SetReadDeadline(deadline time.Time) error {
	t.ownRead.Store(true)
	return t.control.SetReadDeadline(deadline)
}

func (t *transfer) SetWriteDeadline(deadline time.Time) error {
	t.ownWrite.Store(true)
	return t.control.SetWriteDeadline(deadline)
}

func (t *transfer) Unwrap() http.ResponseWriter { return t.ResponseWriter }

type body struct {
	io.ReadCloser
	t *transfer
}

func (b *body) Read(p []byte) (int, error) {
	if b.t.unasked.Swap(false) {
		b.armContinue()
	}
	if !b.t.guardsBody() {
		return b.ReadCloser.Read(p)
	}
	b.begin()
	// Within one chunk of a chunked body, the server's Read waits until p is full.
	n, err := b.ReadCloser.Read(p[:min(len(p), chunk)])
	b.end(err)
	return n, err
}

// Close has a deadline too, as the server's Close reads what is left of a small body.
func (b *body) Close() error {
	if !b.t.guardsBody() {
		return b.ReadCloser.Close()
	}
	b.begin()
	err := b.ReadCloser.Close()
	b.end(err)
	return err
}

// armContinue sets the deadline of the 100 Continue.
func (b *body) armContinue() {
	b.t.mu.Lock()
	defer b.t.mu.Unlock()
	if !b.t.over && !b.t.ownWrite.Load() {
		_ = b.t.control.SetWriteDeadline(time.Now().Add(b.t.timeout))
	}
}

func (b *body) begin() {
	b.t.mu.Lock()
	defer b.t.mu.Unlock()
	if b.t.over {
		return
	}
	b.t.reading.Store(true)
	_ = b.t.control.SetReadDeadline(time.Now().Add(b.t.timeout))
}

// end leaves the deadline after a failure, so that the server waits no longer either.
func (b *body) end(err error) {
	b.t.mu.Lock()
	defer b.t.mu.Unlock()
	if b.t.over {
		return
	}
	if err == nil || err == io.EOF {
		_ = b.t.control.SetReadDeadline(time.Time{})
	}
	b.t.unread.Store(err == nil)
	b.t.reading.Store(false)
}
