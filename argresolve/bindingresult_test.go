package argresolve_test

import (
	"net/url"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

type remark struct {
	Topic string `query:"topic"`
	Text  string `form:"text" validate:"required,max=5"`
	Stars int    `form:"stars" default:"3"`
}

type remarkWork struct{}

type remarks struct {
	mvc.Controller

	_ mvc.Post `path:"/value" handler:"ByValue" view:"remark"`
	_ mvc.Post `path:"/pointer" handler:"ByPointer" view:"remark"`
	_ mvc.Post `path:"/result" handler:"AsResult" view:"remark"`
	_ mvc.Post `path:"/again" handler:"Again" view:"remark"`
	_ mvc.Post `path:"/add" handler:"Add" view:"remark"`
}

func (*remarks) ByValue(_ remark, result *mvc.BindingResult, _ remarkWork) { result.Clear() }

func (*remarks) ByPointer(in *remark, result *mvc.BindingResult) {
	result.Clear()
	*in = remark{Stars: in.Stars}
}

func (*remarks) AsResult(in remark, result *mvc.BindingResult) remark {
	result.Clear()
	return remark{Stars: in.Stars}
}

func (*remarks) Again(_ remark, result *mvc.BindingResult, _ remarkWork) {
	result.Clear()
	result.Reject("text", "required")
}

func (*remarks) Add(_ remark, result *mvc.BindingResult, _ remarkWork) {
	result.Add(mvc.FieldError{Field: "text", Code: "taken", Param: "<Ada>", Message: "is <taken>"})
	result.Add(mvc.FieldError{Field: "stars", Code: "max", Param: "4"})
}

func serveRemarks(t *testing.T) (c *mvctest.Client, commits *int) {
	t.Helper()
	commits = new(int)
	work := mvc.Scoped[remarkWork]{
		Open:   func(*mvc.Exchange) (remarkWork, error) { return remarkWork{}, nil },
		Commit: func(*mvc.Exchange, remarkWork) error { *commits++; return nil },
	}
	page := `{{define "f"}}{{.Value}}{{.Errors}}{{end}}{{.Topic}}|{{template "f" field "text"}}|{{template "f" field "stars"}}`
	texts := apptest.Files("messages.properties", "", "messages_de.properties", "taken=gehört {0}")
	return apptest.Serve(t, &remarks{}, work, render.Templates(apptest.Files("remark.html", page)), i18n.Messages(texts, language.English)), commits
}

func TestClear(t *testing.T) {
	c, commits := serveRemarks(t)
	good, bad := url.Values{"text": {"hi"}, "stars": {"5"}}, url.Values{"text": {"too long"}, "stars": {"x"}}
	c.Post("/value?topic=go", mvctest.Form(good)).WantBody("go|[]|3[]")
	c.Post("/value", mvctest.Multipart(good)).WantBody("|[]|3[]")
	c.Post("/value", mvctest.Form(bad)).WantBody("|[]|3[]")
	c.Post("/pointer", mvctest.Form(good)).WantBody("|[]|5[]")
	c.Post("/result", mvctest.Form(good)).WantBody("|[]|5[]")
	c.Post("/again", mvctest.Form(bad)).WantBody("|[is required]|3[]")
	if *commits != 3 {
		t.Errorf("%d commits, want one for each cleared form without a later error", *commits)
	}
}

func TestAdd(t *testing.T) {
	c, commits := serveRemarks(t)
	form := mvctest.Form(url.Values{"text": {"hi"}, "stars": {"5"}})
	c.Post("/add", form).WantBody("|hi[is &lt;taken&gt;]|5[must be at most 4]")
	c.Post("/add", form, speaking("de")).WantBodyContains("hi[gehört &lt;Ada&gt;]")
	if *commits != 0 {
		t.Error("a rejected form was committed")
	}
}

func TestZeroBindingResult(t *testing.T) {
	var result mvc.BindingResult
	result.Add(mvc.FieldError{Field: "a", Code: "b"})
	had := result.HasErrors()
	result.Clear()
	if !had || result.HasErrors() {
		t.Errorf("it has errors: %v after Add, and %v after Clear", had, result.HasErrors())
	}
}

func TestLineBreakOfAFormIsOneCharacter(t *testing.T) {
	type note struct {
		Text string `form:"text" json:"text" validate:"max=2000"`
	}
	lines := strings.Repeat("\r\n", 19)
	form := func(text string) apptest.Request { return apptest.Form("text=" + url.QueryEscape(text)) }
	e := apptest.Taking[note](t)
	fits := strings.Repeat("ä", 1981) + lines
	e.Binds(form(fits), note{fits})
	e.Binds(apptest.Post(apptest.PartsType, apptest.Part(`name="text"`, fits)+apptest.LastPart), note{fits})
	e.Responds(form(fits+"a"), "422 text:max")
	inJSON := `{"text":"` + strings.ReplaceAll(fits, "\r\n", `\r\n`) + `"}`
	apptest.Taking[mvc.Body[note]](t).Responds(apptest.JSON(inJSON), "422 text:max")
}
