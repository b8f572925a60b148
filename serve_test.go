package mvc_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// pipeListener's connections are in memory and hold no bytes, so a write waits
// for its reader, and a synctest bubble can move the clock meanwhile.
type pipeListener struct {
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

func newPipeListener() *pipeListener {
	return &pipeListener{conns: make(chan net.Conn), closed: make(chan struct{})}
}

func (l *pipeListener) Addr() net.Addr { return &net.UnixAddr{Name: "pipe"} }

func (l *pipeListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// served is a server with one client, in virtual time.
type served struct {
	*testing.T
	conn  net.Conn
	in    *bufio.Reader
	began time.Time
	stop  func()       // ends the context of Serve
	wait  func() error // for Serve to return
}

type serveKey struct{}

// serveVirtually serves handler as the one route of an application.
func serveVirtually(t *testing.T, handler func(*mvc.Exchange) (any, error), test func(s *served)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		app := apptest.New(t, mvc.Config{}, &servedController{respond: handler})
		listener, done := newPipeListener(), make(chan error, 1)
		ctx, stop := context.WithCancel(context.WithValue(t.Context(), serveKey{}, "value"))
		go func() { done <- mvc.ServeListener(ctx, listener, app) }()
		client, server := net.Pipe()
		listener.conns <- server
		s := &served{t, client, bufio.NewReader(client), time.Now(), stop, sync.OnceValue(func() error { return <-done })}
		defer func() {
			stop()
			if err := errors.Join(client.Close(), s.wait()); err != nil {
				t.Errorf("Serve returned %v", err)
			}
			time.Sleep(time.Minute) // the server lingers before it closes a connection with unread input
		}()
		test(s)
	})
}

type servedController struct {
	mvc.RestController

	_ mvc.Route `handler:"Respond"`
	_ mvc.Post  `path:"/bound" handler:"Bound"`

	respond func(*mvc.Exchange) (any, error)
}

func (c *servedController) Respond(x *mvc.Exchange) (any, error) { return c.respond(x) }
func (c *servedController) Bound(in mvc.Body[[]int]) int         { return len(in.Value) }

const servedGet = "GET / HTTP/1.1\r\nHost: a\r\n\r\n"

func servedPost(path string, length int) string {
	return fmt.Sprintf("POST %s HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n", path, length)
}

func (s *served) send(text string) {
	s.Helper()
	if _, err := io.WriteString(s.conn, text); err != nil {
		s.Fatal(err)
	}
}

// wantResponse checks the status and the start of the body, and returns the body.
func (s *served) wantResponse(status int, prefix string) string {
	s.Helper()
	res, err := http.ReadResponse(s.in, nil)
	if err != nil {
		s.Fatal(err)
	}
	body, err := io.ReadAll(res.Body)
	if err = errors.Join(err, res.Body.Close()); err != nil || res.StatusCode != status || !strings.HasPrefix(string(body), prefix) {
		s.Fatalf("response %d %.80q, %v; want %d %q", res.StatusCode, body, err, status, prefix)
	}
	return string(body)
}

// wantElapsed allows a second for the server's polling and lingering.
func (s *served) wantElapsed(want time.Duration) {
	s.Helper()
	if got := time.Since(s.began); got < want || got > want+time.Second {
		s.Errorf("after %v, want %v", got, want)
	}
}

func (s *served) wantClosedAfter(want time.Duration) {
	s.Helper()
	if _, err := io.Copy(io.Discard, s.in); err != nil {
		s.Fatal(err)
	}
	s.wantElapsed(want)
}

func servedOK(*mvc.Exchange) (any, error) { return "ok", nil }

func TestServeDropsAStalledHeader(t *testing.T) {
	serveVirtually(t, servedOK, func(s *served) {
		s.send("GET / HTTP/1.1\r\nHo")
		s.wantClosedAfter(10 * time.Second)
	})
}

func TestServeKeepsAnIdleConnectionForTwoMinutes(t *testing.T) {
	serveVirtually(t, servedOK, func(s *served) {
		for range 2 {
			s.send(servedPost("/", 1) + "1")
			s.wantResponse(200, "ok")
			time.Sleep(100 * time.Second)
		}
		s.wantClosedAfter(220 * time.Second)
	})
}

func TestServeDropsAStalledBody(t *testing.T) {
	for name, c := range map[string]struct {
		path    string
		handler func(*mvc.Exchange) (any, error)
		status  int
	}{
		"bound":   {"/bound", nil, 408},
		"read":    {"/", func(x *mvc.Exchange) (any, error) { return io.ReadAll(x.Request().Body) }, 408},
		"ignored": {"/", servedOK, 200},
		"closed":  {"/", func(x *mvc.Exchange) (any, error) { return "ok", x.Request().Body.Close() }, 408},
	} {
		t.Run(name, func(t *testing.T) {
			serveVirtually(t, c.handler, func(s *served) {
				s.send(servedPost(c.path, 100) + "[1")
				s.wantResponse(c.status, "")
				s.wantClosedAfter(30 * time.Second)
			})
		})
	}
}

func TestServeTakesASlowButSteadyBody(t *testing.T) {
	serveVirtually(t, nil, func(s *served) {
		const body = "[1,2,3]"
		s.send(servedPost("/bound", len(body)))
		for _, c := range body {
			time.Sleep(29 * time.Second)
			s.send(string(c))
		}
		s.wantResponse(200, "3")
	})
}

func TestServeDropsAStalledReader(t *testing.T) {
	for _, size := range []int{1, 1 << 20} {
		var ctx context.Context
		handler := func(x *mvc.Exchange) (any, error) {
			ctx = x.Context()
			return make([]byte, size), nil
		}
		serveVirtually(t, handler, func(s *served) {
			s.send(servedGet)
			time.Sleep(31 * time.Second)
			synctest.Wait()
			if n, _ := io.Copy(io.Discard, s.in); n > 0 || ctx.Err() == nil {
				s.Errorf("%d bytes: the client still got %d, and the context has %v", size, n, ctx.Err())
			}
		})
	}
}

type steadyReader struct{ io.Reader }

func (r steadyReader) Read(p []byte) (int, error) {
	time.Sleep(time.Second)
	return r.Reader.Read(p[:min(len(p), 2048)])
}

func TestServeFeedsASlowButSteadyReader(t *testing.T) {
	const size = 1 << 20
	serveVirtually(t, func(*mvc.Exchange) (any, error) { return make([]byte, size), nil }, func(s *served) {
		s.send(servedGet)
		s.in = bufio.NewReader(steadyReader{s.conn})
		if got := len(s.wantResponse(200, "")); got != size {
			s.Errorf("got %d bytes, want %d", got, size)
		}
	})
}

func TestServeLeavesALongHandlerItsContext(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		if x.Request().ContentLength == 1 {
			_, _ = io.Copy(io.Discard, x.Request().Body)
		}
		for range 2 {
			time.Sleep(time.Hour)
			fmt.Fprint(x.Response(), x.Context().Err(), " ", x.Context().Value(serveKey{}), ";")
			x.Response().(http.Flusher).Flush()
		}
		return nil, nil
	}
	for _, request := range []string{servedGet, servedPost("/", 1) + "1", servedPost("/", 2) + "12"} {
		serveVirtually(t, handler, func(s *served) {
			s.send(request)
			s.wantResponse(200, "<nil> value;<nil> value;")
		})
	}
}

func TestServeLeavesAHandlerItsOwnDeadline(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		if err := http.NewResponseController(x.Response()).SetReadDeadline(time.Now().Add(time.Hour)); err != nil {
			return nil, err
		}
		_, err := io.ReadAll(x.Request().Body)
		return errors.Is(err, os.ErrDeadlineExceeded), nil
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedPost("/", 1))
		s.wantResponse(200, "true")
		s.wantElapsed(time.Hour)
	})
}

func TestServeLeavesAHijackedConnectionAlone(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		conn, _, err := x.Response().(http.Hijacker).Hijack()
		if err == nil {
			go func() { _, _ = io.Copy(conn, conn) }()
		}
		return "not sent", err
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedGet)
		time.Sleep(time.Hour)
		s.send("echo\n")
		if line, err := s.in.ReadString('\n'); line != "echo\n" {
			s.Errorf("read %q, %v", line, err)
		}
	})
}

func TestServeLetsAResponseFollowEarlyHintsOrAFailedCopy(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		x.Response().WriteHeader(http.StatusEarlyHints)
		return io.Copy(x.Response(), iotest.ErrReader(&mvc.Problem{Status: 410}))
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedGet)
		s.wantResponse(103, "")
		s.wantResponse(410, `{"title":"Gone"`)
	})
}

func TestServeDrains(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		time.Sleep(20 * time.Second)
		return "finished", x.Context().Err()
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedGet)
		synctest.Wait()
		s.stop()
		s.wantResponse(200, "finished")
		_ = s.wait()
		s.wantElapsed(20 * time.Second)
	})
}

func TestServeEndsWhatOutlastsTheDrain(t *testing.T) {
	for _, request := range []string{servedGet, servedPost("/", 100)} {
		ended := false
		handler := func(x *mvc.Exchange) (any, error) {
			<-x.Context().Done()
			ended = true
			return nil, x.Context().Err()
		}
		serveVirtually(t, handler, func(s *served) {
			s.send(request)
			synctest.Wait()
			s.stop()
			_ = s.wait()
			s.wantClosedAfter(30 * time.Second)
			if synctest.Wait(); !ended {
				s.Errorf("%q: the handler's context is alive", request)
			}
		})
	}
}

func TestServeReportsWhyItCannotServe(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	err = mvc.Serve(t.Context(), taken.Addr().String(), http.NotFoundHandler())
	if err == nil || !strings.HasPrefix(err.Error(), "mvc: listen tcp") {
		t.Errorf("on a port in use: %v", err)
	}
	err = mvc.ServeListener(t.Context(), taken, (*mvc.App)(nil))
	if want := "mvc: the handler to serve is nil; check the error of mvc.New"; err == nil || err.Error() != want {
		t.Errorf("with a nil app: %v", err)
	}
	if err = mvc.Serve(t.Context(), "127.0.0.1:0", http.HandlerFunc(nil)); err == nil || !strings.Contains(err.Error(), "is nil") {
		t.Errorf("with a nil function: %v", err)
	}
	if err = mvc.ServeListener(t.Context(), taken, http.NotFoundHandler()); !errors.Is(err, net.ErrClosed) {
		t.Errorf("on the listener that it has closed: %v", err)
	}
}

func TestServeWithAnEndedContextReturnsNil(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := mvc.Serve(ctx, "127.0.0.1:0", http.NotFoundHandler()); err != nil {
		t.Error(err)
	}
}
