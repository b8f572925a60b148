package filter_test

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

// lines receives what a logger writes, less the time and the duration's value.
type lines chan string

var timing = regexp.MustCompile(`^time=\S+ level=INFO msg=request | duration=\S+s\b|\n$`)

func (l lines) Write(p []byte) (int, error) {
	l <- timing.ReplaceAllString(string(p), "")
	return len(p), nil
}

func (l lines) want(t *testing.T, want string) {
	t.Helper()
	if got := <-l; !strings.Contains(got, want) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func accessLog() (mvc.Filter, lines) {
	log := make(lines, 1)
	return filter.AccessLog(slog.New(slog.NewTextHandler(log, nil))), log
}

func TestAccessLogLine(t *testing.T) {
	f, log := accessLog()
	for _, c := range []*mvctest.Client{shop(t, f, filter.RequestID()), shop(t, filter.RequestID(), f)} {
		c = c.With(from("203.0.113.9:5000"), headers("X-Request-Id", "r1"))
		c.Get("/items/tea?token=secret")
		log.want(t, "method=GET path=/items/tea pattern=/items/{name} status=200 bytes=3 client=203.0.113.9 request_id=r1")
		c.Get("/no%0Awhere")
		log.want(t, `path=/no%0Awhere pattern="" status=404`)
		c.Get("/" + strings.Repeat("a", 5000))
		log.want(t, "path=/"+strings.Repeat("a", 255)+"... ")
	}
}

func TestAccessLogStatusAndSize(t *testing.T) {
	f, log := accessLog()
	for want, h := range map[string]http.HandlerFunc{
		"status=200 bytes=0": func(http.ResponseWriter, *http.Request) {},
		"status=201 bytes=5": func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusEarlyHints)
			w.WriteHeader(http.StatusCreated)
			fmt.Fprint(w, "ab")
			_, _ = w.(io.ReaderFrom).ReadFrom(strings.NewReader("cde"))
		},
		"status=101 bytes=0": func(w http.ResponseWriter, _ *http.Request) {
			if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
				fmt.Fprint(conn, "HTTP/1.1 204 No Content\r\n\r\n")
				_ = conn.Close()
			}
		},
		"status=200 bytes=4 client=127.0.0.1 aborted=true": func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, "half")
			w.(http.Flusher).Flush()
			panic(http.ErrAbortHandler)
		},
	} {
		fetch(t, f(h))
		log.want(t, want)
	}
	mvctest.New(t, f(http.NotFoundHandler())).Head("/")
	log.want(t, "status=404 bytes=0")
}

func TestAccessLogAfterAPanic(t *testing.T) {
	f, log := accessLog()
	broken := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("broken") })

	shop(t, f, mvc.Handle("/broken", broken)).Get("/broken").WantStatus(500)
	log.want(t, "pattern=/broken status=500")

	shop(t, f, func(http.Handler) http.Handler { return broken }).Get("/items", from("@")).WantStatus(500)
	log.want(t, "status=500 bytes=0 client=@ aborted=true")
}

func TestAccessLogDefaultsAndLevel(t *testing.T) {
	log := defaultLog(t)
	mvctest.New(t, filter.AccessLog(nil)(http.NotFoundHandler())).Get("/")
	if !strings.Contains(log.String(), "status=404") {
		t.Errorf("the default log has %q", log)
	}

	quiet := filter.AccessLog(slog.New(slog.DiscardHandler))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	w, r := httptest.NewRecorder(), post("/", pairsType, nil)
	if n := testing.AllocsPerRun(10, func() { quiet.ServeHTTP(w, r) }); n != 0 {
		t.Errorf("%v allocations with the log off", n)
	}
}
