package render_test

import (
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

func save(fsys fstest.MapFS, name, text string) { fsys[name] = &fstest.MapFile{Data: []byte(text)} }

func developed(t *testing.T, components ...any) site {
	t.Helper()
	return open(t, mvc.Config{Development: true}, append(components, &showing{})...)
}

func TestDevelopmentFollowsEveryKindOfChange(t *testing.T) {
	fsys := apptest.Files("admin/a.html", "a", "b.html", "b")
	s := developed(t, render.Templates(fsys, render.FolderLayouts()))
	for _, step := range []struct{ file, text, a, b string }{
		{"admin/a.html", "A", "A", "b"},
		{"layout.html", `({{template "content" .}}{{block "foot" .}}{{end}})`, "(A)", "(b)"},
		{"partials/deep/p.html", `{{define "foot"}}1{{end}}`, "(A1)", "(b1)"},
		{"partials/deep/p.html", `{{define "foot"}}2{{end}}`, "(A2)", "(b2)"},
		{"admin/layout.html", "[" + layout + "]", "([A]2)", "(b2)"},
		{"admin/a.de.html", "Ä", "([Ä]2)", "(b2)"},
		{"admin/layout.de.html", "/" + layout + "/", "(/Ä/2)", "(b2)"},
		{"admin/layout.de.html", "", "([Ä]2)", "(b2)"},
		{"admin/a.de.html", "", "([A]2)", "(b2)"},
		{"partials/deep/p.html", "", "([A])", "(b)"},
		{"layout.html", "", "[A]", "b"},
	} {
		save(fsys, step.file, step.text)
		if step.text == "" {
			delete(fsys, step.file)
		}
		s.Get("/admin/a", speaking("de")).WantBody(step.a)
		s.Get("/b", speaking("de")).WantBody(step.b)
	}
	delete(fsys, "b.html")
	s.Get("/b").WantStatus(500)
	s.log.Want(t, `no view is named "b"`)
}

func TestABrokenPageBreaksNoOther(t *testing.T) {
	fsys := apptest.Files("a.html", "a", "a.de.html", "de", "b.html", "b", "admin/c.html", "c")
	s := developed(t, render.Templates(fsys, render.FolderLayouts()))
	for _, mistake := range []string{"{{if}}", "{{nope}}", `{{if .}}<a href="{{end}}`, `{{template "nope"}}`} {
		for file, path := range map[string]string{"a.de.html": "/a", "admin/layout.html": "/admin/c"} {
			save(fsys, file, mistake)
			s.Get(path, speaking("de"), asBrowser).WantStatus(500).WantBodyContains(file + ":1")
			s.log.Want(t, file+":1")
			s.Get("/a").WantBody("a")
			s.Get("/b", speaking("de")).WantBody("b")
		}
	}
	save(fsys, "a.de.html", `<a href="`)
	s.Get("/a", speaking("de")).WantStatus(500)
	s.log.Want(t, "a.de.html, or a layout around it: it ends inside a tag")
	save(fsys, "a.de.html", "mended")
	s.Get("/a", speaking("de")).WantBody("mended")
}

func TestReloadingFindsOnlyWhatStartUpWould(t *testing.T) {
	fsys := apptest.Files("a.html", "a", ".hidden/a.html", "x", ".b.html", "x", "partials/p.html", "x", "c.txt", "x")
	app := apptest.New(t, mvc.Config{Development: true}, render.Templates(fsys))
	for _, view := range []string{".hidden/a", ".b", "partials/p", "c.txt", "../a", "./a", "/a", "a/", "a.html", "A", ""} {
		if err := app.Render(t.Context(), new(strings.Builder), view, nil, mvc.Locale{}); err == nil || !strings.Contains(err.Error(), "no view is named") {
			t.Errorf("%q: %v", view, err)
		}
	}
}

// manyPages returns a layout, three partials and n pages in one folder.
func manyPages(n int) fstest.MapFS {
	fsys := apptest.Files("layout.html", `<!doctype html><title>{{block "title" .}}Site{{end}}</title>{{template "p0" .}}<main>`+layout+"</main>")
	for i := range 3 {
		save(fsys, fmt.Sprintf("partials/p%d.html", i), fmt.Sprintf(`{{define "p%d"}}<nav><a href="/?q={{.q}}">{{.q}}</a></nav>{{end}}`, i))
	}
	for i := range n {
		save(fsys, fmt.Sprintf("pages/%d.html", i), pageText(i))
	}
	return fsys
}

func pageText(version int) string {
	const row = `{{if .q}}<p class="{{.q}}">{{.q}} {{template "p1" .}}</p>{{else}}<p>None</p>{{end}}` + "\n"
	return fmt.Sprintf(`{{define "title"}}Version %d{{end}}`, version) + strings.Repeat(row, 30)
}

// watched notes the files that are read.
type watched struct {
	fstest.MapFS
	read []string
}

func (w *watched) ReadFile(name string) ([]byte, error) {
	w.read = append(w.read, name)
	return fs.ReadFile(w.MapFS, name)
}

func TestARequestReadsOnlyTheFilesOfItsPage(t *testing.T) {
	fsys := &watched{MapFS: manyPages(300)}
	s := developed(t, render.Templates(fsys))
	fsys.read = nil
	save(fsys.MapFS, "pages/7.html", "edited")
	s.Get("/pages/7").WantBodyContains("<main>edited</main>")
	if want := []string{"layout.html", "pages/7.html", "partials/p0.html", "partials/p1.html", "partials/p2.html"}; !slices.Equal(fsys.read, want) {
		t.Errorf("read %q, want %q", fsys.read, want)
	}
}

// BenchmarkReload times a request in Development, among 1 and 300 pages on disk.
func BenchmarkReload(b *testing.B) {
	for _, n := range []int{1, 300} {
		dir := b.TempDir()
		if err := os.CopyFS(dir, manyPages(n)); err != nil {
			b.Fatal(err)
		}
		app := apptest.New(b, mvc.Config{Development: true, Logger: slog.New(slog.DiscardHandler)}, render.Templates(os.DirFS(dir)), &showing{})
		get := func(b *testing.B) {
			w := apptest.NewDiscard()
			app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/pages/0?q=1", nil))
			if w.Status != http.StatusOK {
				b.Fatal(w.Status)
			}
		}
		b.Run(fmt.Sprintf("pages=%d/unchanged", n), func(b *testing.B) {
			for b.Loop() {
				get(b)
			}
		})
		b.Run(fmt.Sprintf("pages=%d/edited", n), func(b *testing.B) {
			for version := 1; b.Loop(); version++ {
				b.StopTimer()
				if err := os.WriteFile(filepath.Join(dir, "pages", "0.html"), []byte(pageText(version)), 0o600); err != nil {
					b.Fatal(err)
				}
				b.StartTimer()
				get(b)
			}
		})
	}
}

func TestDevelopmentReloadsMessages(t *testing.T) {
	texts := apptest.Files("messages.properties", "hello=Hello")
	components := []any{render.Templates(apptest.Files("a.html", `{{msg "hello"}}`)), i18n.Messages(texts, language.English)}
	s, deployed := developed(t, components...), pages(t, components...)
	s.Get("/a", speaking("de")).WantBody("Hello")
	save(texts, "messages.properties", "hello=Howdy")
	s.Get("/a").WantBody("Howdy")
	save(texts, "messages_de.properties", "hello=Hallo")
	s.Get("/a", speaking("de")).WantBody("Hallo").WantHeader("Content-Language", "de")
	deployed.Get("/a", speaking("de")).WantBody("Hello")

	save(texts, "messages_de.properties", `hello=\u12`)
	for range 2 {
		s.Get("/a", speaking("de")).WantBody("Hallo")
	}
	s.log.Want(t, "the messages have a mistake, so the last good ones stay app=app error=messages_de.properties")
	delete(texts, "messages_de.properties")
	s.Get("/a", speaking("de")).WantBody("Howdy").WantHeader("Content-Language", "en")

	app := apptest.New(t, mvc.Config{Development: true}, components...)
	wantRendered(t, app, "a", nil, mvc.Locale{}, "Howdy")
}

func TestDevelopmentReloadsThemes(t *testing.T) {
	themes := apptest.Files("light.properties", "css=1")
	components := []any{render.Templates(apptest.Files("a.html", `{{theme "css"}}`)), theme.Source(themes, "light"), theme.Cookie("theme")}
	s, deployed := developed(t, components...), pages(t, components...)
	dark := mvctest.Header("Cookie", "theme=dark")
	s.Get("/a", dark).WantBody("1")
	save(themes, "light.properties", "css=2")
	s.Get("/a").WantBody("2")
	save(themes, "dark.properties", "css=3")
	s.Get("/a", dark).WantBody("3")
	deployed.Get("/a", dark).WantBody("1")

	delete(themes, "light.properties")
	s.Get("/a").WantBody("2")
	s.log.Want(t, "the themes have a mistake")
}
