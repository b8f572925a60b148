package render_test

import (
	"errors"
	"fmt"
	"html/template"
	"log/slog"
	"net/url"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

func TestLayoutsPartialsAndFragments(t *testing.T) {
	s := pages(t, render.Templates(apptest.Files(
		"layout.html", `[{{block "title" .}}Site{{end}}|{{template "content" .}}|{{block "foot" .}}default{{end}}]`,
		"partials/a.html", `{{define "badge"}}<b>{{.q}}</b>{{end}}{{define "foot"}}foot{{end}}`,
		"plain.html", `plain`,
		"a/list.html", `{{define "title"}}A{{end}}a {{block "row" .}}row {{template "badge" .}}{{end}}`,
		"b/list.html", `{{define "title"}}B{{end}} {{define "content"}}b{{end}}`,
		"empty.html", `{{define "title"}}{{end}}{{define "foot"}}{{/* none */}}{{end}}empty`,
		"own.html", `{{define "badge"}}own{{end}}{{template "badge" .}}`,
		"block.html", "{{block \"content\" .}}block{{end}}\n",
		"blank.html", ``,
		"marked.html", "\ufeffmarked",
		".hidden/x.html", `{{`, "._plain.html", "\x00", "notes.txt", `{{`,
	)))
	for range 2 { // the second time, every other page has been shown
		for view, want := range map[string]string{
			"plain": "[Site|plain|foot]", "a/list": "[A|a row <b>1</b>|foot]", "b/list": "[B|b|foot]",
			"empty": "[|empty|]", "own": "[Site|own|foot]", "block": "[Site|block|foot]", "blank": "[Site||foot]",
			"marked": "[Site|marked|foot]", "a/list%23row": "row <b>1</b>", "a/list%23content": "a row <b>1</b>",
			"plain%23badge": "<b>1</b>", "plain%23title": "Site", "empty%23title": "",
		} {
			s.Get("/"+view+"?q=1").WantStatus(200).WantHeader("Content-Type", html).WantBody(want)
		}
	}
	for view, logged := range map[string]string{
		"layout": `no view is named "layout"`, "partials/a": `no view is named "partials/a"`, "plian": `did you mean "plain"?`,
		"plain%23row": `plain.html has no block "row"`, "plain%23": `has no block ""`, "plain%23layout.html": `has no block "layout.html"`,
	} {
		s.Get("/" + view).WantStatus(500)
		s.log.Want(t, logged)
	}
}

func TestPagesWithoutALayout(t *testing.T) {
	s := pages(t, render.Templates(apptest.Files(
		"top.html", `top`, "defined.html", `{{define "content"}}defined{{end}}`, "both.html", `({{block "content" .}}in{{end}})`,
		"tree.html", `{{define "n"}}{{if .}}{{.}}{{template "n" slice . 1}}{{end}}{{end}}{{template "n" .q}}`,
	)))
	s.Get("/top").WantBody("top")
	s.Get("/defined").WantBody("defined")
	s.Get("/both").WantBody("(in)")
	s.Get("/both%23content").WantBody("in")
	s.Get("/tree?q=abc").WantBody("abcbcc")
}

func TestUsersTextStaysText(t *testing.T) {
	s := pages(t, mvc.Tagged(`name:"find"`, mvc.ViewController("/find", "text")), render.Templates(apptest.Files(
		"layout.html", `<title>{{block "title" .}}{{end}}</title>{{template "content" .}}`,
		"partials/p.html", `{{define "q"}}{{.q}}{{end}}`,
		"text.html", `{{define "title"}}{{.q}}{{end}}{{attr "q"}} {{template "q" .}} {{msg .q}}`,
		"contexts.html", `<a href="{{.q}}" title="{{template "q" .}}"></a><a href="{{url "find" "q" .q}}"></a><script>f({{template "q" .}})</script>`,
	)))
	s.Get("/text?q=" + url.QueryEscape("<i>{{.}}")).WantBody("<title>&lt;i&gt;{{.}}</title>&lt;i&gt;{{.}} &lt;i&gt;{{.}} &lt;i&gt;{{.}}")
	s.log.Want(t, "a message is missing")
	s.Get("/text%23q?q=%3Ci%3E").WantBody("&lt;i&gt;")
	s.Get("/contexts%23content?q=" + url.QueryEscape(`javascript:"<`)).WantBody(`<a href="#ZgotmplZ" title="javascript:&#34;&lt;"></a>` +
		`<a href="/find?q=javascript%3A%22%3C"></a><script>f("javascript:\"\u003c")</script>`)
}

func TestConcurrentRendersKeepToTheirOwnRequests(t *testing.T) {
	yield := render.Funcs(template.FuncMap{"yield": func() string { runtime.Gosched(); return "" }})
	views := render.Templates(apptest.Files(
		"layout.html", `{{block "title" .}}{{end}}{{template "content" .}}`,
		"a.html", `{{define "title"}}a{{end}}{{attr "q"}}{{yield}} {{block "row" .}}{{attr "q"}}{{yield}} {{.q}}{{end}}`,
		"b.html", `{{define "title"}}b{{end}}{{yield}}{{attr "q"}}`,
	), yield)
	apps := [...]site{pages(t, views), pages(t, views)}
	var group sync.WaitGroup
	for i := range 32 {
		group.Go(func() {
			for j := range 20 {
				s, q := apps[j%2], fmt.Sprint(i*100+j)
				s.Get("/a?q=" + q).WantBody("a" + q + " " + q + " " + q)
				s.Get("/a%23row?q=" + q).WantBody(q + " " + q)
				s.Get("/b?q=" + q).WantBody("b" + q)
				if j == i {
					views.Evict("b")
				}
			}
		})
	}
	group.Wait()
}

func TestHalfAPageIsNeverSent(t *testing.T) {
	s := pages(t, render.Templates(apptest.Files(
		"fails.html", strings.Repeat("half ", 20_000)+`{{fail}}`, "panics.html", `half {{boom}}`, "field.html", `half {{.q.Nope}}`,
		"link.html", `half {{url .q}}`, "whole.html", `whole`,
	), render.Funcs(template.FuncMap{
		"fail": func() (string, error) { return "", errors.New("secret") },
		"boom": func() string { panic("secret") },
	})))
	for _, view := range []string{"fails", "panics", "field", "link"} {
		wantWithout(t, s.Get("/"+view, asBrowser).WantStatus(500).WantBodyContains("Internal Server Error"), "half", "secret", ".html")
		s.Get("/"+view).WantStatus(500).WantJSONAt("status", 500)
		s.log.Want(t, view+".html:1", view+".html:1")
		s.Get("/whole").WantBody("whole")
	}
}

type fuse struct{}

func (fuse) Blow(...int) string { panic("secret") }

func TestAPanicInAPageIsLoggedWithItsStack(t *testing.T) {
	files := apptest.Files("function.html", `{{blow 1 2}}`, "method.html", `{{.Blow}}`)
	funcs := render.Funcs(template.FuncMap{"blow": func(n ...int) string { return fuse{}.Blow(n[1]) }})
	for _, c := range []struct {
		path  string
		views any
	}{
		{"/function", render.Templates(files, funcs)},
		{"/function", render.Templates(files, funcs, render.NoCompile())},
		{"/method", render.Templates(files, funcs)},
	} {
		var log strings.Builder
		cfg := mvc.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}
		wantWithout(t, apptest.Client(t, cfg, c.views, &showing{data: fuse{}}).Get(c.path).WantStatus(500), "secret", "Blow")
		if _, stack, _ := strings.Cut(log.String(), "low: secret\" stack="); !strings.Contains(stack, "fuse.Blow") {
			t.Errorf("%s: the log is %s", c.path, &log)
		}
	}
}

func TestHeadOfAPage(t *testing.T) {
	pages(t, render.Templates(apptest.Files("a.html", "12345"))).Head("/a").WantStatus(200).WantHeader("Content-Length", "5")
}

func TestLanguageVariants(t *testing.T) {
	s := pages(t, render.Templates(apptest.Files(
		"a.html", `{{block "x" .}}any{{end}}`, "a.de.html", `{{block "x" .}}de{{end}}`, "a.de_CH.html", `ch`, "a.pt-br.html", `br`, "b.html", `b`,
	)))
	for tag, want := range map[string]string{"": "any", "fr": "any", "de": "de", "de-AT": "de", "de-CH": "ch", "pt-BR": "br", "pt": "any", "../b": "any"} {
		s.Get("/a", speaking(tag)).WantBody(want).WantHeader("Vary", "Accept-Language")
	}
	s.Get("/a%23x", speaking("de")).WantBody("de")
	s.Get("/b", speaking("de")).WantHeader("Vary", "")
}

func TestDate(t *testing.T) {
	moment := time.Date(2024, 3, 1, 1, 30, 0, 0, time.FixedZone("", 2*3600))
	data := []any{moment, &moment, mvc.Some(moment), time.Time{}, (*time.Time)(nil), mvc.Null[time.Time](), nil}
	views := render.Templates(apptest.Files("a.html", `{{range .}}{{date . "Jan 2 15:04"}},{{end}}`, "b.html", `{{date "2006" "2006"}}`))
	s := open(t, mvc.Config{}, views, &showing{data: data})
	s.Get("/a").WantBody(strings.Repeat("Feb 29 23:30,", 3) + ",,,,")
	s.Get("/b").WantStatus(500)
	s.log.Want(t, "date cannot format a value of type string", "it takes a time.Time and then a layout, not a string")
}

func TestEvictReadsOneViewAgain(t *testing.T) {
	fsys := apptest.Files("a.html", `{{block "x" .}}a1{{end}}`, "a.de.html", "de1", "b.html", "b1")
	views := render.Templates(fsys)
	s := pages(t, views)
	fsys["a.html"].Data, fsys["a.de.html"].Data, fsys["b.html"].Data = []byte(`{{block "x" .}}a2{{end}}`), []byte("de2"), []byte("b2")
	s.Get("/a").WantBody("a1")
	views.Evict("a")
	s.Get("/a").WantBody("a2")
	s.Get("/a%23x").WantBody("a2")
	s.Get("/a", speaking("de")).WantBody("de2")
	s.Get("/b").WantBody("b1")

	fsys["a.html"].Data = []byte("{{")
	s.Get("/a").WantBody("a2")
	views.Evict("a")
	s.Get("/a").WantStatus(500)
	s.log.Want(t, "a.html:1")
	fsys["a.html"].Data = []byte("a3")
	s.Get("/a").WantBody("a3")
}

func TestReloading(t *testing.T) {
	fsys := apptest.Files("layout.html", `1{{template "content" .}}`, "a.html", "1")
	shared := render.Templates(fsys)
	developed, deployed := open(t, mvc.Config{Development: true}, shared, &showing{}), pages(t, shared)
	uncached := pages(t, render.Templates(fsys, render.NoCache()))
	fsys["layout.html"].Data, fsys["a.html"].Data, fsys["new.html"] = []byte(`2{{template "content" .}}`), []byte("2"), apptest.Files("x", "new")["x"]
	deployed.Get("/a").WantBody("11")
	for _, s := range []site{developed, uncached} {
		s.Get("/a").WantBody("22")
		s.Get("/new").WantBody("2new")
	}
	fsys["a.html"].Data = []byte("{{secret")
	wantWithout(t, uncached.Get("/a", asBrowser).WantStatus(500), "secret")
	uncached.log.Want(t, "a.html:1")
}

func TestTemplatesInsideAUsersResolverFailWithTheirMistakes(t *testing.T) {
	s := pages(t, resolving(render.Templates(apptest.Files("a.html", "{{")).ResolveView))
	s.Get("/a").WantStatus(500)
	s.log.Want(t, "a.html:1: unclosed action")
}
