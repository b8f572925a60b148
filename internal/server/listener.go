package server

import (
	"crypto/tls"
	"net"
	"net/http"
	"slices"
	"sync"
)

// listener can be closed more than once, and may limit its open connections.
// It does that by not accepting, so further ones wait in the system's queue
// and cost the process nothing.
type listener struct {
	net.Listener
	slots  chan struct{} // has an element for each open connection; nil without a limit
	closed chan struct{}
	close  func() error
}

// newListener returns inner with a limit on its connections, unless that is 0.
func newListener(inner net.Listener, limit int) *listener {
	l := &listener{Listener: inner, closed: make(chan struct{})}
	l.close = sync.OnceValue(func() error {
		close(l.closed)
		return inner.Close()
	})
	if limit > 0 {
		l.slots = make(chan struct{}, limit)
	}
	return l
}

func (l *listener) Close() error { return l.close() }

func (l *listener) Accept() (net.Conn, error) {
	if l.slots != nil {
		select {
		case l.slots <- struct{}{}:
		case <-l.closed:
			return nil, net.ErrClosed
		}
	}
	inner, err := l.Listener.Accept()
	if err != nil {
		l.release()
		return nil, err
	}
	if _, encrypted := inner.(interface{ ConnectionState() tls.ConnectionState }); encrypted {
		return inner, nil // net/http knows TLS by the type, so track gives the slot back
	}
	c := newConn(inner)
	if l.slots != nil {
		c.release = sync.OnceFunc(l.release)
	}
	return c, nil
}

func (l *listener) release() {
	if l.slots != nil {
		<-l.slots
	}
}

// track notes that net/http is done with a connection.
func (l *listener) track(c net.Conn, state http.ConnState) {
	if state != http.StateClosed && state != http.StateHijacked {
		return
	}
	if wrapped := connBelow(c); wrapped != nil {
		wrapped.detach()
	} else {
		l.release()
	}
}

// OfferHTTP2 returns a copy of config whose protocols include HTTP/2 and HTTP/1.1,
// after its own. So do those that its GetConfigForClient returns. config may be nil.
func OfferHTTP2(config *tls.Config) *tls.Config {
	if config == nil {
		return nil
	}
	config = config.Clone()
	config.NextProtos = slices.Clone(config.NextProtos)
	for _, protocol := range []string{"h2", "http/1.1"} {
		if !slices.Contains(config.NextProtos, protocol) {
			config.NextProtos = append(config.NextProtos, protocol)
		}
	}
	if choose := config.GetConfigForClient; choose != nil {
		config.GetConfigForClient = func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			chosen, err := choose(hello)
			return OfferHTTP2(chosen), err
		}
	}
	return config
}
