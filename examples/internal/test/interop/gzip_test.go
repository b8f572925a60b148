package interop

import (
	"bufio"
	"compress/gzip"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzhttp"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

func compress(next http.Handler) http.Handler { return gzhttp.GzipHandler(next) }

// wrappers are the filters that put a writer of their own before the server's.
func wrappers() []any {
	return []any{newTelemetry().filter, filter.AccessLog(slog.New(slog.NewTextHandler(io.Discard, nil))), compress, filter.ETag()}
}

func TestBodiesAreCompressed(t *testing.T) {
	plain := mvctest.New(t, newApp(t, "", compress, filter.ETag()))
	c := plain.With(mvctest.Header("Accept-Encoding", "gzip"))

	res := c.Get("/notes/7/text").WantStatus(200).WantHeader("Content-Encoding", "gzip").WantHeader("Vary", "Accept-Encoding")
	body, err := gzip.NewReader(strings.NewReader(res.Body))
	if err != nil {
		t.Fatal(err)
	}
	if text, err := io.ReadAll(body); string(text) != longText || err != nil {
		t.Errorf("got %d bytes of %d: %v", len(text), len(longText), err)
	}

	tag := res.Header.Get("Etag")
	c.Get("/notes/7/text", mvctest.Header("If-None-Match", tag)).WantStatus(304).WantBody("")
	plain.Get("/notes/7/text").WantBody(longText).WantHeader("Etag", tag)
	c.Get("/notes/7").WantHeader("Content-Encoding", "").WantJSON(`{"id":7}`)
	c.Get("/notes/7/broken").WantStatus(500).WantJSONAt("status", 500)
}

type feed struct {
	mvc.RestController

	_ mvc.Get `path:"/events" handler:"Events"`
	_ mvc.Get `path:"/quiet" handler:"Events" heartbeat:"10ms"`
	_ mvc.Get `path:"/lines" handler:"Lines" produces:"application/x-ndjson"`

	events chan mvc.Event
	lines  chan int
}

func (f *feed) Events() <-chan mvc.Event { return f.events }
func (f *feed) Lines() <-chan int        { return f.lines }

// await reads lines until one ends in want. As the source sends nothing more
// until it returns, a filter that held an item back would hang the test.
func await(t *testing.T, body *bufio.Reader, want string) {
	t.Helper()
	for {
		line, err := body.ReadString('\n')
		if err != nil {
			t.Fatalf("waiting for %q: %v", want, err)
		}
		if strings.HasSuffix(line, want+"\n") {
			return
		}
	}
}

func TestItemsAreNotHeldBack(t *testing.T) {
	f := &feed{events: make(chan mvc.Event, 1), lines: make(chan int, 1)}
	url, _ := serve(t, newApp(t, "", append(wrappers(), f)...))

	f.events <- mvc.Event{Data: "first"}
	events := bufio.NewReader(open(t, url+"/events").Body)
	await(t, events, "first")
	f.events <- mvc.Event{Data: "second"}
	await(t, events, "second")

	f.lines <- 1
	res := open(t, url+"/lines")
	lines := bufio.NewReader(res.Body)
	await(t, lines, "1")
	f.lines <- 2
	await(t, lines, "2")
	if !res.Uncompressed {
		t.Error("the stream was not compressed")
	}
}

// gzhttp ignores a flush before the first byte, so a header alone would not arrive.
func TestHeartbeatOpensAQuietFeed(t *testing.T) {
	url, _ := serve(t, newApp(t, "", compress, &feed{events: make(chan mvc.Event)}))
	if line, err := bufio.NewReader(open(t, url+"/quiet").Body).ReadString('\n'); !strings.HasPrefix(line, ":") {
		t.Errorf("got %q, %v; want a comment", line, err)
	}
}

func TestStoppingEndsACompressedStream(t *testing.T) {
	f := &feed{events: make(chan mvc.Event, 1)}
	mux := http.NewServeMux()
	mux.Handle("/shop/", newApp(t, "/shop", append(wrappers(), f)...))
	url, stop := serve(t, mux)

	f.events <- mvc.Event{Data: "first"}
	events := bufio.NewReader(open(t, url+"/shop/events").Body)
	await(t, events, "first")
	stop()
	if _, err := io.ReadAll(events); err != nil {
		t.Errorf("the stream was cut off: %v", err)
	}
}
