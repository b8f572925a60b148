package apptest

import (
	"encoding/json"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

// Keeper is embedded in a controller whose handler keeps its one argument.
type Keeper[T any] struct{ Got T }

// Take is the handler.
func (k *Keeper[T]) Take(v T) { k.Got = v }

func (k *Keeper[T]) kept() *T { return &k.Got }

// Takes is a controller that keeps a T, for every method.
type Takes[T any] struct {
	mvc.RestController
	Keeper[T]

	_ mvc.Route `handler:"Take"`
}

// TakesStrictly is Takes with the strict tag.
type TakesStrictly[T any] struct {
	mvc.RestController
	Keeper[T]

	_ mvc.Route `handler:"Take" strict:"true"`
}

// Endpoint is an application whose handler keeps its argument.
type Endpoint[T any] struct {
	Client *mvctest.Client
	Got    *T // the argument of the last request
	t      *testing.T
}

// Watch returns the endpoint of an application whose handler leaves its argument in got.
func Watch[T any](t *testing.T, client *mvctest.Client, got *T) Endpoint[T] {
	return Endpoint[T]{client, got, t}
}

// Mount serves a controller that embeds a Keeper under pattern.
func Mount[T any](t *testing.T, cfg mvc.Config, pattern string, controller interface{ kept() *T }, components ...any) Endpoint[T] {
	t.Helper()
	return Watch(t, Client(t, cfg, append(components, mvc.Mount(pattern, controller))...), controller.kept())
}

// Taking serves a parameter of type T at /x.
func Taking[T any](t *testing.T, components ...any) Endpoint[T] {
	t.Helper()
	return Mount(t, mvc.Config{}, "/x", &Takes[T]{}, components...)
}

// Send forgets the last argument and sends r.
func (e Endpoint[T]) Send(r Request) *mvctest.Response {
	e.t.Helper()
	*e.Got = *new(T)
	return e.Client.Do(r.Method, r.Target, r.Options...)
}

// Binds checks that the handler is called with want.
func (e Endpoint[T]) Binds(r Request, want T) {
	e.t.Helper()
	if res := e.Send(r); res.Status != http.StatusNoContent {
		e.t.Errorf("%.200q: %d %.400s, want 204", r.Label, res.Status, res.Body)
		return
	}
	e.Holds(r.Label, want)
}

// Holds checks the argument of the last request.
func (e Endpoint[T]) Holds(label string, want T) {
	e.t.Helper()
	if !reflect.DeepEqual(*e.Got, want) {
		e.t.Errorf("%.200q:\n got %+v\nwant %+v", label, *e.Got, want)
	}
}

// Fails checks the status and a part of the response.
func (e Endpoint[T]) Fails(r Request, status int, text string) {
	e.t.Helper()
	if res := e.Send(r); res.Status != status || !strings.Contains(res.Body, text) {
		e.t.Errorf("%.200q: %d %.400s, want %d with %q", r.Label, res.Status, res.Body, status, text)
	}
}

// Refuses checks the [Summary] of the response.
func (e Endpoint[T]) Refuses(r Request, want string) {
	e.t.Helper()
	e.check(r, Summary, want)
}

// Responds checks the [Brief] of the response, for input that may come from several sources.
func (e Endpoint[T]) Responds(r Request, want string) {
	e.t.Helper()
	e.check(r, Brief, want)
}

func (e Endpoint[T]) check(r Request, format func(*mvctest.Response) string, want string) {
	e.t.Helper()
	if res := e.Send(r); format(res) != want {
		e.t.Errorf("%.200q:\n got %s\nwant %s\nbody %.400s", r.Label, format(res), want, res.Body)
	}
}

// Summary formats the status and the field errors, as in "400 query n type; query m min".
func Summary(res *mvctest.Response) string {
	return strings.TrimSpace(strconv.Itoa(res.Status) + " " + List(fieldErrors(res)))
}

// List formats field errors as Summary does.
func List(errs []mvc.FieldError) string {
	var parts []string
	for _, e := range errs {
		parts = append(parts, e.In+" "+e.Field+" "+e.Code)
	}
	return strings.Join(parts, "; ")
}

// Brief is Summary without the sources, as in "400 n:type m:min".
func Brief(res *mvctest.Response) string {
	text := strconv.Itoa(res.Status)
	for _, e := range fieldErrors(res) {
		text += " " + e.Field + ":" + e.Code
	}
	return text
}

func fieldErrors(res *mvctest.Response) []mvc.FieldError {
	var problem struct{ Errors []mvc.FieldError }
	_ = json.Unmarshal([]byte(res.Body), &problem) // any other response has no field errors
	return problem.Errors
}
