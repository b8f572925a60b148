package argresolve_test

import (
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

// keeper is a handler that keeps its one argument.
type keeper[T any] struct{ got T }

func (k *keeper[T]) Take(v T) { k.got = v }

func (k *keeper[T]) kept() *T { return &k.got }

// takes serves its prefix for every method.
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

type takesAnyType[T any] struct {
	mvc.RestController
	keeper[T]

	_ mvc.Route `handler:"Take" consumes:"application/json application/xml text/*"`
}

// endpoint is an application with one keeper.
type endpoint[T any] struct {
	t      *testing.T
	client *mvctest.Client
	got    *T
}

func newApp(t testing.TB, cfg mvc.Config, components ...any) *mvc.App {
	t.Helper()
	cfg.Logger = slog.New(slog.NewTextHandler(t.Output(), nil))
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

func mount[T any](t *testing.T, cfg mvc.Config, pattern string, controller interface{ kept() *T }, components ...any) endpoint[T] {
	t.Helper()
	app := newApp(t, cfg, append(components, mvc.Mount(pattern, controller))...)
	return endpoint[T]{t, mvctest.New(t, app), controller.kept()}
}

// taking serves a parameter of type T at /x.
func taking[T any](t *testing.T, components ...any) endpoint[T] {
	t.Helper()
	return takingAt[T](t, "/x", components...)
}

func takingAt[T any](t *testing.T, pattern string, components ...any) endpoint[T] {
	t.Helper()
	return mount(t, mvc.Config{}, pattern, &takes[T]{}, components...)
}

type request struct {
	method, target string
	options        []mvctest.Option
}

func get(target string, options ...mvctest.Option) request {
	return request{http.MethodGet, target, options}
}

func query(text string) request { return get("/x?" + text) }

func post(contentType, body string, options ...mvctest.Option) request {
	return request{http.MethodPost, "/x", append([]mvctest.Option{mvctest.Body(contentType, body)}, options...)}
}

const formType = "application/x-www-form-urlencoded"

func form(text string) request     { return post(formType, text) }
func jsonBody(text string) request { return post("application/json", text) }
func xmlBody(text string) request  { return post("application/xml", text) }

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
		e.t.Errorf("%s: %d %s, want 204", r.target, res.Status, res.Body)
		return
	}
	e.holds(r.target, want)
}

func (e endpoint[T]) holds(label string, want T) {
	e.t.Helper()
	if !reflect.DeepEqual(*e.got, want) {
		e.t.Errorf("%.80s:\n got %+v\nwant %+v", label, *e.got, want)
	}
}

// refuses checks the status and the field errors, as in "400 query n type; query m min".
func (e endpoint[T]) refuses(r request, want string) {
	e.t.Helper()
	res := e.send(r)
	if got := summary(res); got != want {
		e.t.Errorf("%.80s:\n got %s\nwant %s\nbody %.400s", r.target, got, want, res.Body)
	}
}

// fails checks the status and a part of the answer.
func (e endpoint[T]) fails(r request, status int, text string) {
	e.t.Helper()
	if res := e.send(r); res.Status != status || !strings.Contains(res.Body, text) {
		e.t.Errorf("%.80s: %d %.400s, want %d with %q", r.target, res.Status, res.Body, status, text)
	}
}

func summary(res *mvctest.Response) string {
	var problem struct{ Errors []mvc.FieldError }
	if json.Unmarshal([]byte(res.Body), &problem) != nil {
		return strconv.Itoa(res.Status)
	}
	return strings.TrimSpace(strconv.Itoa(res.Status) + " " + list(problem.Errors))
}

func list(errs []mvc.FieldError) string {
	var parts []string
	for _, e := range errs {
		parts = append(parts, e.In+" "+e.Field+" "+e.Code)
	}
	return strings.Join(parts, "; ")
}

func body[T any](value T) mvc.Body[T] { return mvc.Body[T]{Value: value} }

func utc(year int, month time.Month, day, hour, minute, second int) time.Time {
	return time.Date(year, month, day, hour, minute, second, 0, time.UTC)
}

// pairID is an array that reads itself, as a UUID is.
type pairID [2]byte

func (p *pairID) UnmarshalText(text []byte) error {
	if len(text) != len(p) {
		return errors.New("not two bytes")
	}
	copy(p[:], text)
	return nil
}

// shout is a string that reads itself.
type shout string

func (s *shout) UnmarshalText(text []byte) error {
	*s = shout(strings.ToUpper(string(text)))
	return nil
}

// point is read by a mvc.Convert.
type point struct{ X, Y string }

var errNoPoint = errors.New("no colon")

func convertPoint() mvc.Component {
	return mvc.Convert(func(text string) (point, error) {
		x, y, ok := strings.Cut(text, ":")
		switch {
		case text == "gone":
			return point{}, &mvc.Problem{Status: http.StatusGone}
		case !ok:
			return point{}, errNoPoint
		}
		return point{x, y}, nil
	})
}
