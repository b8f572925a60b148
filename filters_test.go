package mvc_test

import (
	"bytes"
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/filter"
)

type patternRoutes struct {
	mvc.RestController

	_ mvc.Get `path:"/plain" handler:"Plain"`
	_ mvc.Get `path:"/slow" handler:"Slow"`
	_ mvc.Get `path:"/named/{name}" handler:"Named"`
	_ mvc.Get `path:"/digits/{name:[0-9]+}" handler:"Named"`
	_ mvc.Get `path:"/panic" handler:"Panic"`
}

func (*patternRoutes) Plain()                   {}
func (*patternRoutes) Slow()                    { time.Sleep(time.Hour) }
func (*patternRoutes) Named(name string) string { return name }
func (*patternRoutes) Panic()                   { panic("broken") }

func filterOf(serve func(next http.Handler, w http.ResponseWriter, r *http.Request)) mvc.Filter {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { serve(next, w, r) })
	}
}

var detach = filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
	next.ServeHTTP(w, r.WithContext(context.Background())) //nolint:contextcheck // as some filters do
})

func TestABodyThatIsAlonePassesUnderAnUnrelatedContext(t *testing.T) {
	app := apptest.New(t, mvc.Config{MaxInFlightBytes: 100 << 10}, detach, &BulkImports{})
	body := strings.NewReader(`"` + strings.Repeat("x", 1<<20) + `"`)
	w, r := httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/imports", body)
	r.Header.Set("Content-Type", "application/json")
	app.ServeHTTP(w, r)
	if got := strings.TrimSpace(w.Body.String()); got != "1048576" {
		t.Errorf("got %d %s, want the body's size", w.Code, got)
	}
}

func TestEveryFilterLearnsThePattern(t *testing.T) {
	type key struct{}
	replacers := map[string]mvc.Filter{
		"WithContext": filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), key{}, 1)))
		}),
		"Clone, and a writer without Unwrap": filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(struct{ http.ResponseWriter }{w}, r.Clone(r.Context()))
		}),
		"an unrelated context": detach,
		"another goroutine":    func(next http.Handler) http.Handler { return http.TimeoutHandler(next, time.Second, "") },
	}
	patterns := map[string]string{
		"/plain": "/plain", "/slow": "/slow", "/named/a": "/named/{name}", "/digits/1": "/digits/{name:[0-9]+}",
		"/panic": "/panic", "/forward": "/forward", "/none": "",
	}
	for name, replacer := range replacers {
		for _, prefix := range []string{"", "/shop"} {
			synctest.Test(t, func(t *testing.T) {
				var seen []string
				watcher := filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
					next.ServeHTTP(w, r)
					seen = append(seen, r.Pattern)
				})
				app := apptest.New(t, mvc.Config{Prefix: prefix}, watcher, replacers["WithContext"], watcher, replacer,
					&patternRoutes{}, mvc.ViewController("/forward", "forward:/plain"))
				for path, want := range patterns {
					seen = nil
					watcher(app).ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, prefix+path, nil))
					if !slices.Equal(seen, []string{want, want, want}) {
						t.Errorf("%s, %s: the filters saw %q, want %q", name, prefix+path, seen, want)
					}
				}
				time.Sleep(2 * time.Hour) // for the handler that timed out
			})
		}
	}
}

func TestAFilterMayChangeThePatternForThoseBeforeIt(t *testing.T) {
	rename := filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r)
		r.Pattern = "GET " + r.Pattern
	})
	r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/plain", nil)
	apptest.New(t, mvc.Config{}, rename, &patternRoutes{}).ServeHTTP(httptest.NewRecorder(), r)
	if r.Pattern != "GET /plain" {
		t.Errorf("the pattern is %q", r.Pattern)
	}
}

func TestFiltersCostOneAllocationTogether(t *testing.T) {
	pass := filterOf(http.Handler.ServeHTTP)
	app := apptest.New(t, mvc.Config{}, pass, pass, pass, &patternRoutes{})
	w, r := apptest.NewDiscard(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/plain", nil)
	if n := apptest.LeastAllocations(func() { app.ServeHTTP(w, r) }); n > 1 {
		t.Errorf("%v allocations, want 1", n)
	}
}

func TestAReadyMadeFilterLearnsThePatternFromBehindOneThatHidesIt(t *testing.T) {
	hide := func(next http.Handler) http.Handler { return http.TimeoutHandler(next, time.Hour, "") }
	log := new(bytes.Buffer)
	access := filter.AccessLog(slog.New(slog.NewTextHandler(log, nil)))
	for name, filters := range map[string][]any{
		"alone":                 {access, hide},
		"after a user's":        {filterOf(http.Handler.ServeHTTP), access, filter.RequestID(), hide},
		"inside a user's":       {access, func(next http.Handler) http.Handler { return filter.RequestID()(hide(next)) }},
		"behind the hiding one": {hide, access, filter.RequestID()},
	} {
		t.Run(name, func(t *testing.T) {
			apptest.Serve(t, append(filters, &patternRoutes{})...).Get("/named/a").WantBody("a")
			if !strings.Contains(log.String(), "pattern=/named/{name}") {
				t.Errorf("the log is %q", log)
			}
			log.Reset()
		})
	}
}

func TestAHandlerAroundTheApplicationLearnsThePattern(t *testing.T) {
	for name, first := range map[string]mvc.Filter{
		"an unrelated context": detach,
		"a writer without Unwrap": filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(struct{ http.ResponseWriter }{w}, r)
		}),
		"a copy, and a writer without Unwrap": filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(struct{ http.ResponseWriter }{w}, r.WithContext(r.Context()))
		}),
		"another goroutine":   func(next http.Handler) http.Handler { return http.TimeoutHandler(next, time.Hour, "") },
		"a ready-made filter": filter.RequestID(),
	} {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/named/a", nil)
		apptest.New(t, mvc.Config{}, first, &patternRoutes{}).ServeHTTP(httptest.NewRecorder(), r)
		if r.Pattern != "/named/{name}" {
			t.Errorf("%s: the pattern is %q", name, r.Pattern)
		}
	}
}

// The server reads its own request to decide, for one, whether a response has a body.
func TestALoneFilterChangesACopyOfTheRequest(t *testing.T) {
	asGet := filterOf(func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		r.Method = http.MethodGet
		next.ServeHTTP(w, r)
	})
	r := httptest.NewRequestWithContext(t.Context(), http.MethodHead, "/plain", nil)
	apptest.New(t, mvc.Config{}, asGet, &patternRoutes{}).ServeHTTP(httptest.NewRecorder(), r)
	if r.Method != http.MethodHead {
		t.Errorf("the caller's request has the method %s", r.Method)
	}
}
