package kept_test

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// deadlineCounter is a listener that counts the read deadlines which its connections
// get while counting is set. Those in the past, and the lifting of one, are left out.
type deadlineCounter struct {
	net.Listener

	counting atomic.Bool
	count    atomic.Int64
}

func (l *deadlineCounter) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return countedConn{conn, l}, err
}

type countedConn struct {
	net.Conn

	counter *deadlineCounter
}

func (c countedConn) SetReadDeadline(deadline time.Time) error {
	if c.counter.counting.Load() && deadline.After(time.Now()) {
		c.counter.count.Add(1)
	}
	return c.Conn.SetReadDeadline(deadline)
}

func TestABodyThatIsUsedAfterItsRequestLeavesTheConnectionAlone(t *testing.T) {
	uses := map[string]func(io.ReadCloser){
		"Read":  func(body io.ReadCloser) { _, _ = io.ReadAll(body) },
		"Close": func(body io.ReadCloser) { _ = body.Close() },
	}
	// The server is there for its certificate and its client.
	eachProtocol(t, http.NotFoundHandler(), func(t *testing.T, server *httptest.Server) {
		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		counter := &deadlineCounter{Listener: listener}
		kept := make(chan io.ReadCloser, 1)
		app := apptest.New(t, mvc.Config{},
			mvc.Handle("/keep", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { kept <- r.Body })),
			mvc.Handle("/use/{how}", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				counter.counting.Store(true)
				defer counter.counting.Store(false)
				uses[r.PathValue("how")](<-kept)
			})))
		ctx, stop := context.WithCancel(t.Context())
		var serving sync.WaitGroup
		defer serving.Wait()
		defer stop()
		defer server.Client().CloseIdleConnections()
		serving.Go(func() { _ = mvc.ServeListener(ctx, tls.NewListener(counter, server.TLS), app) })

		server.URL = "https://" + listener.Addr().String()
		for how := range uses {
			send(t, server, "POST", "/keep", "unread", nil)
			if status, _ := send(t, server, "GET", "/use/"+how, "", nil); status != http.StatusOK {
				t.Errorf("%s: the status is %d", how, status)
			}
			if counter.count.Swap(0) != 0 {
				t.Errorf("%s gave the next request a deadline", how)
			}
		}
	})
}
