package conformance_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

const (
	bom = "\ufeff"
)

// warnings is a log of what is at WARN or above.
type warnings struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (w *warnings) config() mvc.Config {
	return mvc.Config{Logger: slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: slog.LevelWarn}))}
}

func (w *warnings) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.text.Write(p)
}

func (w *warnings) String() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.text.String()
}

type takesXML[T any] struct {
	mvc.RestController
	apptest.Keeper[T]

	_ mvc.Route `handler:"Take" consumes:"application/xml text/xml application/*+xml"`
}

// gives is a handler that returns its value.
type gives[T any] struct {
	mvc.RestController

	_ mvc.Get `handler:"Give"`

	value T
}

func (g *gives[T]) Give() T { return g.value }

func giving[T any](t *testing.T, value T) *mvctest.Response {
	t.Helper()
	return apptest.Serve(t, &gives[T]{value: value}).Get("/")
}

func takingXML[T any](t *testing.T) apptest.Endpoint[mvc.Body[T]] {
	t.Helper()
	return apptest.Mount(t, mvc.Config{}, "/x", &takesXML[mvc.Body[T]]{})
}

// parts sends the pairs of a urlencoded text as multipart, in their order.
func parts(text string) apptest.Request {
	var all strings.Builder
	for pair := range strings.SplitSeq(text, "&") {
		key, value, _ := strings.Cut(pair, "=")
		all.WriteString(apptest.Part(`name="`+unescape(key)+`"`, unescape(value)))
	}
	return apptest.Post(apptest.PartsType, all.String()+apptest.LastPart)
}

// asForms are the three ways to send what form tags read.
var asForms = []func(string) apptest.Request{apptest.Query, apptest.Form, parts}

func body[T any](value T) mvc.Body[T] { return mvc.Body[T]{Value: value} }

// allocated counts the whole process's bytes, so no test here runs in parallel.
func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc) //nolint:gosec // far below 2 GiB
}

// bulky marks a test that puts much input through one goroutine.
func bulky(t *testing.T) {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector would make it ten times as slow, and has nothing to find")
	}
}

// header adds a line to the request, even a blank one.
func header(name, value string) mvctest.Option {
	return func(r *http.Request) { r.Header.Add(name, value) }
}
