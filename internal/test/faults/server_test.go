package faults_test

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/mvc/mvc"
)

// protocol is a way from a client to an application.
type protocol string

const (
	http1 protocol = "HTTP1" // under ServeListener
	http2 protocol = "HTTP2" // under ServeListener, with TLS
	h2c   protocol = "h2c"   // under a plain http.Server, as Serve does not offer it
)

var (
	everyProtocol = []protocol{http1, http2, h2c}
	underServe    = []protocol{http1, http2}
)

// patience is how long a test waits for what must happen, on however slow a machine.
const patience = 20 * time.Second

const host = "app.test"

// certificate is valid in a synctest bubble's time too.
var certificate = sync.OnceValues(func() (tls.Certificate, error) {
	public, private, keyErr := ed25519.GenerateKey(nil)
	form := &x509.Certificate{DNSNames: []string{host}, NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}
	der, signErr := x509.CreateCertificate(rand.Reader, form, form, public, private)
	leaf, parseErr := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}, errors.Join(keyErr, signErr, parseErr)
})

// network is a listener and the way to it.
type network interface {
	net.Listener
	dial() (net.Conn, error)
}

type loopback struct{ net.Listener }

func newLoopback(t *testing.T) network {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return loopback{listener}
}

func (l loopback) dial() (net.Conn, error) { return net.Dial("tcp", l.Addr().String()) }

// memory is a network without buffers, on which a synctest bubble's clock moves.
type memory struct {
	incoming chan net.Conn
	open     context.Context
	shut     context.CancelFunc
}

func newMemory() network {
	open, shut := context.WithCancel(context.Background())
	return memory{make(chan net.Conn), open, shut}
}

func (memory) Addr() net.Addr { return &net.UnixAddr{Name: "memory"} }
func (m memory) Close() error { m.shut(); return nil }

func (m memory) Accept() (net.Conn, error) {
	select {
	case <-m.open.Done():
		return nil, net.ErrClosed
	case conn := <-m.incoming:
		return conn, nil
	}
}

func (m memory) dial() (net.Conn, error) {
	client, server := net.Pipe()
	select {
	case <-m.open.Done():
		return nil, &net.OpError{Op: "dial", Err: net.ErrClosed}
	case m.incoming <- server:
		return client, nil
	}
}

// server is a running server and a client of it.
type server struct {
	protocol protocol
	network  network
	client   *http.Client
	stop     func()
	wait     func() error // until the server has stopped

	mu    sync.Mutex
	conns []*line
}

// line is a client's connection, which can stop reading as a frozen machine does.
type line struct {
	net.Conn
	frozen, closed chan struct{}
	close          func()
}

func (l *line) Read(p []byte) (int, error) {
	select {
	case <-l.frozen:
		<-l.closed
	default:
	}
	return l.Conn.Read(p)
}

func (l *line) Close() error {
	l.close()
	return l.Conn.Close()
}

func serve(t *testing.T, p protocol, n network, handler http.Handler) *server {
	t.Helper()
	cert, err := certificate()
	if err != nil {
		t.Fatal(err)
	}
	s := &server{protocol: p, network: n}
	s.client = s.newClient()
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() {
		switch p {
		case http1:
			done <- mvc.ServeListener(ctx, n, handler)
		case http2:
			// In memory, a TLS session ticket would wait for a client that is itself writing.
			config := &tls.Config{Certificates: []tls.Certificate{cert}, NextProtos: []string{"h2", "http/1.1"}, SessionTicketsDisabled: true}
			done <- mvc.ServeListener(ctx, tls.NewListener(n, config), handler)
		case h2c:
			own := &http.Server{Handler: handler, Protocols: p.only(), ReadHeaderTimeout: patience}
			context.AfterFunc(ctx, func() { _ = own.Close() })
			_ = own.Serve(n) // which says that it was closed
			done <- nil
		}
	}()
	s.stop, s.wait = stop, sync.OnceValue(func() error { return <-done })
	t.Cleanup(func() {
		s.hangUp()
		stop()
		if err := s.wait(); err != nil {
			t.Errorf("Serve returned %v", err)
		}
	})
	return s
}

func (p protocol) only() *http.Protocols {
	protocols := new(http.Protocols)
	protocols.SetHTTP1(p == http1)
	protocols.SetHTTP2(p == http2)
	protocols.SetUnencryptedHTTP2(p == h2c)
	return protocols
}

// newClient returns a client with connections of its own, which follows no redirect.
func (s *server) newClient() *http.Client {
	cert, _ := certificate() // serve has checked it
	roots := x509.NewCertPool()
	roots.AddCert(cert.Leaf)
	return &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			DialContext:     func(context.Context, string, string) (net.Conn, error) { return s.dial() },
			TLSClientConfig: &tls.Config{RootCAs: roots},
			Protocols:       s.protocol.only(),
			HTTP2:           &http.HTTP2Config{MaxReceiveBufferPerStream: 256 << 10},
		},
	}
}

func (s *server) dial() (net.Conn, error) {
	conn, err := s.network.dial()
	if err != nil {
		return nil, err
	}
	l := &line{Conn: conn, frozen: make(chan struct{}), closed: make(chan struct{})}
	l.close = sync.OnceFunc(func() { close(l.closed) })
	s.mu.Lock()
	defer s.mu.Unlock()
	s.conns = append(s.conns, l)
	return l, nil
}

func (s *server) eachLine(do func(*line)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, l := range s.conns {
		do(l)
	}
}

// hangUp closes the clients' connections without a word, as a crash does.
func (s *server) hangUp() { s.eachLine(func(l *line) { _ = l.Close() }) }

// reset is hangUp with a TCP reset.
func (s *server) reset() {
	s.eachLine(func(l *line) { _ = l.Conn.(*net.TCPConn).SetLinger(0) })
	s.hangUp()
}

func (s *server) freeze() { s.eachLine(func(l *line) { close(l.frozen) }) }

func (s *server) request(ctx context.Context, method, target string, body io.Reader) *http.Request {
	scheme := "http://"
	if s.protocol == http2 {
		scheme = "https://"
	}
	r, err := http.NewRequestWithContext(ctx, method, scheme+host+target, body)
	if err != nil {
		panic(err)
	}
	return r
}

// broken stands for the status of a response that never arrived, or was truncated.
const broken = -1

type response struct {
	status int
	header http.Header
	body   string
	err    error
}

func (s *server) send(r *http.Request) response { return s.receive(s.client.Do(r)) }

func (s *server) receive(res *http.Response, err error) response {
	if err != nil {
		return response{status: broken, err: err}
	}
	if (res.ProtoMajor == 1) != (s.protocol == http1) {
		panic("the response came over " + res.Proto)
	}
	body, err := io.ReadAll(res.Body)
	a := response{res.StatusCode, res.Header, string(body), errors.Join(err, res.Body.Close())}
	if a.err != nil {
		a.status = broken
	}
	return a
}

// eventually reports whether the condition comes to hold.
func eventually(condition func() bool) bool {
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
