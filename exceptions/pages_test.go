package exceptions_test

import (
	"fmt"
	"net/url"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

var browser = mvctest.Header("Accept", "text/html,*/*;q=0.8")

func errorViews() mvc.ViewResolver {
	return render.Templates(fstest.MapFS{
		"missing.html":   {Data: []byte("missing {{.Status}} {{.Detail}}")},
		"error/404.html": {Data: []byte("404")},
		"note.html":      {Data: []byte(`note {{or .note ""}}`)},
		"dot.html":       {Data: []byte("dot {{.}}")},
	})
}

func TestViewFor(t *testing.T) {
	view := exceptions.ViewFor(errMissing, "missing", 404)
	r := start(t, failing(fmt.Errorf("secret: %w", errMissing)), view, mvc.StatusFor(errMissing, 404), errorViews())
	r.Get("/a", browser).WantStatus(404).WantBody("missing 404 ")
	r.Get("/a").WantStatus(404).WantJSON(`{"title":"Not Found","status":404,"instance":"/a"}`)
	r.Get("/a/b", browser).WantStatus(404).WantBody("404")

	start(t, failing(errMissing), view, errorViews(), saying[error]("handled")).Get("/a", browser).WantStatus(404).WantBody("handled")

	r = startWith(t, mvc.Config{Development: true}, failing(errMissing), exceptions.ViewFor(errMissing, "missing", 503), errorViews())
	r.Get("/a", browser).WantStatus(503).WantBody("missing 503 ")
	r.log.Want(t, "request failed")
}

func TestMistakesInViewFor(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, errorViews(),
		exceptions.ViewFor(nil, "missing", 404), exceptions.ViewFor(errMissing, "missing", 200), exceptions.ViewFor(errMissing, "redirect:/", 404),
		exceptions.ViewFor(errSecret, "mising", 404), exceptions.ViewFor(errSecret, "missing", 404))
	const who = "exceptions.ViewFor (pages_test.go): "
	witness.WantMistakes(t, err,
		who+"its error is nil; pass a sentinel such as sql.ErrNoRows",
		who+"200 is not the status of an error; pass one from 400 to 599",
		who+`"redirect:/" is not the name of a view; name one, or redirect from an exception handler`,
		who+`the error "secret" has the status 404 already, from exceptions.ViewFor (pages_test.go); keep one`,
		who+`there is no view "mising"; did you mean "missing"?`,
	)
}

type Comment struct {
	Text string `form:"text"`
}

// paging fails with 409 after it has bound a form, and handles that with its result.
type paging struct {
	mvc.Controller

	_ mvc.Route            `path:"/form" handler:"Submit"`
	_ mvc.Route            `path:"/note" handler:"Note" view:"note"`
	_ mvc.ExceptionHandler `handler:"Failed"`

	result any
}

func (*paging) Submit(Comment) (string, error) { return "", &mvc.Problem{Status: 409} }
func (*paging) Note()                          {}

func (c *paging) Failed(_ error, m mvc.Model) any {
	m["note"] = "sorry"
	return c.result
}

type taggedPaging struct {
	mvc.ControllerAdvice

	_ mvc.ExceptionHandler `handler:"Failed" view:"dot" status:"418"`
}

func (*taggedPaging) Failed(error) int { return 7 }

func TestPageExceptionHandlers(t *testing.T) {
	moved := render.Bundle(fstest.MapFS{"views.properties": {Data: []byte("moved.view = redirect:/")}})
	for _, c := range []struct {
		result any
		status int
		body   string
	}{
		{"note", 409, "note sorry"},
		{mvc.ModelAndView{Name: "dot", Data: 1, Status: 400}, 400, "dot 1"},
		{nil, 409, ""},
		{"redirect:/", 302, ""},
		{"moved", 302, ""},
		{mvc.Redirect("/"), 303, ""},
		{"forward:/note", 409, "note sorry"},
		{mvc.Problem{Status: 404}, 404, "404"},
	} {
		start(t, &paging{result: c.result}, errorViews(), moved).Post("/form", browser, mvctest.Form(url.Values{"text": {"x"}})).
			WantStatus(c.status).WantBody(c.body)
	}
	start(t, failing(errMissing), &taggedPaging{}, errorViews()).Get("/a").WantStatus(418).WantBody("dot 7")
}

func TestAPageExceptionHandlerThatFailsGivesOneResponse(t *testing.T) {
	for logged, result := range map[string]any{`no view is named "nope"`: "nope", "but no view": mvc.ModelAndView{Model: mvc.Model{}}} {
		r := start(t, &paging{result: result}, errorViews())
		r.Post("/form").WantStatus(500).WantJSONAt("status", 500)
		r.log.Want(t, logged)
	}
	r := start(t, &paging{result: "forward:/form"}, errorViews())
	r.Post("/form").WantStatus(500).WantJSONAt("status", 500)
	r.log.Want(t, append([]string{"more than 8 forwards"}, slices.Repeat([]string{"409 Conflict"}, 8)...)...) // each dispatch failed
}
