package render_test

import (
	"html/template"
	"os"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
)

const (
	layout = `{{template "content" .}}`
	ofView = `mvc.ViewController("/") (startup_test.go): `
)

func wantMistakes(t *testing.T, who string, components []any, want ...string) {
	t.Helper()
	_, err := mvc.New(mvc.Config{}, components...)
	for i := range want {
		want[i] = who + want[i]
	}
	witness.WantMistakes(t, err, want...)
}

// Each case has a route to the view a, which must not be reported as well.
func TestMistakesInTemplates(t *testing.T) {
	const leftOpen = ": it ends inside a tag, an attribute, a comment or a script; close it"
	for name, c := range map[string]struct{ files, want []string }{
		"all at once": {
			[]string{"a.html", "\n{{if}}", "b.html", `<a href="`, "c.html", `{{mgs "x"}}`, "d.html", "{{money 1}}"},
			[]string{
				"a.html:2: missing value for if", `c.html:1: function "mgs" not defined; did you mean "msg"?`,
				`d.html:1: function "money" not defined; pass it in render.Funcs`, "b.html" + leftOpen,
			},
		},
		"a broken partial": {
			[]string{"a.html", `{{template "p"}}`, "partials/p.html", `{{define "p"}}`},
			[]string{"partials/p.html:1: unexpected EOF"},
		},
		"an open page":     {[]string{"layout.html", layout, "a.html", "", "b.html", "<script>"}, []string{"b.html" + leftOpen}},
		"an open layout":   {[]string{"layout.html", layout + "<!--", "a.html", "", "b.html", ""}, []string{"layout.html" + leftOpen}},
		"an open fragment": {[]string{"a.html", `{{define "row"}}<tr {{end}}`}, []string{"a.html" + leftOpen}},
		"a misspelt call": {
			[]string{"a.html", `{{template "bagde"}}`, "partials/p.html", `{{define "badge"}}{{end}}`},
			[]string{`a.html:1:11: the page a.html has no template "bagde"; did you mean "badge"?`},
		},
		"a block that pages lack": {
			[]string{"layout.html", `{{template "title"}}` + layout, "a.html", `{{define "title"}}{{end}}`, "b.html", "", "c.html", ""},
			[]string{`layout.html:1:11: the page b.html has no template "title"; define it there or in a partial, or give it a default with block`},
		},
		"no content": {
			[]string{"layout.html", `{{define "base"}}` + layout + `{{end}}`, "a.html", "", "b.html", ""},
			[]string{`layout.html: it never shows the page; add {{template "content" .}} outside any define`},
		},
		"lost text": {
			[]string{"layout.html", layout, "a.html", `lost{{define "content"}}{{end}}`},
			[]string{`a.html: it has both {{define "content"}} and text outside it, which would be lost; keep one`},
		},
		"a call of the layout": {
			[]string{"layout.html", layout, "a.html", `{{template "layout.html" .}}{{define "content"}}a{{end}}`},
			[]string{"a.html: it calls layout.html, which is run around every page anyway; remove the call"},
		},
		"a partial twice": {
			[]string{"a.html", "", "partials/p.html", `{{define "x"}}{{end}}`, "partials/q.html", `{{define "x"}}{{end}}`},
			[]string{`partials/q.html: "x" is also defined in partials/p.html; rename one`},
		},
		"Latin-1":  {[]string{"a.html", "\nGr\xfc\xdfe"}, []string{"a.html:2: the text is not UTF-8; save the file as UTF-8"}},
		"no files": {[]string{"a.tmpl", ""}, []string{"the file system has no .html files; pass the folder that holds the templates"}},
		"embedded with its folder": {
			[]string{"web/t/layout.html", layout, "web/t/a.html", ""},
			[]string{`web/t/layout.html is not at the root of its file system; pass fs.Sub(fsys, "web/t")`},
		},
	} {
		t.Run(name, func(t *testing.T) {
			wantMistakes(t, "render.Templates (startup_test.go): ", []any{render.Templates(apptest.Files(c.files...)), mvc.ViewController("/", "a")}, c.want...)
		})
	}
}

func TestMistakesInResolvers(t *testing.T) {
	views := render.Templates(apptest.Files("a.html", ""))
	bundle := func(text string) any { return render.Bundle(apptest.Files("views.properties", text)) }
	for _, c := range []struct {
		who        string
		components []any
		want       []string
	}{
		{"Templates", []any{render.Templates(nil)}, []string{"its file system is nil; pass an embed.FS or os.DirFS"}},
		{"Templates", []any{render.Templates(apptest.Files("a.html", ""), render.Funcs(template.FuncMap{"url": strings.ToUpper, "x": 1}))}, []string{
			`the function "url" is one of mvc's own; rename yours`,
			`the function "x": value for x not a function; give it a plain name, and one result or a result and an error`,
		}},
		{"Views", []any{render.Views(map[string]mvc.View{"a": nil, "redirect:/": plain("")})}, []string{
			`the view "a" is nil; give it a value or remove it`, `the name "redirect:/" is never looked up, as it redirects or forwards; rename the view`,
		}},
		{"Cached", []any{render.Cached(nil)}, []string{"its resolver is nil; pass one"}},
		{"Cached", []any{render.Cached(views)}, []string{"render.Templates needs no cache; pass it to mvc.New itself"}},
		{"Negotiating", []any{render.Negotiating()}, []string{"it has no views to choose from; give it default views, or pass render.Templates too"}},
		{"Negotiating", []any{views, render.Negotiating(), render.Negotiating()}, []string{"render.Negotiating (startup_test.go) negotiates already; give all the default views to one"}},
		{"Negotiating", []any{render.Negotiating(nil, fixed{"csv"})}, []string{
			"default view 1 is nil; remove it", `the ContentType of default view 2 is "csv", which is not a media type; return one such as text/csv`,
		}},
		{"Bundle", []any{render.Bundle(nil)}, []string{"its file system is nil; pass an embed.FS or os.DirFS"}},
		{"Bundle", []any{render.Bundle(apptest.Files("x/views.properties", ""))}, []string{`x/views.properties is not at the root of its file system; pass fs.Sub(fsys, "x")`}},
		{"Bundle", []any{bundle("x.url = a\ny.model.k = v\nz.view = a.html\nz.contentType = xml"), views}, []string{
			`the key "x.url" defines nothing; end it in .view or .contentType, or write <view>.model.<name>`,
			`z.contentType: "xml" is not a media type; write one such as application/xml`,
			`"y" has no view; add y.view`,
			`z.view: there is no view "a.html"; write "a", without a leading slash or .html`,
		}},
		{"Bundle", []any{views, bundle("a.view = a")}, []string{`"a" is never used, as an earlier resolver has a view of that name; pass the bundle first, or rename it`}},
	} {
		wantMistakes(t, "render."+c.who+" (startup_test.go): ", append(c.components, mvc.ViewController("/", "a")), c.want...)
	}
}

func TestAFolderThatDoesNotExist(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, render.Templates(os.DirFS(t.TempDir()+"/nope")), mvc.ViewController("/", "a"))
	if err == nil || strings.Contains(err.Error(), "\n") || !strings.Contains(err.Error(), "its folder cannot be read") {
		t.Errorf("got %v", err)
	}
}

func TestMistakesInViewNames(t *testing.T) {
	views := render.Templates(apptest.Files(
		"layout.html", layout, "owners/list.html", `{{block "row" .}}{{end}}{{block "cell" .}}{{end}}`, "owners/list.de.html", `{{block "row" .}}{{end}}`,
		"only.de.html", "",
	))
	for name, want := range map[string]string{
		"":                  "its view has no name; pass one",
		"owners/lsit":       `there is no view "owners/lsit"; did you mean "owners/list"?`,
		"/owners/list.html": `there is no view "/owners/list.html"; write "owners/list", without a leading slash or .html`,
		"list":              `there is no view "list"; did you mean "owners/list"? To name views from within that folder, pass fs.Sub(fsys, "owners")`,
		"pets#row":          `there is no view "pets#row"; add the template pets.html, or name another view`,
		"only":              `there is no view "only"; add the template only.html, or name another view`,
		"layout":            `there is no view "layout", as the layout and partials are not views; name a page, or a block of one as in index#row`,
		"owners/list#rwo":   `view "owners/list#rwo": owners/list.html has no block "rwo"; use one of: cell, content, row`,
		"owners/list#cell":  `view "owners/list#cell": owners/list.de.html has no block "cell"; use one of: content, row`,
		"redirect: /a":      `view "redirect: /a" has no path right after its colon; write one such as redirect:/home`,
		"forward://a/b":     `view "forward://a/b" has no path right after its colon; write one such as forward:/home`,
	} {
		wantMistakes(t, ofView, []any{views, render.Negotiating(), mvc.ViewController("/", name)}, want)
	}
	wantMistakes(t, ofView, []any{mvc.ViewController("/", "a")}, `there is no view "a", as there is no view resolver; pass render.Templates to mvc.New`)
}

func TestNoFalseAlarmsAboutViews(t *testing.T) {
	unrun := render.Funcs(template.FuncMap{"never": func() string { t.Error("start-up ran a template"); return "" }})
	views := render.Templates(apptest.Files(
		"a.html", `{{never}}{{.No.Such}}{{template "card" .}}{{define "body"}}{{end}}<script>{{template "js"}}</script>`, "b.html", "",
		"partials/p.html", `{{define "card"}}{{template "body" .}}{{end}}{{define "js"}}if (a <b) f(){{end}}`,
	), unrun)
	sheet := render.Views(map[string]mvc.View{"sheet.csv": fixed{"text/csv"}})
	wantMistakes(t, "", []any{views, sheet, render.Negotiating(), mvc.ViewController("/", "sheet"), mvc.ViewController("/a", "a#card")})
	wantMistakes(t, "", []any{views, only("", nil, nil), mvc.ViewController("/", "theirs")})
	wantMistakes(t, "", []any{mvc.ViewController("/", "redirect:/a?b=c"), mvc.ViewController("/f", "forward:/")})
}

func TestAnUnknownRouteNameIsAWarning(t *testing.T) {
	s := open(t, mvc.Config{}, mvc.Tagged(`name:"home"`, mvc.ViewController("/", "a")), render.Templates(apptest.Files(
		"layout.html", `{{if false}}{{url "hoem"}}{{end}}`+layout, "a.html", `{{url "home"}}`, "b.html", "",
	)))
	s.log.Want(t, "mvc: layout.html:1:14: url: no route is named \"hoem\"")
	s.Get("/").WantBody("/")
}
