package mvc

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/server"
)

// Serve serves any handler on a TCP address until ctx ends. It then ends the
// streams, serves the other requests that have reached it, for up to 30
// seconds, and returns nil. If the listener fails, it stops in the same way and
// returns that error.
//
// A client has 10 seconds to send its headers, and may stall a body or a
// response for 30. There is no limit on a transfer that makes progress, nor on a
// handler's own time. Requests' contexts have the values of ctx, but do not end
// with it: they end when Serve returns. For other limits, TLS or a delay before
// the stop, use a [Server].
//
// After a response that comes before the end of the request's body, Serve reads
// and drops the rest, up to 256 MiB and for up to a minute, so that a browser
// shows the response and not a broken connection.
//
// It reads nothing if Content-Length says that more is left, and gives up after 5 seconds of
// silence, or 250 ms if the client waits for a 100 Continue, which it then does not get. A
// response without a Content-Length that is flushed or larger than 64 KiB is sent as it is
// written, but its end is marked only after that. HTTP/2 ends the request's stream, and has
// nothing to drop.
//
// A stall is the wait for up to 32 KiB of a chunked body, or for the connection to take the
// next 32 KiB of a response. In HTTP/1.1 a response has twice the time while the request's
// body is unread. A request that reaches no handler, such as OPTIONS *, has the time of one
// stall for all of it, and twice that for its response. In HTTP/2 a stall ends only its own
// request, unless the client has stopped reading the whole connection, and headers that stall
// count as no request.
//
// A handler that sets a deadline through http.ResponseController takes over that deadline for
// its request, and a hijacked connection has none. In HTTP/1.1, until the body has been read
// to its end, only a read or a write notices that the client has left.
func Serve(ctx context.Context, addr string, handler http.Handler) error {
	return Server{Addr: addr, Handler: handler}.Run(ctx)
}

// ServeListener is [Serve] on a listener, which it closes. Use it for a port
// that the system chooses, a Unix socket, or TLS, which brings HTTP/2 if its
// NextProtos list "h2".
func ServeListener(ctx context.Context, listener net.Listener, handler http.Handler) error {
	return Server{Handler: handler}.RunListener(ctx, listener)
}

// Server is [Serve] with settings. A field that is zero has the value that Serve uses.
//
//	err := mvc.Server{Addr: ":8080", Handler: app, DrainDelay: 5 * time.Second}.Run(ctx)
//
// A negative value, a duration under 1 µs, a TLSConfig without a certificate, and H2C beside
// TLSConfig are errors. An empty Addr is a free port, not 80. The NextProtos of TLSConfig are
// offered first, and a handshake also ends at ProgressTimeout, if that is shorter. The header
// "Upgrade: h2c" is ignored.
//
// A hijacked connection counts for MaxConnections until it is closed, unless the listener does
// its own TLS. When the listener fails, the server stops without the DrainDelay.
type Server struct {
	// Addr is the TCP address that Run listens on, such as ":8080".
	Addr string
	// Handler serves the requests. It must be set.
	Handler http.Handler

	// TLSConfig turns on TLS, and offers HTTP/2 and HTTP/1.1. It is not changed.
	TLSConfig *tls.Config
	// H2C takes HTTP/2 without TLS, from clients that begin with it, beside HTTP/1.1.
	H2C bool

	// DrainDelay is how long the server goes on as usual after its context has
	// ended, except that [Stopping] reports true. It gives a load balancer the time
	// to see a readiness probe fail, and to send its requests elsewhere.
	DrainDelay time.Duration
	// HeaderTimeout limits a TLS handshake and a request's headers. The default is 10 seconds.
	HeaderTimeout time.Duration
	// ProgressTimeout is how long a client may stall a body or a response. The default is 30 seconds.
	ProgressTimeout time.Duration
	// IdleTimeout is how long a connection is kept for its next request. The default is 2 minutes.
	IdleTimeout time.Duration
	// StopTimeout is how long requests have to finish, after DrainDelay. The default is 30 seconds.
	StopTimeout time.Duration

	// MaxConnections limits the open connections, idle ones included. Further ones
	// wait in the listener's queue. By default there is no limit.
	MaxConnections int

	_ [0]func() // no program can compare Servers, so a later setting may be a function or a slice
}

// Run listens on Addr and serves until ctx ends, as [Serve] does. It returns an
// error at once if a field is wrong.
func (s Server) Run(ctx context.Context) error {
	if err := s.check(); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(context.WithoutCancel(ctx), "tcp", s.Addr)
	if err != nil {
		return fmt.Errorf("mvc: %w", err)
	}
	return s.RunListener(ctx, listener)
}

// RunListener is [Server.Run] on a listener, which it closes. It does not use Addr.
func (s Server) RunListener(ctx context.Context, listener net.Listener) error {
	if listener == nil {
		return errors.New("mvc: the listener to serve is nil; check the error of net.Listen")
	}
	if err := s.check(); err != nil {
		return errors.Join(err, listener.Close())
	}
	// The server ends a request's context only while it watches the connection,
	// which it does not before the body has been read.
	requests, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	ready, beginStop := context.WithCancel(ctx)
	streams, endStreams := context.WithCancel(context.WithoutCancel(ctx))
	base := server.WithStopSignals(requests, server.StopSignals{Ready: ready, Streams: streams})

	drain := server.Start(s.httpServer(base), listener, s.MaxConnections)
	err := drain.Wait(ctx)
	beginStop()
	if err == nil && s.DrainDelay > 0 {
		delay, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.DrainDelay)
		defer cancel()
		err = drain.Wait(delay)
	}
	endStreams()
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), cmp.Or(s.StopTimeout, 30*time.Second))
	defer cancel()
	drain.Stop(draining, abandon)
	if err != nil {
		return fmt.Errorf("mvc: %w", err)
	}
	return nil
}

// Stopping reports whether ctx is that of a request whose server has begun to
// stop, which includes its DrainDelay. It is false under any server but [Server] and [Serve].
func Stopping(ctx context.Context) bool { return server.Stopping(ctx) }

// httpServer returns the server of net/http, whose requests' contexts derive from base.
func (s Server) httpServer(base context.Context) *http.Server {
	const century = 100 * 365 * 24 * time.Hour // so that twice the timeout cannot overflow
	progress := min(cmp.Or(s.ProgressTimeout, 30*time.Second), century)
	srv := &http.Server{
		Handler:           server.RequireProgress(s.Handler, progress),
		TLSConfig:         server.OfferHTTP2(s.TLSConfig),
		ReadHeaderTimeout: cmp.Or(s.HeaderTimeout, 10*time.Second),
		IdleTimeout:       cmp.Or(s.IdleTimeout, 2*time.Minute),
		// These two are for what the server responds to by itself, such as OPTIONS *.
		ReadTimeout:  progress,
		WriteTimeout: 2 * progress,
		// A request's deadline cannot end a write that its whole connection waits for.
		HTTP2:       &http.HTTP2Config{WriteByteTimeout: progress},
		BaseContext: func(net.Listener) context.Context { return base },
	}
	if s.H2C {
		srv.Protocols = new(http.Protocols)
		srv.Protocols.SetHTTP1(true)
		srv.Protocols.SetHTTP2(true) // for a listener that does its own TLS
		srv.Protocols.SetUnencryptedHTTP2(true)
	}
	return srv
}

// check returns an error with a line for each field that is wrong.
func (s Server) check() error {
	var mistakes []error
	addf := func(format string, args ...any) { mistakes = append(mistakes, fmt.Errorf("mvc: "+format, args...)) }
	checkDuration := func(name string, d time.Duration) {
		if d < 0 {
			addf("Server.%s is negative; leave it 0 for the default, or raise it", name)
		} else if d > 0 && d < time.Microsecond {
			addf("Server.%s is only %v; give it a unit, as in %d * time.Second", name, d, int64(d))
		}
	}
	if isNilHandler(s.Handler) {
		addf("the handler to serve is nil; check the error of mvc.New")
	}
	if c := s.TLSConfig; c != nil && len(c.Certificates) == 0 && c.GetCertificate == nil && c.GetConfigForClient == nil {
		addf("Server.TLSConfig has no certificate; set its Certificates or GetCertificate")
	}
	if s.TLSConfig != nil && s.H2C {
		addf("Server.H2C is HTTP/2 without TLS, so it has no effect beside TLSConfig; keep one")
	}
	checkDuration("DrainDelay", s.DrainDelay)
	checkDuration("HeaderTimeout", s.HeaderTimeout)
	checkDuration("ProgressTimeout", s.ProgressTimeout)
	checkDuration("IdleTimeout", s.IdleTimeout)
	checkDuration("StopTimeout", s.StopTimeout)
	if s.MaxConnections < 0 {
		addf("Server.MaxConnections is negative; leave it 0 for no limit, or raise it")
	}
	return errors.Join(mistakes...)
}
