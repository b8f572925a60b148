package render_test

import (
	"bytes"
	"errors"
	"html/template"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/render/internal/pagecompiler"
)

func needCompiler(t *testing.T) {
	t.Helper()
	if !pagecompiler.Available() {
		t.Skip("pages are not compiled with this version of Go")
	}
}

// engine is a template function that tells what has called it.
var engine = render.Funcs(template.FuncMap{"engine": func() string {
	if bytes.Contains(debug.Stack(), []byte("text/template.")) {
		return "interpreted"
	}
	return "compiled"
}})

func TestWhichPagesAreCompiled(t *testing.T) {
	needCompiler(t)
	fsys := apptest.Files(
		"layout.html", `{{template "content" .}}`,
		"a.html", `{{block "row" .}}{{engine}}{{end}}`,
		"script.html", `{{engine}}<script>{{.q}}</script>`,
		"call.html", `{{engine}}{{if false}}{{call .q}}{{end}}`,
	)
	views := render.Templates(fsys, engine)
	s := pages(t, views)
	s.Get("/a").WantBody("compiled")
	s.Get("/a%23row").WantBody("compiled")
	s.Get("/script").WantBody(`compiled<script>""</script>`)
	s.Get("/call").WantBody("interpreted")
	views.Evict("a")
	s.Get("/a").WantBody("compiled")
	pages(t, resolving(views.ResolveView)).Get("/a").WantBody("compiled")

	off := render.Templates(fsys, engine, render.NoCompile())
	pages(t, off).Get("/a").WantBody("interpreted")
	off.Evict("a")
	pages(t, off).Get("/a").WantBody("interpreted")
	pages(t, render.Templates(fsys, engine, render.NoCache())).Get("/a").WantBody("interpreted")
}

func TestAPageThatIsNotCompiledIsLoggedOnce(t *testing.T) {
	needCompiler(t)
	var log bytes.Buffer
	logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	app := apptest.New(t, mvc.Config{Logger: logger}, &showing{}, render.Templates(apptest.Files("a.html", `{{if false}}{{call .q}}{{end}}`, "b.html", "b")))
	for _, path := range []string{"/a", "/a", "/b"} {
		mvctest.New(t, app).Get(path).WantStatus(200)
	}
	if strings.Count(log.String(), "a page is not compiled") != 1 || !strings.Contains(log.String(), `file=a.html reason="a.html:1:14: <call> is not compiled"`) {
		t.Error(log.String())
	}
}

func TestCompilingChangesNoResponse(t *testing.T) {
	fsys := apptest.Files(
		"layout.html", `<title>{{block "title" .}}{{end}}</title>{{template "content" .}}`,
		"partials/p.html", `{{define "named"}}id="{{.}}" onclick="f({{.}})"{{end}}`,
		"own.html", `{{define "title"}}{{msg .q}}{{end}}<a href="{{url "find" "q" .q}}" {{template "named" attr "q"}}>`+
			`{{flash "a"}}{{date nil "2006"}}{{(field "a").Name}}{{.missing}}</a>`,
		"fails.html", `{{.q | fail}}`, "theme.html", `{{theme "a"}}`, "field.html", `{{.q.Nope}}`,
	)
	fail := render.Funcs(template.FuncMap{"fail": func(string) (string, error) { return "", errors.New("planned") }})
	find := func() any { return mvc.Tagged(`name:"find"`, mvc.ViewController("/find", "own")) }
	compiled, interpreted := pages(t, find(), render.Templates(fsys, fail)), pages(t, find(), render.Templates(fsys, fail, render.NoCompile()))
	query := "?q=" + url.QueryEscape(`<"'&+é`)
	compiled.Get("/own" + query).WantBody(interpreted.Get("/own" + query).WantStatus(200).Body)
	compiled.log.Want(t, interpreted.log.Want(t, "a message is missing", "name=missing at=own.html:1")...)
	for _, view := range []string{"fails", "theme", "field"} {
		interpreted.Get("/" + view).WantStatus(500)
		compiled.Get("/" + view).WantStatus(500)
		if logged := interpreted.log.Want(t, view+".html:1"); len(logged) == 1 {
			compiled.log.Want(t, logged[0])
		}
	}
}

type entry struct {
	ID   int64
	Text string
}

type listing struct {
	mvc.Controller

	_ mvc.Get `path:"/plain" handler:"List"`
	_ mvc.Get `path:"/linked" handler:"List"`
	_ mvc.Get `path:"/entries/{id}" handler:"List" view:"plain" name:"entry"`

	entries []entry
}

func (c *listing) List() []entry { return c.entries }

func TestAllocationsOfAPage(t *testing.T) {
	needCompiler(t)
	const rows = 10
	c := new(listing)
	for i := range int64(rows) {
		c.entries = append(c.entries, entry{1000 + i, "<a & b>"})
	}
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, c, render.Templates(apptest.Files(
		"layout.html", `<main>{{template "content" .}}</main>`,
		"plain.html", `{{range .}}<a href="/entries/{{.ID}}">{{.Text}}</a>{{end}}`,
		"linked.html", `{{range .}}<a href="{{url "entry" .ID}}">{{msg "show"}}</a>{{end}}`,
	)))
	if err != nil {
		t.Fatal(err)
	}
	// The dot and the model, and two where the method is called through reflect.
	// A link has its list of arguments, the argument, its text and the path.
	const fixed = 4
	for path, most := range map[string]float64{"/plain": fixed, "/linked": fixed + 4*rows} {
		w, r := apptest.NewDiscard(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil)
		fewest := 1e9 // the race detector has pools drop things at random
		for range 50 {
			fewest = min(fewest, testing.AllocsPerRun(1, func() { app.ServeHTTP(w, r) }))
		}
		if w.Status != http.StatusOK || fewest > most {
			t.Errorf("%s: status %d and %v allocations, want at most %v", path, w.Status, fewest, most)
		}
	}
}
