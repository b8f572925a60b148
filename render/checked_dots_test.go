package render_test

import (
	"errors"
	"iter"
	"regexp"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
)

type (
	book struct {
		ID      int
		Title   string
		IsLent  bool
		Authors []author
	}
	author struct{ Surname string }
	film   struct {
		Title   string
		Minutes int
	}
	loanForm struct {
		Reader string `form:"reader"`
	}
)

// The controllers below each show the view "a" in one way.
type (
	showsBook struct {
		mvc.Controller
		_ mvc.Get `path:"/books/{id:[0-9]+}" handler:"Show" view:"a" name:"book"`
	}
	showsFilm struct {
		mvc.Controller
		_ mvc.Get `path:"/film" handler:"Show" view:"a"`
	}
	showsByDefault struct {
		mvc.Controller
		_ mvc.Get `path:"/a" handler:"Show"`
	}
	showsBlock struct {
		mvc.Controller
		_ mvc.Get `path:"/block" handler:"Show" view:"a#row"`
	}
	showsFragment struct {
		mvc.Controller
		_ mvc.Get `path:"/fragment" handler:"Show" view:"a" fragment:"row"`
	}
	showsAnyFragment struct {
		mvc.Controller
		_ mvc.Get `path:"/fragment" handler:"Show" view:"a" fragment:"row"`
	}
	showsForm struct {
		mvc.Controller
		_ mvc.Post `path:"/loans" handler:"Lend" view:"a"`
	}
	showsLoadedForm struct {
		mvc.Controller
		_ mvc.Post `path:"/loans" handler:"Lend" view:"a"`
	}
	showsAnything struct {
		mvc.Controller
		_ mvc.Get `path:"/anything" handler:"Show" view:"a"`
	}
	showsFailure struct {
		mvc.ControllerAdvice
		_ mvc.ExceptionHandler `handler:"Show" view:"a"`
	}
	// These name views at run time. The default view of the first is "a".
	namesView struct {
		mvc.Controller
		_ mvc.Post `path:"/a" handler:"Save"`
	}
	streamsViews struct {
		mvc.RestController
		_ mvc.Get `path:"/events" handler:"Stream"`
	}
	// wrapsData puts every page's data in another struct.
	wrapsData  struct{}
	translator struct{}
)

func (*showsBook) Show(int) book                            { return book{} }
func (*showsFilm) Show() *film                              { return &film{} }
func (*showsByDefault) Show() (book, error)                 { return book{}, nil }
func (*showsBlock) Show() author                            { return author{} }
func (*showsFragment) Show() book                           { return book{} }
func (*showsAnyFragment) Show() any                         { return book{} }
func (*showsForm) Lend(loanForm, *mvc.BindingResult) string { return "" }
func (*showsLoadedForm) Lend(*mvc.Exchange, loanForm)       {}
func (*showsAnything) Show() mvc.ModelAndView               { return mvc.ModelAndView{Data: film{}} }
func (*showsFailure) Show(error) film                       { return film{} }
func (*namesView) Save(loanForm) string                     { return "redirect:/" }
func (*streamsViews) Stream() iter.Seq[mvc.Event]           { return func(func(mvc.Event) bool) {} }
func (translator) ViewName(*mvc.Exchange) string            { return "b" }

func (wrapsData) PostHandle(_ *mvc.Exchange, r *mvc.Result) error {
	r.Data = struct{ Inner any }{r.Data}
	return nil
}

// checkedCase is an application, and the warnings that it gets, without their columns.
type checkedCase struct {
	name string
	// page is the file a.html, and files are the names and texts of others.
	page  string
	files []string
	with  []any
	want  []string
}

var column = regexp.MustCompile(`(\.(?:html|txt):\d+):\d+`)

func runChecked(t *testing.T, cases []checkedCase, common ...any) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			files := apptest.Files(append([]string{"a.html", c.page}, c.files...)...)
			views := render.Templates(files, render.FolderLayouts(), render.TextFiles(".txt"))
			app := apptest.New(t, mvc.Config{}, append(append(c.with, views), common...)...)
			witness.WantRewritten(t, app.Check(), column, "$1", c.want...)
		})
	}
}

const (
	noTitel  = `a.html:1: render_test.book has no field or method "Titel"; did you mean "Title"?`
	noRating = `a.html:1: render_test.book has no field or method "Rating"; it has ID, Title, IsLent, Authors`
)

func TestTheDotComesFromTheHandlers(t *testing.T) {
	lacksTitel := func(file, typeName string) []string {
		return []string{file + `:1: ` + typeName + ` has no field or method "Titel"; did you mean "Title"?`}
	}
	errGone := errors.New("gone")
	runChecked(t, []checkedCase{
		{name: "a view tag", page: `{{.Titel}}`, with: []any{&showsBook{}}, want: []string{noTitel}},
		{name: "the default view", page: `{{.Titel}}`, with: []any{&showsByDefault{}}, want: []string{noTitel}},
		{name: "a pointer", page: `{{.Titel}}`, with: []any{&showsFilm{}}, want: lacksTitel("a.html", "render_test.film")},
		{name: "an exception handler", page: `{{.Titel}}`, with: []any{&showsFailure{}}, want: lacksTitel("a.html", "render_test.film")},
		{name: "ViewFor", page: `{{.Titel}}`, with: []any{exceptions.ViewFor(errGone, "a", 410)}, want: lacksTitel("a.html", "mvc.Problem")},
		{name: "a status's view", files: []string{"error/404.html", `{{.Titel}}`, "error/help.html", `{{.Titel}}`}, want: lacksTitel("error/404.html", "mvc.Problem")},
		{name: "a language", files: []string{"a.de.html", `{{.Titel}}`}, with: []any{&showsBook{}}, want: lacksTitel("a.de.html", "render_test.book")},
		{
			name: "a text view", files: []string{"mail.txt", `{{.Titel}}`}, with: []any{render.Expect[book]("mail.txt")},
			want: lacksTitel("mail.txt", "render_test.book"),
		},
		{
			name: "a bundle", files: []string{"b.html", `{{.Titel}}`}, page: `{{.Hidden}}`,
			with: []any{render.Bundle(apptest.Files("views.properties", "a.view=b")), &showsBook{}}, want: lacksTitel("b.html", "render_test.book"),
		},
		{
			name: "a form that is shown again", page: `{{.Raeder}}`, with: []any{&showsForm{}},
			want: []string{`a.html:1: render_test.loanForm has no field or method "Raeder"; did you mean "Reader"?`},
		},
		{
			name: "a block", page: `{{.Title}}{{define "row"}}{{.Surnam}}{{end}}`, with: []any{&showsBook{}, &showsBlock{}},
			want: []string{`a.html:1: render_test.author has no field or method "Surnam"; did you mean "Surname"?`},
		},
		{
			name: "the fragment of htmx gets the page's dot", page: `{{range .Authors}}{{block "row" .}}{{.Surname}}{{end}}{{end}}`,
			with: []any{&showsFragment{}, htmx.Support()},
			want: []string{`a.html:1: render_test.book has no field or method "Surname"; it has ID, Title, IsLent, Authors`},
		},
		{
			name: "a partial names its view", page: `{{template "p" .}}`, files: []string{"partials/p.html", `{{define "p"}}{{if .IsLent}}{{.Titel}}{{end}}{{end}}`},
			with: []any{&showsBook{}, &namesView{}},
			want: []string{`partials/p.html:1: render_test.book has no field or method "Titel"; did you mean "Title"? (in the view a)`},
		},
		{
			name: "within folder layouts", with: []any{render.Expect[book]("admin/b")},
			files: []string{"layout.html", `{{template "content" .}}`, "admin/layout.html", `{{.Titel}}{{template "content" .}}`, "admin/b.html", "b"},
			want:  []string{`admin/layout.html:1: render_test.book has no field or method "Titel"; did you mean "Title"? (in the view admin/b)`},
		},
	})
}

func TestAViewWithSeveralTypes(t *testing.T) {
	const either = `{{if eq .Title "Up"}}{{.Minutes}}{{end}}`
	runChecked(t, []checkedCase{
		{name: "a condition may tell them apart", page: either, with: []any{&showsBook{}, &showsFilm{}}},
		{
			name: "no condition does", page: `{{.Minutes}}`, with: []any{&showsBook{}, &showsFilm{}},
			want: []string{`a.html:1: render_test.book has no field or method "Minutes"; it has ID, Title, IsLent, Authors`},
		},
		{name: "all lack it", page: `{{if .Title}}{{.Rating}}{{end}}`, with: []any{&showsBook{}, &showsFilm{}}, want: []string{noRating}},
		{name: "one is unknown", page: either, with: []any{&showsBook{}, &showsAnything{}}},
		{name: "an unknown one excuses only conditions", page: `{{.Rating}}`, with: []any{&showsBook{}, &showsAnything{}}, want: []string{noRating}},
		{name: "a handler may name it", page: either, with: []any{&showsBook{}, &namesView{}}},
		{name: "an event may name it", page: either, with: []any{&showsBook{}, &streamsViews{}}},
		{name: "but a near miss counts", page: `{{if .IsLent}}{{.Titel}}{{end}}`, with: []any{&showsBook{}, &namesView{}}, want: []string{noTitel}},
		{name: "unless it is a plural", page: `{{if .IsLent}}{{.Titles}}{{.Author}}{{end}}`, with: []any{&showsBook{}, &namesView{}}},
		{
			name: "or another page's name", page: `{{if .IsLent}}{{.IsSent}}{{end}}`, files: []string{"b.html", "b"},
			with: []any{&showsBook{}, &namesView{}, render.Expect[*struct{ IsSent bool }]("b")},
		},
		{
			name: "which a map does not vouch for", page: `{{if .IsLent}}{{.Titel}}{{end}}`, files: []string{"b.html", "b"},
			with: []any{&showsBook{}, &namesView{}, render.Expect[mvc.Model]("b")}, want: []string{noTitel},
		},
		{
			name: "a plural counts where all types are known", page: `{{if .IsLent}}{{.Titles}}{{end}}`, with: []any{&showsBook{}},
			want: []string{`a.html:1: render_test.book has no field or method "Titles"; did you mean "Title"?`},
		},
		{
			name: "and so does all below the dot", page: `{{range .Authors}}{{.Born}}{{end}}`, with: []any{&showsBook{}, &namesView{}},
			want: []string{`a.html:1: render_test.author has no field or method "Born"; it has Surname`},
		},
		{
			name: "an outer layout is one for all folders", with: []any{render.Expect[book]("x/b"), render.Expect[film]("y/b"), &showsBook{}},
			files: []string{
				"layout.html", either + `{{template "content" .}}`, "x/b.html", "b", "y/b.html", "b",
				"x/layout.html", `x{{template "content" .}}`, "y/layout.html", `y{{template "content" .}}`,
			},
		},
	})
}

func TestNoTypeIsGuessed(t *testing.T) {
	const other = `{{.Inner.Title}}`
	runChecked(t, []checkedCase{
		{name: "no handler shows it", page: other},
		{name: "the model", page: other, with: []any{mvc.ViewController("/", "a")}},
		{name: "a ModelAndView", page: other, with: []any{&showsAnything{}}},
		{name: "the default view of a POST that names others", page: other, with: []any{&namesView{}}},
		{name: "Exchange.Bind may load another form", page: other, with: []any{&showsLoadedForm{}}},
		{name: "PostHandle may replace the data", page: other, with: []any{&showsBook{}, wrapsData{}}},
		{name: "a translator names the view", page: other, with: []any{&showsByDefault{}, translator{}}},
		{name: "a user's resolver comes first", page: other, with: []any{&showsBook{}, only("", nil, nil)}},
		{name: "another resolver has the name", page: other, with: []any{&showsBook{}, render.Views(map[string]mvc.View{"a": fixed{}})}},
		{name: "the application shows its errors itself", files: []string{"error.html", other}, with: []any{mvc.ViewController("/", "error")}},
	})
}

func TestExpect(t *testing.T) {
	runChecked(t, []checkedCase{
		{name: "gives a type", page: `{{if .IsLent}}{{.Rating}}{{end}}`, with: []any{&showsAnything{}, render.Expect[book]("a")}, want: []string{noRating}},
		{name: "replaces the handlers'", page: `{{.Minutes}}`, with: []any{&showsBook{}, render.Expect[film]("a")}},
		{name: "is repeated", page: `{{if .Title}}{{.Minutes}}{{.IsLent}}{{end}}`, with: []any{render.Expect[book]("a"), render.Expect[*film]("a")}},
		{name: "holds for each", page: `{{.Title}}{{.Titel}}`, with: []any{render.Expect[book]("a"), render.Expect[book]("a")}, want: []string{noTitel}},
		{name: "is for a block", page: `{{.Any}}{{define "row"}}{{.Titel}}{{end}}`, with: []any{render.Expect[book]("a#row")}, want: []string{noTitel}},
		{
			name: "holds for the fragment of htmx", page: `{{block "row" .}}{{if .IsLent}}{{.Rating}}{{end}}{{end}}`,
			with: []any{&showsAnyFragment{}, htmx.Support(), render.Expect[book]("a")}, want: []string{noRating},
		},
		{name: "any turns all off", page: `{{.Titel}}{{url "no"}}{{attr "no"}}{{len 1}}`, with: []any{&showsBook{}, render.Expect[any]("a")}},
		{
			name: "but only for its view", page: `{{.Titel}}`, files: []string{"b.html", `{{.Titel}}`},
			with: []any{&showsBook{}, render.Expect[any]("b")}, want: []string{noTitel},
		},
	})
}

func TestExpectForNoTemplateStopsStartUp(t *testing.T) {
	views := render.Templates(apptest.Files("books/show.html", `{{define "row"}}{{end}}`))
	const notATemplate = ` is in no render.Templates that is passed to mvc.New, so it cannot be checked; name a template, or remove the component`
	for _, c := range []struct {
		view string
		with []any
		want string
	}{
		{"books/shwo", []any{views}, `there is no view "books/shwo"; did you mean "books/show"?`},
		{"books/show#rwo", []any{views}, `view "books/show#rwo": books/show.html has no block "rwo"; use one of: content, row`},
		{"a", nil, `there is no view "a", as there is no view resolver; pass render.Templates to mvc.New`},
		{"theirs", []any{views, only("", nil, nil)}, `the view "theirs"` + notATemplate},
		{"redirect:/", []any{views}, `the view "redirect:/"` + notATemplate},
	} {
		_, err := mvc.New(mvc.Config{}, append(c.with, render.Expect[book](c.view))...)
		witness.WantMistakes(t, err, "render.Expect (checked_dots_test.go): "+c.want)
	}
}
