package filter_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

func TestETagSends304(t *testing.T) {
	c := shop(t, filter.ETag())
	first := c.Get("/items/tea").WantStatus(200).WantBody("tea")
	tag := first.Header.Get("Etag")
	if !strings.HasPrefix(tag, `W/"`) {
		t.Fatalf("got the tag %q", tag)
	}
	for _, sent := range []string{tag, tag[2:], `"other", ` + tag, "*"} {
		c.Get("/items/tea", headers("If-None-Match", sent)).WantStatus(304).WantBody("").
			WantHeader("Etag", tag).WantHeader("Content-Type", "").WantHeader("Vary", first.Header.Get("Vary"))
	}
	c.Get("/items/coffee", headers("If-None-Match", tag)).WantStatus(200).WantBody("coffee")
	c.Get("/items/tea", headers("If-Match", `"other"`)).WantStatus(200)
	c.Get("/nowhere", headers("If-None-Match", "*")).WantStatus(404).WantHeader("Etag", "")
	c.Delete("/items/tea", headers("If-None-Match", tag)).WantStatus(200).WantHeader("Etag", "")
	c.Head("/items/tea").WantStatus(200).WantHeader("Etag", "")
}

func TestETagIsOfTypeAndBody(t *testing.T) {
	tag := func(method, contentType string, writes ...string) string {
		return mvctest.New(t, filter.ETag()(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", contentType)
			w.WriteHeader(http.StatusEarlyHints)
			for _, text := range writes {
				_, _ = w.(io.ReaderFrom).ReadFrom(strings.NewReader(text))
			}
		}))).Do(method, "/").WantStatus(200).Header.Get("Etag")
	}
	whole := tag("GET", "text/csv", "ab")
	if whole == "" || tag("GET", "text/csv", "a", "b") != whole || tag("HEAD", "text/csv", "ab") != whole || tag("GET", "text/plain", "ab") == whole {
		t.Errorf("the tag %q depends on more or less than the type and the body", whole)
	}
}

func TestETagHoldsNothingBack(t *testing.T) {
	set := func(name, value string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { w.Header()[name] = []string{value} }
	}
	for name, prepare := range map[string]http.HandlerFunc{
		"its own tag":     set("Etag", `"v1"`),
		"written as ETag": set("ETag", `"v1"`),
		"no-store":        set("Cache-Control", "private, No-Store"),
		"events":          set("Content-Type", "text/event-stream; charset=utf-8"),
		"NDJSON":          set("Content-Type", "application/x-ndjson"),
		"trailers":        set("Trailer", "Checksum"),
		"declared large":  set("Content-Length", fmt.Sprint(mib+1)),
		"another status":  func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusPartialContent) },
		"flushed":         func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "a"); w.(http.Flusher).Flush() },
		"grown large":     func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, strings.Repeat("a", mib)) },
	} {
		sent := httptest.NewRecorder()
		r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
		r.Header.Set("If-None-Match", "*")
		filter.ETag()(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			prepare(w, r)
			if fmt.Fprint(w, "last"); !strings.HasSuffix(sent.Body.String(), "last") {
				t.Errorf("%s: the body is held back", name)
			}
		})).ServeHTTP(sent, r)
		if sent.Code == http.StatusNotModified || strings.HasPrefix(sent.Header().Get("Etag"), "W/") {
			t.Errorf("%s: got %d with %v", name, sent.Code, sent.Header())
		}
	}
}

func TestETagAtItsBound(t *testing.T) {
	for size, tagged := range map[int]bool{0: true, mib: true, mib + 1: false} {
		body := strings.Repeat("a", size)
		res := mvctest.New(t, filter.ETag()(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusOK)
			w.WriteHeader(http.StatusTeapot)
			fmt.Fprint(w, body[:size/2])
			fmt.Fprint(w, body[size/2:])
		}))).Get("/").WantStatus(200)
		if res.Body != body || res.Header.Get("Etag") != "" != tagged {
			t.Errorf("%d bytes: got %d with %v", size, len(res.Body), res.Header)
		}
	}
}

func TestETagDropsHalfAResponse(t *testing.T) {
	broken := func(http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, "half")
			panic("broken")
		})
	}
	shop(t, filter.ETag(), mvc.Filter(broken)).Get("/items").WantStatus(500).WantHeader("Etag", "").WantJSONAt("status", 500)
}

func TestETagSendsTheHeaderAsItWasAtTheStatus(t *testing.T) {
	for name, c := range map[string]struct{ begin, end func(http.ResponseWriter) }{
		"a status":    {func(w http.ResponseWriter) { w.WriteHeader(http.StatusOK) }, func(http.ResponseWriter) {}},
		"a write":     {func(w http.ResponseWriter) { fmt.Fprint(w, "a") }, func(http.ResponseWriter) {}},
		"flushed":     {func(w http.ResponseWriter) { fmt.Fprint(w, "a") }, func(w http.ResponseWriter) { w.(http.Flusher).Flush() }},
		"grown large": {func(w http.ResponseWriter) { fmt.Fprint(w, "a") }, func(w http.ResponseWriter) { fmt.Fprint(w, strings.Repeat("a", mib)) }},
	} {
		t.Run(name, func(t *testing.T) {
			client := shop(t, filter.ETag(), mvc.Handle("/late", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				h := w.Header()
				h.Set("Edited", "early")
				h.Set("Deleted", "early")
				c.begin(w)
				h["Edited"][0] = "late"
				h.Del("Deleted")
				h.Set("Added", "late")
				c.end(w)
			})))
			for _, tag := range []string{`"other"`, "*"} {
				client.Get("/late", headers("If-None-Match", tag)).WantHeader("Edited", "early").WantHeader("Deleted", "early").WantHeader("Added", "")
			}
		})
	}
}

func TestETagKeepsAnUndeclaredTrailer(t *testing.T) {
	sent := httptest.NewRecorder()
	filter.ETag()(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "a")
		w.Header().Set(http.TrailerPrefix+"Checksum", "61")
	})).ServeHTTP(sent, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil))
	if got := sent.Result().Trailer.Get("Checksum"); got != "61" {
		t.Errorf("the trailer is %q", got)
	}
}
