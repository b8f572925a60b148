package render_test

import (
	"html/template"
	"log/slog"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

type deskAgent struct {
	Name  string
	email string
}

func (a *deskAgent) Initial() string { return a.Name[:1] }

type deskComment struct {
	Text   string
	Author deskAgent
}

type deskTicket struct {
	ID       int64
	Title    string
	Hours    float64
	Due      time.Time
	IsUrgent bool
	Reporter deskAgent
	Assignee *deskAgent
	Comments []deskComment
	Labels   map[string]string
	Source   any
}

func (t deskTicket) Excerpt(letters int) string { return t.Title[:min(letters, len(t.Title))] }

type deskTicketForm struct {
	Title string `form:"title"`
	Body  string `form:"body"`
}

type helpdesk struct {
	mvc.Controller `path:"/tickets"`

	_ mvc.ModelAttribute `handler:"User" name:"user"`
	_ mvc.Get            `path:"/{id}" handler:"Show" view:"show" name:"ticket"`
	_ mvc.Get            `path:"/new" handler:"New" view:"form"`
	_ mvc.Post           `handler:"Create" view:"form" name:"tickets"`
}

func (*helpdesk) User() string { return "ada" }

func (*helpdesk) Show(id int64) deskTicket {
	ada := deskAgent{Name: "Ada", email: "ada@example.com"}
	return deskTicket{ID: id, Title: "No sound", IsUrgent: true, Reporter: ada, Comments: []deskComment{{"Muted?", ada}}, Source: ada}
}

func (*helpdesk) New() deskTicketForm                       { return deskTicketForm{} }
func (*helpdesk) Create(form deskTicketForm) deskTicketForm { return form }

// helpdeskFiles are correct. Each mistake replaces one of them.
var helpdeskFiles = apptest.Files(
	"layout.html", `<title>{{block "title" .}}Desk{{end}}</title>{{attr "user"}}{{template "content" .}}`,
	"partials/comment.html", `{{define "comment"}}{{.Author.Initial}}: {{.Text}}{{end}}`,
	"show.html", `<a href="{{url "ticket" .ID}}">{{msg "greeting" .Title}}</a>{{range .Comments}}{{template "comment" .}}{{end}}`,
	"form.html", `<form method="post" action="{{url "tickets"}}"><input name="title" value="{{(field "title").Value}}"></form>`,
	"messages.properties", "greeting=Hello, {0}",
	"messages_de.properties", "greeting=Hallo, {0}",
)

func newHelpdesk(log *witness.Log, changed fstest.MapFS) (*mvc.App, error) {
	files := maps.Clone(helpdeskFiles)
	maps.Copy(files, changed)
	return mvc.New(mvc.Config{Logger: slog.New(log)}, &helpdesk{},
		render.Templates(files, render.Funcs(template.FuncMap{"upper": strings.ToUpper})),
		i18n.Messages(files, language.English))
}

// visitHelpdesk asks for each page, and returns the worst status.
func visitHelpdesk(t *testing.T, app *mvc.App) int {
	t.Helper()
	c := mvctest.New(t, app)
	return max(c.Get("/tickets/7").Status, c.Get("/tickets/new").Status)
}

func TestTheCorrectHelpdeskIsQuiet(t *testing.T) {
	log := new(witness.Log)
	app, err := newHelpdesk(log, nil)
	if err != nil {
		t.Fatal(err)
	}
	witness.WantWarnings(t, app)
	if status := visitHelpdesk(t, app); status != http.StatusOK {
		t.Errorf("status %d", status)
	}
	log.Want(t)
}

// discovery is how a mistake comes to light.
type discovery int

const (
	stopsNew      discovery = iota
	warnsAndFails           // start-up warns, and a request would be a 500
	warnsOnly               // start-up warns, and a request would not fail
	failsRequest
	neverFound
)

var everydayMistakes = []struct {
	name, file, text string
	found            discovery
	message          string
}{
	{"a missing end", "show.html", `{{if .IsUrgent}}!`, stopsNew,
		`show.html:1: unexpected EOF`},
	{"a misspelt function", "show.html", `{{uper .Title}}`, stopsNew,
		`show.html:1: function "uper" not defined; did you mean "upper"?`},
	{"a misspelt partial", "show.html", `{{template "coment" .}}`, stopsNew,
		`show.html:1:11: the page show.html has no template "coment"; did you mean "comment"?`},
	{"an open quote", "show.html", `<a href="/tickets>{{.Title}}</a>`, stopsNew,
		`show.html: it ends inside a tag, an attribute, a comment or a script; close it`},

	{"a misspelt field", "show.html", "<h1>\n{{.Titel}}</h1>", warnsAndFails,
		`show.html:2:2: render_test.deskTicket has no field or method "Titel"; did you mean "Title"?`},
	{"a misspelt field in a rare branch of a partial", "partials/comment.html",
		"{{define \"comment\"}}\n{{if not .Text}}\n{{.Author.Nmae}}{{end}}{{end}}", warnsOnly,
		`partials/comment.html:3:9: render_test.deskAgent has no field or method "Nmae"; did you mean "Name"? (in the view show)`},
	{"a field in lower case", "show.html", `{{.title}}`, warnsAndFails,
		`show.html:1:2: render_test.deskTicket has no field or method "title"; did you mean "Title"?`},
	{"an unexported field", "show.html", `{{.Reporter.email}}`, warnsAndFails,
		`show.html:1:11: the field email of render_test.deskAgent is not exported; begin its name with a capital`},
	{"the page's field inside range", "show.html", `{{range .Comments}}{{.Title}}{{end}}`, warnsAndFails,
		`show.html:1:21: render_test.deskComment has no field or method "Title"; for that of render_test.deskTicket, write $.Title`},
	{"a field in the layout that one page lacks", "layout.html", `{{.ID}}{{template "content" .}}`, warnsAndFails,
		`layout.html:1:2: render_test.deskTicketForm has no field or method "ID"; it has Title, Body (in the view form)`},
	{"a pointer's method on a copy", "show.html", `{{.Reporter.Initial}}`, warnsAndFails,
		`show.html:1:11: the method Initial has a pointer receiver, but this render_test.deskAgent is a copy; pass a pointer, or give the method a value receiver`},
	{"a method without its argument", "show.html", `{{.Excerpt}}`, warnsAndFails,
		`show.html:1:2: deskTicket.Excerpt takes 1 argument, not 0; call it as deskTicket.Excerpt(int) string`},
	{"a function with the wrong type", "show.html", `{{upper .ID}}`, warnsAndFails,
		`show.html:1:2: argument 1 of upper must be of type string, not .ID (of type int64); call it as upper(string) string`},
	{"date's arguments swapped", "show.html", `{{.Due | date "2 Jan"}}`, warnsAndFails,
		`show.html:1:9: argument 2 of date must be of type string, not .Due (of type time.Time); call it as date(any, string) (string, error)`},
	{"range over a struct", "show.html", `{{range .Reporter}}{{.}}{{end}}`, warnsAndFails,
		`show.html:1:8: range cannot go over .Reporter (of type render_test.deskAgent); give it a slice, a map, an integer or an iterator, or use with for a single value`},
	{"a length as a field", "show.html", `{{.Comments.Length}}`, warnsAndFails,
		`show.html:1:11: []render_test.deskComment has no field or method "Length"; use the function len`},
	{"a float compared with an integer", "show.html", `{{if gt .Hours 8}}long{{end}}`, warnsAndFails,
		`show.html:1:5: gt cannot compare .Hours (of type float64) with 8 (of type int); write 8.0`},
	{"missing parentheses", "show.html", `{{if not eq .ID 1}}other{{end}}`, warnsAndFails,
		`show.html:1:9: eq gets no arguments, since it is an argument itself; put its call in parentheses: (eq …)`},
	{"a partial with the wrong data", "show.html", `{{define "name"}}{{.Name}}{{end}}{{template "name" .Title}}`, warnsAndFails,
		`show.html:1:19: string has no field or method "Name"; remove .Name`},
	{"a partial without data", "show.html", `{{range .Comments}}{{template "comment"}}{{end}}`, warnsOnly,
		`show.html:1:30: the template "comment" is called without data, but needs .Author.Initial at partials/comment.html:1:22; pass it the dot: {{template "comment" .}}`},
	{"a misspelt route", "show.html", `{{url "tiket" .ID}}`, warnsAndFails,
		`show.html:1:2: url: no route is named "tiket"; did you mean "ticket"?`},
	{"a route without its value", "show.html", `{{url "ticket"}}`, warnsAndFails,
		`show.html:1:2: url: the route "ticket" (/tickets/{id}) needs a value for "id"; pass one for each variable, after the name`},
	{"a misspelt message", "show.html", `{{msg "greting" .Title}}`, warnsOnly,
		`show.html:1:2: msg: there is no message "greting"; add it to the default language, or name another, such as "greeting"`},
	{"a message without its argument", "show.html", `{{msg "greeting"}}`, warnsOnly,
		`show.html:1:2: msg: the message "greeting" has {0}, which gets no value; pass 1 after the code, not 0`},
	{"a misspelt attribute", "show.html", `{{attr "usr"}}`, warnsOnly,
		`show.html:1:2: attr: nothing puts "usr" in the model; did you mean "user"?`},
	{"a misspelt form field", "form.html", `{{(field "titel").Value}}`, warnsOnly,
		`form.html:1:3: field: render_test.deskTicketForm has no field "titel"; did you mean "title"?`},
	{"a misspelt control", "form.html", `<form method="post" action="{{url "tickets"}}"><input name="titel"></form>`, warnsOnly,
		`form.html:1:60: the control "titel" fills no field of render_test.deskTicketForm, which its form is posted to; did you mean "title"?`},
	{"a misspelt block", "show.html", `{{define "titel"}}{{.Title}}{{end}}text`, warnsOnly,
		`show.html:1:18: nothing calls the template "titel"; did you mean the layout's block "title"?`},
	{"a misspelt key in a translation", "messages_de.properties", `greting=Hallo, {0}`, warnsOnly,
		`messages_de.properties:1: the default language has no key "greting"; did you mean "greeting"?`},

	{"a nil pointer", "show.html", `{{.Assignee.Name}}`, failsRequest,
		`nil pointer evaluating *render_test.deskAgent.Name`},
	{"a misspelt field below an interface", "show.html", `{{.Source.Nmae}}`, failsRequest,
		`can't evaluate field Nmae`},
	{"a misspelt key of a map", "show.html", `{{.Labels.aera}}`, neverFound, ``},
}

func TestEverydayMistakes(t *testing.T) {
	origin := regexp.MustCompile(`^render.Templates \(.*?\): `)
	for _, m := range everydayMistakes {
		t.Run(m.name, func(t *testing.T) {
			log := new(witness.Log)
			app, err := newHelpdesk(log, apptest.Files(m.file, m.text))
			if m.found == stopsNew {
				witness.WantRewritten(t, err, origin, "", m.message)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if m.found == warnsAndFails || m.found == warnsOnly {
				witness.WantWarnings(t, app, m.message)
				log.Want(t, m.message)
			} else {
				witness.WantWarnings(t, app)
			}

			want := http.StatusOK
			if m.found == warnsAndFails || m.found == failsRequest {
				want = http.StatusInternalServerError
			}
			if status := visitHelpdesk(t, app); status != want {
				t.Errorf("status %d, want %d", status, want)
			}
			if m.found == failsRequest {
				log.Want(t, m.message)
			}
		})
	}
}
