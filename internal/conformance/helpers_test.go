package conformance_test

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

const (
	formType  = "application/x-www-form-urlencoded"
	partsType = "multipart/form-data; boundary=B"
	jsonType  = "application/json"
	xmlType   = "application/xml"
	bom       = "\ufeff"
)

func newApp(t testing.TB, cfg mvc.Config, components ...any) *mvc.App {
	t.Helper()
	if cfg.Logger == nil {
		cfg.Logger = slog.New(slog.DiscardHandler)
	}
	app, err := mvc.New(cfg, components...)
	if err != nil {
		t.Fatal(err)
	}
	return app
}

func serve(t *testing.T, components ...any) *mvctest.Client {
	t.Helper()
	return mvctest.New(t, newApp(t, mvc.Config{}, components...))
}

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

// keeper is a handler that keeps its one argument.
type keeper[T any] struct{ got T }

func (k *keeper[T]) Take(v T) { k.got = v }

func (k *keeper[T]) kept() *T { return &k.got }

type takes[T any] struct {
	mvc.RestController
	keeper[T]

	_ mvc.Route `handler:"Take"`
}

type takesStrictly[T any] struct {
	mvc.RestController
	keeper[T]

	_ mvc.Route `handler:"Take" strict:"true"`
}

type takesXML[T any] struct {
	mvc.RestController
	keeper[T]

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
	return serve(t, &gives[T]{value: value}).Get("/")
}

// endpoint is an application with one keeper.
type endpoint[T any] struct {
	t      *testing.T
	client *mvctest.Client
	got    *T
}

func mount[T any](t *testing.T, cfg mvc.Config, pattern string, controller interface{ kept() *T }, components ...any) endpoint[T] {
	t.Helper()
	app := newApp(t, cfg, append(components, mvc.Mount(pattern, controller))...)
	return endpoint[T]{t, mvctest.New(t, app), controller.kept()}
}

// taking serves a parameter of type T at /x.
func taking[T any](t *testing.T, components ...any) endpoint[T] {
	t.Helper()
	return mount(t, mvc.Config{}, "/x", &takes[T]{}, components...)
}

func takingXML[T any](t *testing.T) endpoint[mvc.Body[T]] {
	t.Helper()
	return mount(t, mvc.Config{}, "/x", &takesXML[mvc.Body[T]]{})
}

type request struct {
	method, target string
	options        []mvctest.Option
	label          string
}

func get(target string, options ...mvctest.Option) request {
	return request{http.MethodGet, target, options, target}
}

func post(contentType, text string, options ...mvctest.Option) request {
	return request{http.MethodPost, "/x", append([]mvctest.Option{mvctest.Body(contentType, text)}, options...), contentType + " " + text}
}

func (r request) as(method string) request { r.method = method; return r }
func (r request) to(target string) request { r.target = target; return r }

func query(text string) request    { return get("/x?" + text) }
func form(text string) request     { return post(formType, text) }
func jsonBody(text string) request { return post(jsonType, text) }
func xmlBody(text string) request  { return post(xmlType, text) }

// part is one part of a body of partsType, and lastPart what ends that body.
func part(params, content string) string {
	return "--B\r\nContent-Disposition: form-data; " + params + "\r\n\r\n" + content + "\r\n"
}

const lastPart = "--B--\r\n"

// parts sends the pairs of a urlencoded text as multipart, in their order.
func parts(text string) request {
	var all strings.Builder
	for pair := range strings.SplitSeq(text, "&") {
		key, value, _ := strings.Cut(pair, "=")
		all.WriteString(part(`name="`+unescape(key)+`"`, unescape(value)))
	}
	return post(partsType, all.String()+lastPart)
}

// asForms are the three ways to send what form tags read.
var asForms = []func(string) request{query, form, parts}

// chunked hides the length of the body.
func chunked(r *http.Request) {
	r.ContentLength, r.Body = -1, io.NopCloser(r.Body)
	r.Header.Del("Content-Length")
}

func (e endpoint[T]) send(r request) *mvctest.Response {
	e.t.Helper()
	*e.got = *new(T)
	return e.client.Do(r.method, r.target, r.options...)
}

// binds checks that the handler is called with want.
func (e endpoint[T]) binds(r request, want T) {
	e.t.Helper()
	if res := e.send(r); res.Status != http.StatusNoContent {
		e.t.Errorf("%.200q: %d %.400s, want 204", r.label, res.Status, res.Body)
	} else if !reflect.DeepEqual(*e.got, want) {
		e.t.Errorf("%.200q:\n got %+v\nwant %+v", r.label, *e.got, want)
	}
}

// answers checks the status and the field errors, as in "400 n:type m:min".
func (e endpoint[T]) answers(r request, want string) {
	e.t.Helper()
	if res := e.send(r); summary(res) != want {
		e.t.Errorf("%.200q: got %s, want %s\n%.400s", r.label, summary(res), want, res.Body)
	}
}

// fails checks the status and a part of the answer.
func (e endpoint[T]) fails(r request, status int, text string) {
	e.t.Helper()
	if res := e.send(r); res.Status != status || !strings.Contains(res.Body, text) {
		e.t.Errorf("%.200q: %d %.400s, want %d with %q", r.label, res.Status, res.Body, status, text)
	}
}

func summary(res *mvctest.Response) string {
	var problem struct{ Errors []mvc.FieldError }
	_ = json.Unmarshal([]byte(res.Body), &problem) // any other answer has no field errors
	text := strconv.Itoa(res.Status)
	for _, e := range problem.Errors {
		text += " " + e.Field + ":" + e.Code
	}
	return text
}

func body[T any](value T) mvc.Body[T] { return mvc.Body[T]{Value: value} }

// folder makes a file system of names and texts in turn.
func folder(namesAndTexts ...string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for i := 0; i+1 < len(namesAndTexts); i += 2 {
		fsys[namesAndTexts[i]] = &fstest.MapFile{Data: []byte(namesAndTexts[i+1])}
	}
	return fsys
}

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
