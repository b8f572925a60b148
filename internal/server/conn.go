package server

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"os"
	"time"
)

// These are the errors of an operation that begins after its deadline. That is not
// rare: it is how net/http ends its watch for a disconnection after each request.
var (
	errReadTimeout  error = &net.OpError{Op: "read", Err: os.ErrDeadlineExceeded}
	errWriteTimeout error = &net.OpError{Op: "write", Err: os.ErrDeadlineExceeded}
)

// conn is an accepted connection, below any TLS. Its deadlines are cheap to
// move, and it can join two writes into one system call.
type conn struct {
	net.Conn
	reads, writes deadline
	joiner        joiner
	// release gives back the connection's slot, also after a hijack. It is nil without a limit.
	release func()
}

func newConn(inner net.Conn) *conn {
	// A deadline that the listener has set would outlast those that are only noted.
	_ = inner.SetDeadline(time.Time{}) // if this fails, so does the first read
	c := &conn{Conn: inner}
	c.reads.apply = inner.SetReadDeadline
	c.writes.apply = inner.SetWriteDeadline
	return c
}

// connBelow returns the conn that c is or encrypts, or nil if the listener has not wrapped it.
func connBelow(c net.Conn) *conn {
	if encrypted, ok := c.(*tls.Conn); ok {
		c = encrypted.NetConn()
	}
	below, _ := c.(*conn)
	return below
}

type connKey struct{}

// withConn is the server's ConnContext.
func withConn(ctx context.Context, c net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, connBelow(c))
}

// connOf returns the conn of a request's context, or nil.
func connOf(ctx context.Context) *conn {
	c, _ := ctx.Value(connKey{}).(*conn)
	return c
}

func (c *conn) Read(p []byte) (int, error) {
	if !c.reads.begin() {
		return 0, errReadTimeout
	}
	defer c.reads.end()
	return c.Conn.Read(p)
}

func (c *conn) Write(p []byte) (int, error) {
	if !c.writes.begin() {
		return 0, errWriteTimeout
	}
	defer c.writes.end()
	return c.joiner.write(c.Conn, p)
}

func (c *conn) SetReadDeadline(at time.Time) error  { return c.reads.set(at) }
func (c *conn) SetWriteDeadline(at time.Time) error { return c.writes.set(at) }

func (c *conn) SetDeadline(at time.Time) error {
	return errors.Join(c.reads.set(at), c.writes.set(at))
}

// detach leaves the deadlines to the connection itself, once net/http is done with it.
func (c *conn) detach() {
	c.reads.detach()
	c.writes.detach()
}

func (c *conn) Close() error {
	if c.release != nil {
		defer c.release()
	}
	defer c.detach()
	return c.Conn.Close()
}

// CloseWrite lets net/http end a response before it closes on unread input.
func (c *conn) CloseWrite() error {
	if half, ok := c.Conn.(interface{ CloseWrite() error }); ok {
		return half.CloseWrite()
	}
	return errors.ErrUnsupported
}

// forHijacker returns the listener's own connection, whose type a handler may
// rely on, unless closing it must give back a slot.
func forHijacker(c net.Conn) net.Conn {
	if wrapped, ok := c.(*conn); ok && wrapped.release == nil {
		return wrapped.Conn
	}
	return c
}
