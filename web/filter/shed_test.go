package filter_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/health"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

// worker notes the query of each request that starts, works for as long as that says, and echoes the body.
type worker struct {
	mu      sync.Mutex
	started []string
}

func (k *worker) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	k.mu.Lock()
	k.started = append(k.started, r.URL.RawQuery)
	k.mu.Unlock()
	work, err := time.ParseDuration(r.URL.RawQuery)
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	time.Sleep(work)
	body, _ := io.ReadAll(r.Body)
	_, _ = w.Write(body) //nolint:gosec // a test's own text
}

func (k *worker) wantStarted(t *testing.T, want ...string) {
	t.Helper()
	k.mu.Lock()
	defer k.mu.Unlock()
	if !slices.Equal(k.started, want) {
		t.Errorf("started %q, want %q", k.started, want)
	}
}

func TestShedQueuesInOrderAndRefusesAfterTheWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log witness.Log
		var work worker
		c := apptest.Client(t, mvc.Config{Logger: slog.New(&log), Prefix: "/shop"},
			filter.Shed(2, 1500*time.Millisecond), mvc.Handle("/x", &work), health.Live("/livez"), health.Ready("/readyz", nil))
		var clients sync.WaitGroup
		for _, query := range []string{"1s", "1h", "100ms", "2h"} {
			clients.Go(func() { c.Get("/shop/x?" + query).WantStatus(200) })
			synctest.Wait()
		}
		c.Get("/shop/livez").WantStatus(200)
		c.Head("/shop/readyz").WantStatus(200)
		began := time.Now()
		c.Get("/shop/x?3h").WantStatus(503).WantHeader("Retry-After", "2").WantHeader("Content-Type", "application/problem+json").WantJSONAt("status", 503)
		if waited := time.Since(began); waited != 1500*time.Millisecond {
			t.Errorf("it waited for %v of virtual time", waited)
		}
		for range 7 {
			c.Post("/shop/livez").WantStatus(503)
		}
		log.Want(t, "filter.Shed is refusing requests refused=1 running=2 wait=1.5s", "refused=7")
		clients.Wait()
		work.wantStarted(t, "1s", "1h", "100ms", "2h")
	})
}

func TestShedRefusesABrowserWithAPage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := apptest.Client(t, mvc.Config{Logger: slog.New(slog.DiscardHandler)}, filter.Shed(1, 0), mvc.Handle("/x", new(worker)))
		var holder sync.WaitGroup
		holder.Go(func() { c.Get("/x?1s").WantStatus(200) })
		synctest.Wait()
		for accept, want := range map[string]string{
			"text/html,*/*;q=0.8":         "text/html; charset=utf-8",
			"*/*":                         "application/problem+json",
			"application/json, text/html": "application/problem+json",
		} {
			res := c.Get("/x?1s", mvctest.Header("Accept", accept)).WantStatus(503).WantBodyContains("too busy")
			res.WantHeader("Content-Type", want).WantHeader("Vary", "Accept").WantHeader("Retry-After", "1")
		}
		holder.Wait()
	})
}

func TestShedGivesAPlaceBackAfterAPanic(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var work worker
		handler := filter.Shed(1, 0)(&work)
		status := func(ctx context.Context, query string) int {
			defer func() { _ = recover() }()
			w := httptest.NewRecorder()
			handler.ServeHTTP(w, httptest.NewRequestWithContext(ctx, http.MethodGet, "/?"+query, nil))
			return w.Code
		}
		left, leave := context.WithCancel(t.Context())
		leave()
		if got := []int{status(t.Context(), "panic"), status(left, "1s"), status(t.Context(), "2s")}; !slices.Equal(got, []int{0, 499, 200}) {
			t.Errorf("got %v", got)
		}
		work.wantStarted(t, "panic", "2s")
	})
}

// oneConn is a listener of a single connection.
type oneConn struct{ conn net.Conn }

func (l *oneConn) Accept() (net.Conn, error) {
	conn := l.conn
	if l.conn = nil; conn == nil {
		return nil, net.ErrClosed
	}
	return conn, nil
}
func (*oneConn) Close() error   { return nil }
func (*oneConn) Addr() net.Addr { return &net.UnixAddr{} }

// behindOneRequest runs test with a connection to a real server, in virtual time,
// whose one place is taken for 10 seconds.
func behindOneRequest(t *testing.T, wait time.Duration, test func(conn net.Conn), wantStarted ...string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		var work worker
		app := apptest.New(t, mvc.Config{}, filter.Shed(1, wait), mvc.Handle("/", &work))
		go app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?10s", nil))
		synctest.Wait()
		client, conn := net.Pipe()
		_ = (&http.Server{Handler: app, ReadHeaderTimeout: time.Minute}).Serve(&oneConn{conn})
		test(client)
		_ = client.Close()
		time.Sleep(time.Hour)
		work.wantStarted(t, append([]string{"10s"}, wantStarted...)...)
	})
}

func sendPost(conn net.Conn, length int, sent string) {
	_, _ = fmt.Fprintf(conn, "POST /?0s HTTP/1.1\r\nHost: a\r\nContent-Length: %d\r\n\r\n%s", length, sent)
}

func wantResponse(t *testing.T, conn net.Conn, status int, prefix string) {
	t.Helper()
	res, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		t.Error(err)
		return
	}
	defer func() { _ = res.Body.Close() }()
	if body, _ := io.ReadAll(res.Body); res.StatusCode != status || !strings.HasPrefix(string(body), prefix) {
		t.Errorf("got %d %.80q, want %d %.80q", res.StatusCode, body, status, prefix)
	}
}

func TestShedNeverStartsARequestWhoseClientHasLeft(t *testing.T) {
	for _, size := range []struct{ declared, sent int }{{0, 0}, {10, 10}, {10, 5}, {2 << 20, 2 << 20}} {
		behindOneRequest(t, time.Minute, func(conn net.Conn) {
			sendPost(conn, size.declared, strings.Repeat("x", size.sent))
			time.Sleep(time.Second)
		})
	}
}

func TestShedHandsOnTheWholeBodyOfARequestThatWaited(t *testing.T) {
	var numbers strings.Builder
	for i := range 50_000 {
		fmt.Fprintln(&numbers, i)
	}
	body := numbers.String()
	for _, early := range []int{0, 700, len(body) - 1, len(body)} {
		behindOneRequest(t, time.Minute, func(conn net.Conn) {
			sendPost(conn, len(body), body[:early])
			if early < len(body) {
				time.Sleep(20 * time.Second) // the request has started by then
				_, _ = io.WriteString(conn, body[early:])
			}
			wantResponse(t, conn, 200, body)
		}, "0s")
	}
}

func TestShedRefusesARequestWhoseBodyHasStalled(t *testing.T) {
	behindOneRequest(t, time.Second, func(conn net.Conn) {
		sendPost(conn, 10, "12345")
		wantResponse(t, conn, 503, `{"title":"Service Unavailable"`)
	})
}

type neverShed struct{ http.Handler }

func (neverShed) NeverShed() {}

func TestShedGives408ToAWaitingBodyThatTimesOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var work worker
		app := apptest.New(t, mvc.Config{}, filter.Shed(1, time.Minute), mvc.Handle("/", &work))
		go app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?10s", nil))
		synctest.Wait()
		client, conn := net.Pipe()
		_ = (&http.Server{Handler: app, ReadTimeout: time.Second}).Serve(&oneConn{conn})
		sendPost(client, 10, "12345")
		wantResponse(t, client, 408, `{"title":"Request Timeout","status":408,"detail":"The body did not arrive in time."}`)
		_ = client.Close()
		time.Sleep(time.Hour)
		work.wantStarted(t, "10s")
	})
}

func TestShedNeverStartsARequestWhoseBodyFoundNoRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var work worker
		app := apptest.New(t, mvc.Config{MaxInFlightBytes: 1 << 20}, filter.Shed(1, time.Minute), mvc.Handle("/", &work))
		statuses := make([]int, 4)
		for i, size := range []int{0, 800 << 10, 800 << 10, 10} {
			go func() {
				w, body := httptest.NewRecorder(), strings.NewReader(strings.Repeat("x", size))
				app.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodPost, fmt.Sprintf("/?%ds", i+1), body))
				statuses[i] = w.Code
			}()
			synctest.Wait()
		}
		time.Sleep(time.Hour)
		synctest.Wait()
		if want := []int{200, 200, 503, 200}; !slices.Equal(statuses, want) {
			t.Errorf("got %d, want %d", statuses, want)
		}
		work.wantStarted(t, "1s", "2s", "4s")
	})
}

func TestARequestTakesOnePlaceOfAShedThatItPassesTwice(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var work worker
		shed := filter.Shed(1, 0)
		mounted := apptest.New(t, mvc.Config{}, shed, mvc.Handle("/", &work))
		app := apptest.New(t, mvc.Config{}, shed, mvc.Handle("/", mounted))
		want := func(h http.Handler, status int) {
			w := httptest.NewRecorder()
			if h.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?1s", nil)); w.Code != status {
				t.Errorf("got %d, want %d", w.Code, status)
			}
		}
		go want(app, 200)
		synctest.Wait()
		want(app, 503)
		want(mounted, 503)
		time.Sleep(time.Minute)
		want(app, 200)
	})
}

func TestShedsMistakesStopStartUp(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, filter.Shed(0, -1), filter.Shed(1, 100), filter.Shed(1, 0), mvc.Handle("/debug/**", neverShed{}))
	for _, want := range []string{
		"filter.Shed: running is 0, so no request would run; pass how many may run at once, such as 64",
		"filter.Shed: wait is negative; pass how long a request may wait",
		"filter.Shed: wait is only 100ns; give it a unit, as in 100 * time.Millisecond",
		"its handler has NeverShed, which holds only for GET at a plain path",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
