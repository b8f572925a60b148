package render_test

import (
	"errors"
	"fmt"
	"html/template"
	"log/slog"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

func queryOf(x *mvc.Exchange) string { return x.Request().URL.Query().Get("q") }

func saying(name, text string, options ...render.HelperOption) any {
	return render.Helper(name, func(*mvc.Exchange, ...string) string { return text }, options...)
}

// bringing is an add-on that adds its components.
type bringing []any

func (b bringing) Install(s *mvc.Setup) { s.Add(b...) }

func TestHelpersOfEverySignature(t *testing.T) {
	for _, c := range []struct {
		function   any
		call, want string
	}{
		{queryOf, `f`, "&lt;i&gt;"},
		{func(x *mvc.Exchange) (string, error) { return queryOf(x), nil }, `f`, "&lt;i&gt;"},
		{func(x *mvc.Exchange, a string) bool { return queryOf(x) == a }, `f "<i>"`, "true"},
		{func(x *mvc.Exchange, a string) string { return a + queryOf(x) }, `"a" | f`, "a&lt;i&gt;"},
		{func(x *mvc.Exchange, a string) (string, error) { return a + queryOf(x), nil }, `f "a"`, "a&lt;i&gt;"},
		{func(l mvc.Locale, a any) string { return fmt.Sprint(l.Language, l.Zone, a) }, `f nil`, "de UTC &lt;nil&gt;"},
		{func(l mvc.Locale, a any) (string, error) { return fmt.Sprint(l.Language, a), nil }, `f 1`, "de 1"},
		{func(l mvc.Locale, a any, b string) string { return fmt.Sprint(l.Language, a, b) }, `f 1 "b"`, "de 1b"},
		{func(l mvc.Locale, a any, b string) (string, error) { return fmt.Sprint(l.Language, a, b), nil }, `f 1 "b"`, "de 1b"},
		{func(x *mvc.Exchange, n int, more ...int) int { return len(queryOf(x)) + n + len(more) }, `f 10 0 0`, "15"},
		{func(*mvc.Exchange) (template.HTML, error) { return "<br>", nil }, `f`, "<br>"},
		{func(x *mvc.Exchange) struct{ Q string } { return struct{ Q string }{queryOf(x)} }, `f.Q`, "&lt;i&gt;"},
		{strings.ToUpper, `f .q`, "&lt;I&gt;"},
	} {
		files := apptest.Files("a.html", "{{"+c.call+"}}")
		for _, option := range []render.TemplateOption{nil, render.NoCompile()} {
			pages(t, render.Templates(files, option), render.Helper("f", c.function)).Get("/a?q=%3Ci%3E", speaking("de")).WantBody(c.want)
		}
	}
}

func TestAPageWithHelpersIsCompiled(t *testing.T) {
	var log strings.Builder
	cfg := mvc.Config{Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))}
	views := render.Templates(apptest.Files("a.html", `{{q}} {{say "a" "b"}} {{locale}}`))
	apptest.Client(t, cfg, views, render.Helper("q", queryOf), saying("say", "said"), &showing{}).Get("/a?q=1").WantBody("1 said en")
	if strings.Contains(log.String(), "not compiled") {
		t.Errorf("the log is %s", &log)
	}
}

func TestAHelperThatFails(t *testing.T) {
	files := apptest.Files("fails.html", "half\n{{fail 1}}", "typed.html", `{{typed}}`, "reflected.html", `{{reflected 1}}`)
	for _, option := range []render.TemplateOption{nil, render.NoCompile()} {
		var log strings.Builder
		c := apptest.Client(t, mvc.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}, &showing{}, render.Templates(files, option),
			render.Helper("fail", func(*mvc.Exchange, int) (int, error) { return 0, errors.New("secret") }),
			render.Helper("typed", func(*mvc.Exchange) string { return fuse{}.Blow() }),
			render.Helper("reflected", func(mvc.Locale, int) string { return fuse{}.Blow() }))
		for path, logged := range map[string]string{"/fails": "fails.html:2", "/typed": "fuse.Blow", "/reflected": "fuse.Blow"} {
			log.Reset()
			wantWithout(t, c.Get(path).WantStatus(500), "half", "secret")
			if !strings.Contains(log.String(), logged) {
				t.Errorf("%s: the log is %s", path, &log)
			}
		}
	}
}

func TestEachApplicationHasItsOwnHelpers(t *testing.T) {
	files := apptest.Files("a.html", `{{who}}{{q}}{{q}}`)
	yielding := render.Helper("q", func(x *mvc.Exchange) string { runtime.Gosched(); return queryOf(x) })
	for _, option := range []render.TemplateOption{nil, render.NoCompile(), render.NoCache()} {
		views := render.Templates(files, option)
		wrapped := resolving(views.ResolveView)
		var group sync.WaitGroup
		for i, resolver := range []any{views, views, wrapped, wrapped} {
			who := fmt.Sprint("app", i)
			s := pages(t, resolver, saying("who", who), yielding)
			for j := range 4 {
				group.Go(func() {
					for k := range 10 {
						q := fmt.Sprint(j*10 + k)
						s.Get("/a?q=" + q).WantBody(who + q + q)
						if k == 5 {
							views.Evict("a")
						}
					}
				})
			}
		}
		group.Wait()
	}
}

func TestWhichFunctionOfANameCounts(t *testing.T) {
	files := apptest.Files("a.html", `{{locale}} {{f "x"}}`)
	refuseAll := render.CheckLiteral(0, func(string) error { return errors.New("no") })
	funcs := render.Funcs(template.FuncMap{"locale": func() string { return "funcs" }, "f": strings.ToUpper})
	addon := bringing{saying("locale", "addon"), saying("f", "addon")}
	pages(t, render.Templates(files), addon).Get("/a").WantBody("addon addon")
	pages(t, render.Templates(files, funcs), bringing{saying("f", "addon", refuseAll)}).Get("/a").WantBody("funcs X")
	pages(t, render.Templates(files), bringing{saying("f", "addon", refuseAll)}, saying("f", "own"), saying("locale", "own")).Get("/a").WantBody("own own")

	parent, err := inject.New(nil, saying("locale", "parent"), saying("f", "parent"))
	if err != nil {
		t.Fatal(err)
	}
	cfg := mvc.Config{Parent: parent}
	open(t, cfg, &showing{}, render.Templates(files), addon, saying("f", "own")).Get("/a").WantBody("parent own")
	open(t, cfg, &showing{}, render.Templates(files, funcs)).Get("/a").WantBody("funcs X")
}

func TestMistakesInHelpers(t *testing.T) {
	accept := func(string) error { return nil }
	for _, c := range []struct {
		name     string
		function any
		option   render.HelperOption
		want     string
	}{
		{"f", nil, nil, "its function is nil; pass one"},
		{"f", (func() string)(nil), nil, "its function is nil; pass one"},
		{"f", 1, nil, `the function "f": value for f not a function; give it a plain name, and one result or a result and an error`},
		{"url", queryOf, nil, `the function "url" is one of mvc's own; rename yours`},
		{"len", queryOf, nil, `the name "len" belongs to the template language; choose another`},
		{"range", queryOf, nil, `the name "range" belongs to the template language; choose another`},
		{"f", func(string, *mvc.Exchange) bool { return true }, nil, "a template cannot pass it the Exchange; make *mvc.Exchange its first parameter"},
		{"f", accept, nil, "its first result is an error, which the page would print and not fail on; return a value and an error"},
		{"f", queryOf, render.CheckLiteral(0, accept), "render.CheckLiteral is for argument 0, but a template passes it 0; count those from 0"},
		{"f", strings.ToUpper, render.CheckLiteral(0, nil), "the function of render.CheckLiteral is nil; pass one"},
	} {
		wantMistakes(t, fmt.Sprintf("render.Helper(%q) (helper_test.go): ", c.name), []any{render.Helper(c.name, c.function, c.option)}, c.want)
	}
	const who = `render.Helper("f") (helper_test.go): `
	wantMistakes(t, who, []any{saying("f", ""), saying("f", "")}, `render.Helper("f") (helper_test.go) has that name already; rename one`)
	views := render.Templates(apptest.Files("a.html", ""), render.Funcs(template.FuncMap{"f": strings.ToUpper}))
	wantMistakes(t, who, []any{views, saying("f", "")}, "the render.Funcs of render.Templates (helper_test.go) have that name too; keep one")
}

func TestUnknownFunctionsAndLiteralsStopStartUp(t *testing.T) {
	icon := saying("icon", "", render.CheckLiteral(1, func(name string) error {
		if name != "ok" {
			return fmt.Errorf("there is no icon %q; draw it", name)
		}
		return nil
	}))
	views := render.Templates(apptest.Files(
		"a.html", `{{icon "x" "ok"}}{{icon "x"}}{{icon "x" .Name}}{{icon "x" (print "y")}}`+"\n"+`{{if false}}{{icon "x" "a"}}{{end}}{{"b" | icon "x"}}`,
		"b.html", "{{icno}}\n{{icno}}{{other}}",
		"partials/p.html", `{{define "unused"}}{{print (icon "x" ("c"))}}{{end}}`,
	))
	wantMistakes(t, "render.Templates (helper_test.go): ", []any{views, icon},
		`b.html:1: function "icno" not defined; did you mean "icon"?`,
		`b.html:2: function "other" not defined; pass it in render.Funcs`,
		`a.html:2: icon: there is no icon "a"; draw it`,
		`a.html:2: icon: there is no icon "b"; draw it`,
		`partials/p.html:1: icon: there is no icon "c"; draw it`)
}

func TestAFunctionMayBeNamedBreak(t *testing.T) {
	funcs := render.Funcs(template.FuncMap{"break": func() string { return "tea" }})
	pages(t, render.Templates(apptest.Files("a.html", "{{break}}"), funcs)).Get("/a").WantBody("tea")
}
