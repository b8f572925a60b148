package conformance_test

import (
	"bufio"
	"compress/gzip"
	"context"
	"io"
	"iter"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/filter"
)

// zipper compresses, and offers nothing of the writer below but Flush and Unwrap.
type zipper struct {
	http.ResponseWriter
	gz *gzip.Writer
}

func (z *zipper) Unwrap() http.ResponseWriter { return z.ResponseWriter }
func (z *zipper) Write(p []byte) (int, error) { return z.gz.Write(p) }

func (z *zipper) Flush() {
	_ = z.gz.Flush() // the client notices
	_ = http.NewResponseController(z.ResponseWriter).Flush()
}

func compress(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		z := &zipper{w, gzip.NewWriter(w)}
		w.Header().Set("Content-Encoding", "gzip")
		next.ServeHTTP(z, r)
		if r.Header.Get("Upgrade") == "" {
			_ = z.gz.Close()
		}
	})
}

type live struct {
	mvc.RestController

	_ mvc.Get `path:"/events" handler:"Events"`
	_ mvc.Get `path:"/upgrade" handler:"Upgrade"`
	_ mvc.Get `path:"/slow" handler:"Slow"`

	events  chan mvc.Event
	entered chan struct{}
	release chan struct{}
}

func newLive() *live {
	return &live{events: make(chan mvc.Event, 1), entered: make(chan struct{}), release: make(chan struct{})}
}

func (l *live) Events() <-chan mvc.Event { return l.events }

func (l *live) Slow(ctx context.Context) (string, error) {
	close(l.entered)
	<-l.release
	return "done", ctx.Err()
}

// Upgrade asserts the interface, as most WebSocket libraries do.
func (*live) Upgrade(w http.ResponseWriter) error {
	conn, rw, err := w.(http.Hijacker).Hijack()
	if err != nil {
		return err
	}
	response := "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\nhello"
	_, _ = rw.WriteString(response) // Flush has the error
	if err := rw.Flush(); err != nil {
		return err
	}
	return conn.Close()
}

func wrapped(t *testing.T, cfg mvc.Config, l *live) *httptest.Server {
	t.Helper()
	server := httptest.NewUnstartedServer(apptest.New(t, cfg, l, filter.AccessLog(cfg.Logger), compress, filter.ETag(), filter.RequestID()))
	t.Cleanup(server.Close)
	return server
}

func TestAnUpgradePassesThroughWrappers(t *testing.T) {
	var log warnings
	server := wrapped(t, log.config(), newLive())
	server.Start()
	res := fetch(t, server, "GET", "/upgrade", header("Connection", "Upgrade"), header("Upgrade", "echo"))
	if text, err := io.ReadAll(res.Body); res.StatusCode != 101 || string(text) != "hello" || err != nil || log.String() != "" {
		t.Errorf("got %d %q, %v; logged %s", res.StatusCode, text, err, &log)
	}
}

// awaitData returns the next event's data.
func awaitData(t *testing.T, in *bufio.Scanner) string {
	t.Helper()
	for in.Scan() {
		if data, ok := strings.CutPrefix(in.Text(), "data: "); ok {
			return data
		}
	}
	t.Fatalf("the stream ended: %v", in.Err())
	return ""
}

// The next event is made only when the last has arrived, so one that is held
// back stops the test.
func TestEventsPassThroughCompressionAndOutliveTheWriteTimeout(t *testing.T) {
	var log warnings
	l := newLive()
	server := wrapped(t, log.config(), l)
	server.Config.WriteTimeout = 300 * time.Millisecond
	server.Start()
	server.Client().Timeout = time.Minute
	l.events <- mvc.Event{Data: "one"}
	res := fetch(t, server, "GET", "/events")
	in := bufio.NewScanner(res.Body)
	first := awaitData(t, in)
	time.Sleep(2 * server.Config.WriteTimeout)
	l.events <- mvc.Event{Data: "two"}
	if second := awaitData(t, in); first != "one" || second != "two" || !res.Uncompressed {
		t.Errorf("got %s and %s; compressed: %t", first, second, res.Uncompressed)
	}
}

func TestEventTextSurvives(t *testing.T) {
	for text, want := range map[string]string{
		" lead":     "data:  lead\n\n",
		"a\nb":      "data: a\ndata: b\n\n",
		"a\r\nb\rc": "data: a\ndata: b\ndata: c\n\n",
		"a\n\n b\n": "data: a\ndata: \ndata:  b\ndata: \n\n",
		":id: 1":    "data: :id: 1\n\n",
	} {
		giving[iter.Seq[mvc.Event]](t, slices.Values([]mvc.Event{{Data: text}})).WantBody(want)
	}
}

func TestStoppingEndsStreamsAndDrainsTheRest(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	l, stopped, responded := newLive(), make(chan error, 1), make(chan string, 1)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	mux := http.NewServeMux()
	mux.Handle("/", apptest.New(t, mvc.Config{}, l))
	go func() { stopped <- mvc.ServeListener(ctx, listener, mux) }()
	client, base := &http.Client{Timeout: time.Minute}, "http://"+listener.Addr().String()
	read := func(path string, opened func()) string {
		res, err := client.Get(base + path)
		if err != nil {
			return err.Error()
		}
		opened()
		text, _ := io.ReadAll(res.Body) // a stream that is cut off has ended too
		_ = res.Body.Close()
		return string(text)
	}
	go func() { responded <- read("/slow", func() {}) }()
	<-l.entered
	l.events <- mvc.Event{Data: "one"}
	events := read("/events", stop)
	close(l.release)
	if slow, err := <-responded, <-stopped; events != "data: one\n\n" || slow != "done" || err != nil {
		t.Errorf("the stream had %q and the request %q; stopped with %v", events, slow, err)
	}
}
