package mvc_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
)

func TestServeOnAUnixSocket(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	listener, err := net.Listen("unix", path)
	if err != nil {
		t.Skip(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() { done <- mvc.ServeListener(ctx, listener, http.NotFoundHandler()) }()
	conn, err := net.Dial("unix", path)
	if err != nil {
		t.Fatal(err)
	}
	_, _ = io.WriteString(conn, "GET / HTTP/1.0\r\n\r\n")
	got, err := io.ReadAll(conn)
	stop()
	if err := errors.Join(err, conn.Close(), <-done); err != nil || !strings.HasPrefix(string(got), "HTTP/1.0 404") {
		t.Errorf("got %q (%v)", got, err)
	}
}

func TestServeAsksFor32KiBOfAChunkInEachPeriod(t *testing.T) {
	const head = "POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n20000\r\n"
	handler := func(x *mvc.Exchange) (any, error) { return io.ReadFull(x.Request().Body, make([]byte, 128<<10)) }
	serveVirtually(t, handler, func(s *served) {
		s.send(head)
		for range 4 {
			time.Sleep(29 * time.Second)
			s.send(strings.Repeat("a", 32<<10))
		}
		s.send("\r\n0\r\n\r\n")
		s.wantResponse(200, "131072")
	})
	serveVirtually(t, handler, func(s *served) {
		s.send(head)
		time.Sleep(29 * time.Second)
		s.send("a")
		s.wantResponse(408, "")
		s.wantElapsed(30 * time.Second)
	})
}

func TestHowLongAWriteWaits(t *testing.T) {
	for name, c := range map[string]struct {
		request   string
		own, want time.Duration
	}{
		"as a rule":                   {servedGet, 0, 30 * time.Second},
		"while the body is unread":    {servedPost("/", 1) + "1", 0, time.Minute},
		"with the handler's deadline": {servedGet, time.Hour, time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			var failed chan error
			handler := func(x *mvc.Exchange) (any, error) {
				control := http.NewResponseController(x.Response())
				if c.own > 0 {
					_ = control.SetWriteDeadline(time.Now().Add(c.own))
				}
				failed <- control.Flush()
				return nil, nil
			}
			serveVirtually(t, handler, func(s *served) {
				failed = make(chan error)
				s.send(c.request)
				if err := <-failed; !errors.Is(err, os.ErrDeadlineExceeded) {
					s.Errorf("the write's error is %v", err)
				}
				s.wantElapsed(c.want)
			})
		})
	}
}

func TestAContextEndsWithItsClientOnceTheBodyIsRead(t *testing.T) {
	for request, want := range map[string]bool{servedGet: true, servedPost("/", 1) + "1": false} {
		var ended chan bool
		handler := func(x *mvc.Exchange) (any, error) {
			time.Sleep(time.Hour)
			ended <- x.Context().Err() != nil
			return nil, nil
		}
		serveVirtually(t, handler, func(s *served) {
			ended = make(chan bool)
			s.send(request)
			_ = s.conn.Close()
			if got := <-ended; got != want {
				s.Errorf("%q: the context has ended: %v", request, got)
			}
		})
	}
}

func TestAStopDoesNotWaitForAHijackedConnection(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		conn, _, err := x.Response().(http.Hijacker).Hijack()
		if err == nil {
			_, err = io.Copy(io.Discard, conn)
		}
		return nil, err
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedGet)
		synctest.Wait()
		s.stop()
		_ = s.wait()
		s.wantElapsed(0)
	})
}

func TestAStopGivesAHandlerThatIgnoresItsContextASecondMore(t *testing.T) {
	handler := func(*mvc.Exchange) (any, error) {
		time.Sleep(time.Minute)
		return nil, nil
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedGet)
		synctest.Wait()
		s.stop()
		_ = s.wait()
		s.wantElapsed(31 * time.Second)
	})
}

func TestAStopClosesTheListenerThoughConnectionsKeepComing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		listener, began := newPipeListener(), time.Now()
		ctx, stop := context.WithCancel(t.Context())
		stop()
		go func() {
			for open := true; open; time.Sleep(time.Millisecond) {
				client, server := net.Pipe()
				_ = client.Close()
				select {
				case listener.conns <- server:
				case <-listener.closed:
					open = false
				}
			}
		}()
		err := mvc.ServeListener(ctx, listener, http.NotFoundHandler())
		if took := time.Since(began); err != nil || took < 200*time.Millisecond || took > 250*time.Millisecond {
			t.Errorf("Serve returned %v after %v", err, took)
		}
		time.Sleep(time.Second)
	})
}

func TestServeFinishesItsRequestsWhenTheListenerFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		listener, finished := newPipeListener(), false
		client, server := net.Pipe()
		response := make(chan []byte, 1)
		go func() {
			listener.conns <- server
			_, _ = io.WriteString(client, servedGet)
			got, _ := io.ReadAll(client)
			response <- got
		}()
		err := mvc.ServeListener(t.Context(), listener, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
			_ = listener.Close()
			time.Sleep(10 * time.Second)
			finished = true
		}))
		if !errors.Is(err, net.ErrClosed) || !finished {
			t.Errorf("Serve returned %v; the handler has returned: %v", err, finished)
		}
		if got := <-response; !strings.HasPrefix(string(got), "HTTP/1.1 200") {
			t.Errorf("the response is %q", got)
		}
		time.Sleep(time.Minute)
	})
}
