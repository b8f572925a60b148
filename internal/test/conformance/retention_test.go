package conformance_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"

	"github.com/mvc/mvc/web/session"
)

// keeper hands a piece of its request's query to each thing that outlives a request.
type keeper struct {
	mvc.Controller

	_ mvc.Get `path:"/session" handler:"Session"`
	_ mvc.Get `path:"/view" handler:"View"`
	_ mvc.Get `path:"/evict" handler:"Evict"`
	_ mvc.Get `path:"/field" handler:"Field" view:"form"`

	views render.CachingResolver
}

type keptName struct {
	Name string `query:"name"`
}

func (*keeper) Session(in keptName, s *mvc.Session) ([]byte, error) {
	return []byte("ok"), s.Set(in.Name, true)
}

func (*keeper) View(in keptName) string    { return in.Name }
func (*keeper) Field(in keptName) keptName { return in }
func (k *keeper) Evict(in keptName) []byte { k.views.Evict(in.Name); return []byte("ok") }

// anyName has a view for every name, which keeps that name.
type anyName struct{}

func (anyName) ResolveView(_ *mvc.Exchange, name string) (mvc.View, error) {
	return namedView(name), nil
}

type namedView string

func (namedView) ContentType() string                        { return "text/plain" }
func (namedView) Render(io.Writer, *mvc.Exchange, any) error { return nil }

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // the first only ages the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc) //nolint:gosec // far below the sign bit
}

const keptRequests, keptPadding = 10, 128 << 10

// wantNothingPinned checks that the steps, which each get a long text, leave little of it alive.
func wantNothingPinned(t *testing.T, owner any, step func(i int, padding string)) {
	t.Helper()
	padding := strings.Repeat("a", keptPadding)
	before := liveHeap()
	for i := range keptRequests {
		step(i, padding)
	}
	if grown := liveHeap() - before; grown > keptRequests*keptPadding/2 {
		t.Errorf("%d KiB stay alive", grown>>10)
	}
	runtime.KeepAlive(owner)
}

func keepingApp(t *testing.T, components ...any) func(target string, header ...string) http.Header {
	t.Helper()
	blocks := ""
	for i := range keptRequests {
		blocks += fmt.Sprintf(`{{block "b%d" .}}a{{end}}`, i)
	}
	views := render.Templates(apptest.Files("page.html", blocks, "form.html", `{{(field .Name).Value}}`))
	k := &keeper{views: views}
	app := apptest.New(t, mvc.Config{}, append(components, k, views, render.Cached(anyName{}))...)
	return func(target string, header ...string) http.Header {
		t.Helper()
		w, r := httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), "GET", target, nil)
		if len(header) > 0 {
			r.Header.Set(header[0], header[1])
		}
		if app.ServeHTTP(w, r); w.Code != http.StatusOK {
			t.Fatalf("%.40s: %d %.200s", target, w.Code, w.Body)
		}
		return w.Header()
	}
}

func TestNothingLongLivedPinsAQuery(t *testing.T) {
	for name, format := range map[string]string{
		"a session's key":   "/session?name=key%d&pad=%s",
		"a cached view":     "/view?name=view%d&pad=%s",
		"a long view name":  "/view?name=view%d%s",
		"a fragment":        "/view?name=page#b%d&pad=%s",
		"an evicted view":   "/evict?name=view%d&pad=%s",
		"a field's warning": "/field?name=field%d&pad=%s",
	} {
		t.Run(name, func(t *testing.T) {
			get := keepingApp(t)
			wantNothingPinned(t, get, func(i int, padding string) { get(fmt.Sprintf(format, i, padding)) })
		})
	}
}

func TestNothingLongLivedPinsACookie(t *testing.T) {
	t.Run("a session's id", func(t *testing.T) {
		get := keepingApp(t)
		wantNothingPinned(t, get, func(_ int, padding string) {
			cookie, _, _ := strings.Cut(get("/session?name=a").Get("Set-Cookie"), ";")
			get("/session?name=b", "Cookie", cookie+"; pad="+padding)
		})
	})
	t.Run("a cached view's language", func(t *testing.T) {
		get := keepingApp(t, cookieLanguage{})
		wantNothingPinned(t, get, func(i int, padding string) {
			get("/view?name=view", "Cookie", fmt.Sprintf("lang=de-x-n%d; pad=%s", i, padding))
		})
	})
}

// cookieLanguage takes any language that a cookie names.
type cookieLanguage struct{}

func (cookieLanguage) ResolveLocale(x *mvc.Exchange) mvc.Locale {
	return mvc.Locale{Language: language.Make(x.Request().Cookies()[0].Value)}
}

func (cookieLanguage) SaveLocale(*mvc.Exchange, mvc.Locale) error { return nil }

func TestTheMemoryStoreKeepsOnlyWhatItCounts(t *testing.T) {
	store := session.Memory(0)
	wantNothingPinned(t, store, func(i int, padding string) {
		text := fmt.Sprintf("%02dab%s", i, padding)
		values, deletions := map[string][]byte{text[:2]: []byte(text)[:2]}, map[string][]byte{}
		for key := range 2000 {
			values[fmt.Sprint("k", key)] = []byte("1")
			deletions[fmt.Sprint("k", key)] = nil
		}
		err := store.CreateSession(t.Context(), text[:3], values, time.Hour)
		if alive, updateErr := store.UpdateSession(t.Context(), text[:3], text[:4], deletions, time.Hour); !alive {
			t.Fatal(err, updateErr)
		}
	})
}
