package render_test

import (
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

const plainText = "text/plain; charset=utf-8"

func TestTextViews(t *testing.T) {
	files := apptest.Files(
		"layout.html", "["+layout+"]", "a.html", `{{template "sign"}}`,
		"partials/p.html", `{{define "sign"}}page{{end}}`, "partials/p.txt", `{{define "sign"}}text{{end}}`,
		"a.txt", `<a href="{{.q}} {{q}} {{block "subject" .}}Hi{{end}} {{template "sign"}}`, "a.de.txt", `de {{locale}}`,
		"nil.txt", `({{$none := index . "none"}}{{$none}}{{index . "none"}}{{0}})`, "notes.md", "{{",
	)
	everyWay(t, func(t *testing.T, way render.TemplateOption) {
		s := pages(t, render.Templates(files, render.TextFiles(".txt"), way), render.Helper("q", queryOf))
		s.Get("/a.txt?q=%3Ci%3E", asBrowser).WantBody(`<a href="<i> <i> Hi text`).WantHeader("Content-Type", plainText).WantHeader("X-Content-Type-Options", "nosniff")
		s.Get("/a.txt%23subject").WantBody("Hi").WantHeader("Content-Type", plainText)
		s.Get("/a.txt", speaking("de-AT")).WantBody("de de-AT")
		s.Get("/nil.txt").WantBody("(0)")
		s.Get("/a").WantBody("[page]").WantHeader("Content-Type", html)
	})
}

func TestATextViewIsNeverSentAsMarkup(t *testing.T) {
	s := open(t, mvc.Config{}, &showing{},
		render.Bundle(apptest.Files("views.properties", "page.view = a.txt\npage.contentType = text/html\ndays.view = a.txt\ndays.contentType = text/calendar")),
		render.Templates(apptest.Files("a.txt", "<script>"), render.TextFiles(".txt")),
		mvc.Tagged(`produces:"text/xsl"`, mvc.ViewController("/sheet", "a.txt")),
		mvc.Tagged(`produces:"image/svg+xml"`, mvc.ViewController("/picture", "a.txt")))
	s.Get("/days").WantHeader("Content-Type", "text/calendar").WantHeader("X-Content-Type-Options", "nosniff")
	s.Get("/sheet").WantHeader("Content-Type", plainText)
	s.Get("/picture").WantHeader("Content-Type", plainText)
	s.Get("/page").WantHeader("Content-Type", plainText).WantHeader("X-Content-Type-Options", "nosniff")
	s.log.Want(t, "a text view escapes nothing")
}

func TestATextViewIsNegotiated(t *testing.T) {
	s := pages(t, render.Negotiating(), render.Templates(apptest.Files("a.html", "page", "a.txt", "text"), render.TextFiles(".txt")))
	s.Get("/a", asBrowser).WantBody("page")
	s.Get("/a", accepting("text/plain")).WantBody("text")
}

func TestMistakesInTextViews(t *testing.T) {
	for _, c := range []struct {
		extensions, files []string
		want              string
	}{
		{nil, nil, `render.TextFiles has no extension; pass one such as ".txt"`},
		{[]string{"txt"}, nil, `render.TextFiles: "txt" is not an extension; pass one such as ".txt"`},
		{[]string{".html"}, nil, `render.TextFiles: .html files are pages, which must be escaped; pass another extension, such as ".txt"`},
		{[]string{".txt"}, []string{"a.txt", "\n{{mgs}}"}, `a.txt:2: function "mgs" not defined; did you mean "msg"?`},
		{[]string{".txt"}, []string{"a.txt", "", "a.txt.html", ""}, "a.txt.html: it has the same view's name as a.txt; rename one"},
		{
			[]string{".txt"}, []string{"a.txt", `{{template "p"}}`, "partials/p.html", `{{define "p"}}{{end}}`},
			`a.txt:1:11: the page a.txt has no template "p"; define it there or in a partial, or give it a default with block`,
		},
	} {
		views := render.Templates(apptest.Files(c.files...), render.TextFiles(c.extensions...))
		wantMistakes(t, "render.Templates (textviews_test.go): ", []any{views}, c.want)
	}
}
