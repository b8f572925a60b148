package server

import (
	"context"
	"net"
	"net/http"
	"reflect"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// tick is the polling interval. Quiet periods are counted in ticks and not by
	// the clock, so that a process that is paused does not take that for idle clients.
	tick = 10 * time.Millisecond
	// The listener stays open until its queue has been empty for queueQuiet, but at most for queueLimit.
	queueQuiet, queueLimit = 20 * time.Millisecond, 200 * time.Millisecond
	// grace is the time for a request that is on its way over an idle connection.
	grace = 500 * time.Millisecond
	// firstRequestLimit is that time for a connection's first request, as in [http.Server.Shutdown].
	firstRequestLimit = 5 * time.Second
	// cleanupLimit is the time for requests that are cut off to remove their files.
	cleanupLimit = time.Second
)

// Drain stops a server without losing requests. [http.Server.Shutdown] alone
// closes a connection whose next request has arrived but is not yet parsed,
// which under load is most of them. So clients are first told to close, and
// Shutdown is called only when the remaining connections are idle.
type Drain struct {
	server   *http.Server
	listener *listener
	ended    chan struct{} // closed when the server accepts no more
	err      error         // why; set before that

	closing     atomic.Bool  // each response is the last on its connection
	accepts     atomic.Int64 // connections so far
	transitions atomic.Int64 // times that a connection has become active or idle while closing
	busy        atomic.Int64 // open connections, plus HTTP/2 handlers, which may outlive their connection
	unused      sync.Map     // when each connection that has had no request was accepted
}

// Start has server serve l, on a goroutine of its own, and with TLS if it has a TLSConfig.
// It takes over server.ConnState and ConnContext, and wraps server.Handler. maxConnections is 0 for no limit.
func Start(server *http.Server, l net.Listener, maxConnections int) *Drain {
	d := &Drain{server: server, listener: newListener(l, maxConnections), ended: make(chan struct{})}
	server.ConnState = d.track
	server.ConnContext = withConn
	server.Handler = d.wrap(server.Handler)
	go func() {
		if server.TLSConfig != nil {
			d.err = server.ServeTLS(d.listener, "", "")
		} else {
			d.err = server.Serve(d.listener)
		}
		close(d.ended)
	}()
	return d
}

// Wait returns nil when ctx ends, or the listener's error if that fails first.
func (d *Drain) Wait(ctx context.Context) error {
	select {
	case <-d.ended:
		return d.err
	case <-ctx.Done():
		return nil
	}
}

func (d *Drain) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if d.closing.Load() {
			w.Header().Set("Connection", "close") // in HTTP/2 the server sends GOAWAY for it
		}
		if r.ProtoMajor > 1 && r.Method != "PRI" { // PRI is a whole connection, for a handler to hijack
			d.busy.Add(1)
			defer d.busy.Add(-1)
		}
		next.ServeHTTP(w, r)
	})
}

func (d *Drain) track(conn net.Conn, state http.ConnState) {
	d.listener.track(conn, state)
	switch {
	case state == http.StateIdle || !reflect.TypeOf(conn).Comparable():
	case state == http.StateNew:
		d.unused.Store(conn, time.Now())
	default:
		d.unused.Delete(conn)
	}
	switch state {
	case http.StateNew:
		d.accepts.Add(1)
		d.busy.Add(1)
	case http.StateActive, http.StateIdle:
		if d.closing.Load() { // until then, requests need not contend for the counter
			d.transitions.Add(1)
		}
	case http.StateHijacked, http.StateClosed:
		d.busy.Add(-1)
	}
}

// Stop stops the server. Requests that are still running when ctx ends lose
// their connections, and abandon is called, which must end their contexts.
func (d *Drain) Stop(ctx context.Context, abandon func()) {
	// Closing a listener resets the connections in its queue.
	emptying, cancel := context.WithTimeout(ctx, queueLimit)
	defer cancel()
	await(emptying, steady(&d.accepts, queueQuiet))
	_ = d.listener.Close() // it may have been closed already
	// Clients are told to close only after that, or they would reconnect at once.
	d.closing.Store(true)

	silent := steady(&d.transitions, grace)
	await(ctx, func() bool {
		select {
		case <-d.ended:
			return d.done() || (silent() && !d.expectsFirstRequest())
		default:
			return false
		}
	})
	_ = d.server.Shutdown(ctx) // done tells whether it has finished
	await(ctx, d.done)
	if d.done() {
		return
	}
	_ = d.server.Close() // it can fail only for the listener, which is closed
	abandon()
	cleaning, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupLimit)
	defer cancel()
	await(cleaning, d.done)
}

func (d *Drain) done() bool { return d.busy.Load() == 0 }

func (d *Drain) expectsFirstRequest() bool {
	for _, accepted := range d.unused.Range {
		if time.Since(accepted.(time.Time)) < firstRequestLimit {
			return true
		}
	}
	return false
}

// await polls at each tick until the condition holds or ctx ends.
func await(ctx context.Context, condition func() bool) {
	for !condition() && ctx.Err() == nil {
		time.Sleep(tick)
	}
}

// steady returns a condition for await: that counter has not changed for so long.
func steady(counter *atomic.Int64, long time.Duration) func() bool {
	last, unchanged := int64(-1), time.Duration(0)
	return func() bool {
		if now := counter.Load(); now != last {
			last, unchanged = now, 0
		} else {
			unchanged += tick
		}
		return unchanged >= long
	}
}
