package returnvalue_test

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

// echo is a view of any name, which writes that name, its dot and the model.
type echo string

func (echo) ResolveView(_ *mvc.Exchange, name string) (mvc.View, error) { return echo(name), nil }

func (echo) ContentType() string { return "text/plain" }

func (v echo) Render(w io.Writer, x *mvc.Exchange, data any) error {
	_, err := fmt.Fprintf(w, "%s %v %v", v, data, x.Result().Model)
	return err
}

// shows returns one value as the type T, with and without a view tag.
type shows[T any] struct {
	mvc.Controller

	_ mvc.Get  `path:"/own" handler:"Value"`
	_ mvc.Post `path:"/own" handler:"Value" view:"tagged" status:"201"`

	value T
}

func (c *shows[T]) Value(m mvc.Model) T {
	m["a"] = 1
	return c.value
}

func showing[T any](value T) *shows[T] { return &shows[T]{value: value} }

func TestKindsOfPageResult(t *testing.T) {
	const model = " map[a:1] map[a:1]"
	for name, c := range map[string]struct {
		controller any
		get, post  string
	}{
		"name":          {showing("named"), "named" + model, "named" + model},
		"empty name":    {showing(""), "own" + model, "tagged" + model},
		"name in any":   {showing[any]("named"), "named" + model, "named" + model},
		"nil pointer":   {showing((*user)(nil)), "own" + model, "tagged" + model},
		"nil interface": {showing[any](nil), "own" + model, "tagged" + model},
		"data":          {showing([]int{7}), "own [7] map[a:1]", "tagged [7] map[a:1]"},
		"zero":          {showing(0), "own 0 map[a:1]", "tagged 0 map[a:1]"},
		"string type":   {showing(label("redirect:/")), "own redirect:/ map[a:1]", "tagged redirect:/ map[a:1]"},
		"view":          {showing(echo("v")), "v" + model, "v" + model},
		"bytes":         {showing([]byte("raw")), "raw", "raw"},
		"entity":        {showing(mvc.Entity[string]{Body: "text"}), "text", "text"},
		"unnamed":       {showing(&mvc.ModelAndView{Data: 7}), "own 7 map[a:1]", "tagged 7 map[a:1]"},
		"model and view": {
			showing(mvc.ModelAndView{Name: "n", Model: mvc.Model{"b": 2}}), "n map[a:1 b:2] map[a:1 b:2]", "n map[a:1 b:2] map[a:1 b:2]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			app := apptest.Serve(t, c.controller, echo(""))
			app.Get("/own").WantStatus(200).WantBody(c.get)
			app.Post("/own").WantStatus(201).WantBody(c.post)
		})
	}
}

type Mixed struct {
	mvc.RestController

	_ mvc.Get `handler:"Page" view:"tagged"`
}

func (*Mixed) Page() mvc.ModelAndView { return mvc.ModelAndView{Data: 7, Status: 202} }

func TestModelAndView(t *testing.T) {
	apptest.Serve(t, &Mixed{}, echo("")).Get("/").WantStatus(202).WantBody("tagged 7 map[]")
	apptest.Serve(t, giving(mvc.ModelAndView{Name: "redirect:/a"})).Get("/").WantStatus(302).WantHeader("Location", "/a")
	apptest.Serve(t, giving(mvc.ModelAndView{Name: "redirect:/a", Status: 307})).Post("/").WantStatus(307)

	shared := mvc.Model{"b": 2}
	apptest.Serve(t, showing(mvc.ModelAndView{Model: shared}), echo("")).Get("/own").WantStatus(200)
	if len(shared) != 1 {
		t.Errorf("the handler's own map became %v", shared)
	}
}

type Search struct {
	Q string `form:"q"`
}

type Unnamed struct {
	mvc.Controller

	_ mvc.Get    `handler:"Nothing"`
	_ mvc.Get    `path:"/owners/{id}/edit/" handler:"Nothing"`
	_ mvc.Get    `path:"/help/about.html" handler:"Data"`
	_ mvc.Get    `path:"/docs/**" handler:"Find"`
	_ mvc.Get    `path:"/written" handler:"Write"`
	_ mvc.Delete `path:"/gone" handler:"Nothing" status:"204"`
}

func (*Unnamed) Nothing() error              { return nil }
func (*Unnamed) Data() int                   { return 7 }
func (*Unnamed) Find(Search) string          { return "" }
func (*Unnamed) Write(w http.ResponseWriter) { fmt.Fprint(w, "written") }

func TestTheDefaultView(t *testing.T) {
	c := apptest.Serve(t, &Unnamed{}, echo(""))
	c.Get("/").WantBody("index map[] map[]")
	c.Get("/owners/redirect:x/edit/").WantBody("owners/edit map[] map[]")
	c.Get("/help/about.html").WantBody("help/about 7 map[]")
	c.Get("/docs/a/b?q=x").WantBody("docs {x} map[]")
	c.Get("/written").WantBody("written")
	c.Delete("/gone").WantStatus(204)
}

type byPath struct{}

func (byPath) ViewName(x *mvc.Exchange) string {
	return strings.TrimPrefix(x.Request().URL.Path, "/docs/")
}

func TestAUsersTranslator(t *testing.T) {
	c := apptest.Serve(t, &Unnamed{}, showing(""), echo(""), byPath{})
	c.Get("/docs/a/b").WantBody("a/b {} map[]")
	c.Post("/own").WantBodyContains("tagged")
	c.Get("/docs/forward:/written").WantStatus(400)
	c.Get("/docs/redirect:/written").WantStatus(400)
}

func TestAMissingDefaultViewIsAWarning(t *testing.T) {
	log := new(witness.Log)
	app := apptest.New(t, mvc.Config{Logger: slog.New(log)}, &Unnamed{}, render.Views(map[string]mvc.View{"index": echo("")}))
	log.Want(t, `its default view "owners/edit" does not exist; add the template owners/edit.html`, "mvc: Unnamed.Data (")
	mvctest.New(t, app).Get("/help/about.html").WantStatus(500)
	log.Want(t, `no view is named "help/about"`)
}

type WrongPages struct {
	mvc.Controller

	_ mvc.Get              `path:"/a" handler:"Missing" view:"indx"`
	_ mvc.Get              `path:"/b" handler:"Stream" view:"index"`
	_ mvc.ExceptionHandler `handler:"Failed"`
}

func (*WrongPages) Missing()          {}
func (*WrongPages) Stream() chan int  { return nil }
func (*WrongPages) Failed(error) user { return user{} }

type WrongBodies struct {
	mvc.RestController

	_ mvc.Get `path:"/c" handler:"Text" view:"index"`
}

func (*WrongBodies) Text() (string, error) { return "", errors.ErrUnsupported }

func TestMistakesInPageHandlers(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &WrongPages{}, &WrongBodies{}, render.Views(map[string]mvc.View{"index": echo("")}))
	witness.WantMistakes(t, err,
		"WrongPages.Failed (page_test.go): its result is the data of a page, but it has no view; add a view tag, or embed mvc.RestControllerAdvice to send it as the body",
		`WrongPages.Missing (page_test.go): there is no view "indx"; did you mean "index"?`,
		"WrongPages.Stream (page_test.go): it has a view tag, but returns a stream, which is sent as it is; remove the tag, or return a slice or a struct for the page",
		"WrongBodies.Text (page_test.go): it has a view tag, but its results are bodies; embed mvc.Controller or mvc.ControllerAdvice, or remove the tag",
	)
}
