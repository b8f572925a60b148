package returnvalue_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type user struct {
	Name string         `json:"name"`
	Tags []string       `json:"tags"`
	More map[string]int `json:"more"`
}

const ada = `{"name":"Ada","tags":[],"more":{}}`

// gives returns one value as the type T, with and without a status tag.
type gives[T any] struct {
	mvc.RestController

	_ mvc.Get  `handler:"Value"`
	_ mvc.Post `handler:"Value" status:"201"`

	value T
	err   error
}

func (c *gives[T]) Value() (T, error) { return c.value, c.err }

func giving[T any](value T) *gives[T] { return &gives[T]{value: value} }

type banner struct{}

func (banner) ContentType() string { return "text/x-banner" }

func (banner) Render(w io.Writer, _ *mvc.Exchange, data any) error {
	_, err := fmt.Fprint(w, "** ", data)
	return err
}

type label string

func TestKindsOfResult(t *testing.T) {
	const json, text, raw, problem = "application/json", "text/plain; charset=utf-8", "application/octet-stream", "application/problem+json"
	const gone = `{"title":"Gone","status":410,"instance":"/"}`
	const failed = `{"title":"Internal Server Error","status":500,"instance":"/"}`
	for name, c := range map[string]struct {
		controller        any
		status, tagged    int
		contentType, body string
	}{
		"struct":              {giving(user{Name: "Ada"}), 200, 201, json, ada},
		"pointer":             {giving(&user{Name: "Ada"}), 200, 201, json, ada},
		"nil pointer":         {giving[*user](nil), 204, 201, "", ""},
		"nil slice":           {giving[[]user](nil), 200, 201, json, "[]"},
		"nil map":             {giving[map[string]int](nil), 200, 201, json, "{}"},
		"int is no status":    {giving(404), 200, 201, json, "404"},
		"string":              {giving("<b>"), 200, 201, text, "<b>"},
		"empty string":        {giving(""), 200, 201, text, ""},
		"redirect: is text":   {giving("redirect:/x"), 200, 201, text, "redirect:/x"},
		"named string":        {giving(label("a")), 200, 201, json, `"a"`},
		"bytes":               {giving([]byte("<html>")), 200, 201, raw, "<html>"},
		"reader":              {giving(strings.NewReader("abc")), 200, 201, raw, "abc"},
		"io.Reader":           {giving[io.Reader](strings.NewReader("abc")), 200, 201, raw, "abc"},
		"nil io.Reader":       {giving[io.Reader](nil), 204, 201, "", ""},
		"nil any":             {giving[any](nil), 204, 201, "", ""},
		"nil pointer in any":  {giving[any]((*user)(nil)), 204, 201, "", ""},
		"string in any":       {giving[any]("a"), 200, 201, text, "a"},
		"entity in any":       {giving[any](mvc.Entity[int]{Status: 202, Body: 1}), 202, 202, json, "1"},
		"entity":              {giving(mvc.Entity[user]{Body: user{Name: "Ada"}}), 200, 201, json, ada},
		"entity, nil body":    {giving(mvc.Entity[*user]{}), 200, 201, "", ""},
		"entity, 204":         {giving(mvc.Entity[int]{Status: 204}), 204, 204, "", ""},
		"entity, 304":         {giving(mvc.Entity[int]{Status: 304}), 304, 304, "", ""},
		"nil entity":          {giving[*mvc.Entity[int]](nil), 204, 201, "", ""},
		"entity of a problem": {giving(mvc.Entity[*mvc.Problem]{Body: &mvc.Problem{Status: 410}}), 410, 410, problem, gone},
		"result":              {giving(mvc.Result{Body: "a"}), 200, 201, text, "a"},
		"result of a problem": {giving(&mvc.Result{Body: mvc.Problem{Status: 410}}), 410, 410, problem, gone},
		"result over problem": {giving(mvc.Result{Status: 410, Body: &mvc.Problem{Status: 404}}), 410, 410, problem, gone},
		"result with a view":  {giving(mvc.Result{View: banner{}, Data: 7}), 200, 201, "text/x-banner", "** 7"},
		"problem":             {giving(mvc.Problem{Status: 410}), 410, 410, problem, gone},
		"zero problem":        {giving(mvc.Problem{}), 500, 500, problem, failed},
		"view":                {giving(banner{}), 200, 201, "text/x-banner", "** map[]"},
		"redirect":            {giving(mvc.Redirect("/x")), 303, 201, "", ""},
		"typed nil error":     {&gives[int]{err: (*mvc.Problem)(nil)}, 200, 201, json, "0"},
		"error beside value":  {&gives[int]{value: 1, err: &mvc.Problem{Status: 410}}, 410, 410, problem, gone},
	} {
		t.Run(name, func(t *testing.T) {
			app := apptest.Serve(t, c.controller)
			app.Get("/").WantStatus(c.status).WantHeader("Content-Type", c.contentType).WantBody(c.body)
			app.Post("/").WantStatus(c.tagged)
		})
	}
}

type silent struct {
	mvc.RestController

	_ mvc.Get `path:"/nothing" handler:"Nothing"`
	_ mvc.Get `path:"/error" handler:"NoError"`
	_ mvc.Get `path:"/typed" handler:"TypedNil"`
	_ mvc.Get `path:"/idle" handler:"Idle"`
	_ mvc.Get `path:"/writes" handler:"Writes"`
	_ mvc.Get `path:"/created" handler:"Writes" status:"201"`
	_ mvc.Get `path:"/dropped" handler:"Dropped" status:"204"`
}

func (*silent) Nothing()                 {}
func (*silent) NoError() error           { return nil }
func (*silent) TypedNil() *mvc.Problem   { return nil }
func (*silent) Idle(http.ResponseWriter) {}
func (*silent) Dropped() user            { return user{} }

func (*silent) Writes(w http.ResponseWriter) string {
	fmt.Fprint(w, "own")
	return "ignored"
}

func TestMethodsWithoutABody(t *testing.T) {
	c := apptest.Serve(t, &silent{})
	for path, status := range map[string]int{"/nothing": 204, "/error": 204, "/typed": 204, "/idle": 200, "/dropped": 204} {
		c.Get(path, mvctest.Header("Accept", "image/png")).WantStatus(status).WantBody("").WantHeader("Content-Type", "")
	}
	c.Get("/writes").WantStatus(200).WantBody("own")
	c.Get("/created").WantStatus(201).WantBody("own")
}

func TestReturns(t *testing.T) {
	shout := mvc.Returns(func(x *mvc.Exchange, l label) (*mvc.Result, error) {
		switch l {
		case "none":
			return nil, nil
		case "written":
			x.Response().WriteHeader(http.StatusAccepted)
			return nil, nil
		case "fail":
			return nil, &mvc.Problem{Status: 409}
		case "away":
			return &mvc.Result{View: mvc.Redirect("/x")}, nil
		}
		return &mvc.Result{Body: strings.ToUpper(string(l))}, nil
	})
	for value, status := range map[label]int{"none": 204, "written": 202, "fail": 409, "away": 303} {
		apptest.Serve(t, giving(value), shout).Get("/").WantStatus(status)
	}
	apptest.Serve(t, giving(label("a")), shout).Post("/").WantStatus(201).WantBody("A")
	apptest.Serve(t, giving[any](label("a")), shout).Get("/").WantBody("A")
	apptest.Serve(t, &gives[label]{value: "a", err: &mvc.Problem{Status: 410}}, shout).Get("/").WantStatus(410)
}

func TestReturnsOfAnInterfaceBeatsTheBuiltIns(t *testing.T) {
	name := mvc.Returns(func(_ *mvc.Exchange, v mvc.View) (*mvc.Result, error) {
		return &mvc.Result{Body: v.ContentType()}, nil
	})
	apptest.Serve(t, giving(banner{}), name).Get("/").WantBody("text/x-banner")
}

// drain is a user's handler for a type that is otherwise refused.
type drain struct{ asked []string }

func (d *drain) SupportsReturnValue(m *mvc.HandlerMethod, t reflect.Type) bool {
	d.asked = append(d.asked, m.Method().Name+" "+t.String())
	return t.Kind() == reflect.Chan
}

func (*drain) HandleReturnValue(_ *mvc.Exchange, value any) (*mvc.Result, error) {
	return &mvc.Result{Body: <-value.(chan int)}, nil
}

func TestAReturnValueHandlerIsAskedOnceForEachType(t *testing.T) {
	numbers, d := make(chan int, 2), new(drain)
	numbers <- 1
	numbers <- 2
	c := apptest.Serve(t, giving[any](numbers), &mvc.RequestMappingHandlerAdapter{ReturnValueHandlers: []mvc.ReturnValueHandler{d}})
	c.Get("/").WantBody("1")
	c.Get("/").WantBody("2")
	if want := []string{"Value interface {}", "Value interface {}", "Value chan int"}; !reflect.DeepEqual(d.asked, want) {
		t.Errorf("asked %q, want %q", d.asked, want)
	}
}

type counted struct {
	io.Reader
	closed int
}

func (c *counted) Close() error { c.closed++; return nil }

func TestAReaderIsClosedOnceHoweverItIsReturned(t *testing.T) {
	for _, err := range []error{nil, errors.Join(&mvc.Problem{Status: 410})} {
		for name, controller := range map[string]func(r *counted) any{
			"plain":  func(r *counted) any { return &gives[*counted]{value: r, err: err} },
			"any":    func(r *counted) any { return &gives[any]{value: r, err: err} },
			"result": func(r *counted) any { return &gives[*mvc.Result]{value: &mvc.Result{Body: r}, err: err} },
			"entity": func(r *counted) any {
				return &gives[mvc.Entity[io.Reader]]{value: mvc.Entity[io.Reader]{Body: r}, err: err}
			},
			"204 in any": func(r *counted) any { return &gives[any]{value: &mvc.Entity[any]{Status: 204, Body: r}, err: err} },
		} {
			r := &counted{Reader: strings.NewReader("a")}
			if apptest.Serve(t, controller(r)).Get("/"); r.closed != 1 {
				t.Errorf("%s, error %v: closed %d times", name, err, r.closed)
			}
		}
	}
}
