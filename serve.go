package mvc

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/server"
)

const (
	headerTimeout = 10 * time.Second
	stallTimeout  = 30 * time.Second
	idleTimeout   = 2 * time.Minute
	drainTimeout  = 30 * time.Second
)

// Serve serves any handler on a TCP address until ctx ends. It then ends the
// streams, serves the other requests that have reached it, for up to 30
// seconds, and returns nil. If the listener fails, it stops in the same way and
// returns that error.
//
// A client has 10 seconds to send its headers, and may stall a body or a
// response for 30. There is no limit on a transfer that makes progress, nor on a
// handler's own time. Requests' contexts have the values of ctx, but do not end
// with it: they end when Serve returns.
//
// After a response that comes before the end of the request's body, Serve reads
// and drops the rest, up to 256 MiB and for up to a minute, so that a browser
// shows the response and not a broken connection.
func Serve(ctx context.Context, addr string, handler http.Handler) error {
	listener, err := new(net.ListenConfig).Listen(context.WithoutCancel(ctx), "tcp", addr)
	if err != nil {
		return fmt.Errorf("mvc: %w", err)
	}
	return ServeListener(ctx, listener, handler)
}

// ServeListener is [Serve] on a listener, which it closes. Use it for a port
// that the system chooses, a Unix socket, or TLS, which brings HTTP/2 if its
// NextProtos list "h2".
func ServeListener(ctx context.Context, listener net.Listener, handler http.Handler) error {
	if isNilHandler(handler) {
		return errors.Join(errors.New("mvc: the handler to serve is nil; check the error of mvc.New"), listener.Close())
	}
	// The server ends a request's context only while it watches the connection,
	// which it does not before the body has been read.
	requests, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	serving, endStreams := context.WithCancel(ctx)
	srv := &http.Server{
		Handler:           server.RequireProgress(handler, stallTimeout),
		ReadHeaderTimeout: headerTimeout,
		IdleTimeout:       idleTimeout,
		// These two are for what the server responds to by itself, such as OPTIONS *.
		ReadTimeout:  stallTimeout,
		WriteTimeout: 2 * stallTimeout,
		// A request's deadline cannot end a write that its whole connection waits for.
		HTTP2:       &http.HTTP2Config{WriteByteTimeout: stallTimeout},
		BaseContext: func(net.Listener) context.Context { return server.WithStopSignal(requests, serving) },
	}
	drain := server.Start(srv, listener)
	err := drain.Wait(ctx)
	endStreams()
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	drain.Stop(draining, abandon)
	if err != nil {
		return fmt.Errorf("mvc: %w", err)
	}
	return nil
}
