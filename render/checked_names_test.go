package render_test

import (
	"database/sql"
	"html/template"
	"net/url"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

// linkValues has a field for each kind of value that url takes.
type linkValues struct {
	Any    any
	When   *time.Time
	Values url.Values
	Filter struct {
		Page int `query:"page"`
	}
}

func TestTheRouteAndValuesOfALink(t *testing.T) {
	route := func(mistake string) []string {
		return []string{`a.html:1: url: the route "book" (/books/{id:[0-9]+}) ` + mistake}
	}
	const noBok = `no route is named "bok"; did you mean "book"?`
	partial := []string{"partials/p.html", `{{define "link"}}{{if attr "x"}}{{url . 1}}{{end}}{{end}}`}
	runChecked(t, []checkedCase{
		{name: "an unknown route", page: `{{url "bok" .ID}}`, want: []string{"a.html:1: url: " + noBok}},
		{name: "piped", page: `{{"bok" | url}}`, want: []string{"a.html:1: url: " + noBok}},
		{name: "in a block that nothing calls", page: `{{define "row"}}{{url "book"}}{{end}}`, want: route(`needs a value for "id"; pass one for each variable, after the name`)},
		{name: "one too many", page: `{{url "book" .ID .Title}}`, want: route(`takes 1 for its path and then pairs of key and value, but one value is left over; remove it, or give it a key`)},
		{name: "a struct", page: `{{url "book" .}}`, want: route(`gets for "id" a value of type render_test.book, which has no form as text; pass a string or a number, such as its ID`)},
		{name: "nil", page: `{{url "book" 1 "q" nil}}`, want: route(`gets for its query nil; pass a value, and the dot to a template that needs it`)},
		{name: "a literal that does not match", page: `{{url "book" "new"}}`, want: route(`has no URL for the values ["new"]; pass others, or change the pattern`)},
		{
			name: "handed to a partial", page: `{{template "link" "book"}}` + "\n" + `{{template "link" "bok"}}`, files: partial,
			with: []any{&showsAnything{}}, want: []string{"a.html:2: url: " + noBok},
		},
		{
			name: "all that it takes", with: []any{render.Expect[linkValues]("a")},
			page: `{{url "book" 1 "q" .When}}{{url "book" .Any .Any}}{{url "book" "7" .Values}}{{url "book" 1 .Values .Filter}}` +
				`{{url "book" 1 "a" 2 .Filter}}{{1 | url "book"}}{{url (print .Any)}}`,
		},
	}, &showsBook{})
}

func TestTheValueOfADate(t *testing.T) {
	type times struct {
		Plain    time.Time
		Pointer  *time.Time
		Optional mvc.Optional[time.Time]
		Null     sql.NullTime
		Any      any
		Text     string
	}
	runChecked(t, []checkedCase{
		{name: "all that it takes", page: `{{date .Plain "2"}}{{date .Pointer "2"}}{{date .Optional "2"}}{{date .Null "2"}}{{date .Any "2"}}{{date nil "2"}}`},
		{name: "text", page: `{{date .Text "2"}}`, want: []string{`a.html:1: date cannot format a value of type string; pass a time.Time, and then the layout`}},
	}, render.Expect[times]("a"))
}

func TestAbsurlIsCheckedUnlessItIsTheUsers(t *testing.T) {
	files := apptest.Files("a.html", `{{absurl "bok"}}`+"\n"+`{{absurl "book"}}`)
	app := apptest.New(t, mvc.Config{BaseURL: "https://example.com"}, &showsBook{}, render.Templates(files))
	witness.WantWarnings(t, app, `a.html:1:2: absurl: no route is named "bok"; did you mean "book"?`,
		`a.html:2:2: absurl: the route "book" (/books/{id:[0-9]+}) needs a value for "id"; pass one for each variable, after the name`)
	own := render.Funcs(template.FuncMap{"absurl": strings.ToUpper})
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, &showsBook{}, render.Templates(files, own)))
}

func TestAPartialMayTestItsLiteral(t *testing.T) {
	files := apptest.Files("a.html", `{{template "link" "/about"}}{{define "link"}}{{if isPath .}}{{.}}{{else}}{{url .}}{{end}}{{end}}`)
	isPath := render.Funcs(template.FuncMap{"isPath": func(s string) bool { return s[0] == '/' }})
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, render.Templates(files, isPath)))
}

func TestTheCodeAndArgumentsOfAMessage(t *testing.T) {
	messages := i18n.Messages(apptest.Files("messages.properties", "hello=Hello\nlent={0} has {1}\nbooks.one=A book\nbooks.other={0} books"), language.English)
	const noHelo = `msg: there is no message "helo"; add it to the default language, or name another, such as "hello"`
	runChecked(t, []checkedCase{
		{name: "an unknown code", page: `{{msg "helo"}}`, want: []string{"a.html:1: " + noHelo}},
		{name: "handed to a partial", page: "\n" + `{{template "p" "helo"}}`, files: []string{"partials/p.html", `{{define "p"}}{{msg .}}{{end}}`}, want: []string{"a.html:2: " + noHelo}},
		{name: "too few arguments", page: `{{msg "lent" 1}}`, want: []string{`a.html:1: msg: the message "lent" has {1}, which gets no value; pass 2 after the code, not 1`}},
		{name: "no count", page: `{{msg "books"}}`, want: []string{`a.html:1: msg: the message "books" has {0}, which gets no value; pass 1 after the code, not 0`}},
		{name: "all is there", page: `{{msg "hello" 1}}{{2 | msg "lent" 1}}{{msg "books" 1}}{{msg "books.one"}}{{msg (print "x." .)}}`},
	}, messages)
}

type (
	setsMenu struct {
		mvc.ControllerAdvice
		_ mvc.ModelAttribute `handler:"Menu" name:"menu"`
	}
	fillsModel struct {
		mvc.ControllerAdvice
		_ mvc.ModelAttribute `handler:"Fill"`
	}
	// takesModel shows the view b.
	takesModel struct {
		mvc.Controller
		_ mvc.Get `path:"/b" handler:"Show"`
	}
)

func (*setsMenu) Menu() string          { return "" }
func (*fillsModel) Fill(mvc.Model)      {}
func (*takesModel) Show(mvc.Model) book { return book{} }

func TestAnAttributeThatNothingSets(t *testing.T) {
	const user = `{{with attr "user"}}{{.}}{{end}}`
	unset := []string{`a.html:1: attr: nothing puts "user" in the model; give a mvc.ModelAttribute that name, or set it in a handler's mvc.Model`}
	runChecked(t, []checkedCase{
		{name: "misspelt", page: `{{attr "menu"}}{{attr "mneu"}}`, with: []any{&setsMenu{}}, want: []string{`a.html:1: attr: nothing puts "mneu" in the model; did you mean "menu"?`}},
		{name: "missing", page: user, want: unset},
		{name: "only another view's handler takes the model", page: user, files: []string{"b.html", user, "error.html", user}, with: []any{&takesModel{}}, want: unset},
		{name: "one page of the layout may have it", files: []string{"layout.html", user + `{{template "content" .}}`, "b.html", ""}, with: []any{&takesModel{}}},
		{name: "an attribute fills the model", page: user, with: []any{&fillsModel{}}},
		{name: "a ModelAndView", page: user, with: []any{&showsAnything{}}},
		{name: "an event", page: user, with: []any{&streamsViews{}}},
		{name: "PostHandle", page: user, with: []any{wrapsData{}}},
		{name: "a bundle", page: user, with: []any{render.Bundle(apptest.Files("views.properties", "b.view=a\nb.model.user=Ada"))}},
	}, &showsBook{})
}

func TestADefineThatNothingCalls(t *testing.T) {
	const layout = `{{block "title" .}}{{end}}{{block "rows" .}}{{end}}{{template "content" .}}{{template "icon"}}`
	files := []string{"layout.html", layout, "partials/p.html", `{{define "icon"}}{{end}}`}
	runChecked(t, []checkedCase{
		{name: "a block", page: "x\n" + `{{define "titel"}}T{{end}}`, files: files, want: []string{`a.html:2: nothing calls the template "titel"; did you mean the layout's block "title"?`}},
		{name: "the content", page: `{{define "contnet"}}T{{end}}`, files: files, want: []string{`a.html:1: nothing calls the template "contnet"; did you mean the layout's block "content"?`}},
		{
			name: "in a partial", files: append([]string{"partials/q.html", `{{define "Title"}}T{{end}}`}, files...),
			want: []string{`partials/q.html:1: nothing calls the template "Title"; did you mean the layout's block "title"?`},
		},
		{name: "near to no block", page: `x{{define "card"}}T{{end}}{{define "icons"}}T{{end}}{{define "contents"}}T{{end}}`, files: files},
		{name: "the block is filled", page: `x{{define "title"}}T{{end}}{{define "titles"}}T{{end}}`, files: files},
		{name: "it is called", page: `{{block "titles" .}}T{{end}}`, files: files},
		{name: "a handler shows it", page: `x{{define "row"}}T{{end}}`, files: files, with: []any{&showsBlock{}}},
		{name: "a file of fragments", page: `{{define "comment"}}T{{end}}`, files: append([]string{"partials/q.html", `{{define "contents"}}T{{end}}`}, files...)},
		{
			name: "a view that is not checked calls it", page: `{{template "titles"}}`, with: []any{render.Expect[any]("a")},
			files: append([]string{"partials/q.html", `{{define "titles"}}T{{end}}`, "b.html", "b"}, files...),
		},
		{
			name: "a handler shows it in another view", page: "a", with: []any{&showsBlock{}},
			files: append([]string{"partials/q.html", `{{define "row"}}T{{end}}`, "b.html", "b"}, files...),
		},
		{name: "there is no layout", page: `x{{define "titel"}}T{{end}}`},
	})
}
