package render_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

func folderOf(namesAndTexts ...string) mvc.ViewResolver {
	return render.Templates(apptest.Files(namesAndTexts...))
}

const wrappingLayout = `[{{block "main" .}}{{template "content" .}}{{end}}]`

func TestFoldersThatLoseNothingStart(t *testing.T) {
	for name, c := range map[string]struct {
		view, want string
		files      []string
	}{
		"a page replaces the block around content": {"p", "[m]", []string{"layout.html", wrappingLayout, "p.html", `{{define "main"}}m{{end}}`}},
		"a layout of blocks alone":                 {"p", "<m>", []string{"layout.html", `{{block "main" .}}{{end}}`, "p.html", `{{define "main"}}<m>{{end}}`}},
		"a file of fragments": {"rows#row", "r", []string{
			"layout.html", `{{template "title" .}}{{template "content" .}}`, "rows.html", `{{define "row"}}r{{end}}`,
		}},
		"an unused partial with a slot": {"p", "p", []string{"partials/f.html", `{{define "x"}}{{template "slot"}}{{end}}`, "p.html", "p"}},
		"a comment beside content":      {"p", "[c]", []string{"layout.html", wrappingLayout, "p.html", "<!-- note -->\n" + `{{define "content"}}c{{end}}`}},
	} {
		t.Run(name, func(t *testing.T) {
			app := apptest.New(t, mvc.Config{}, folderOf(c.files...), mvc.ViewController("/", c.view))
			mvctest.New(t, app).Get("/").WantStatus(http.StatusOK).WantBody(c.want)
		})
	}
}

func TestAPageThatHidesItsOwnTextIsBlamed(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, folderOf("layout.html", wrappingLayout, "p.html", `lost{{define "main"}}m{{end}}`))
	if want := "p.html: it replaces the block that would show its text"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

var errSoldOut = errors.New("sold out")

type declaredPages struct {
	mvc.Controller

	_ mvc.Get `path:"/xhtml" handler:"Data" view:"p" produces:"application/xhtml+xml"`
	_ mvc.Get `path:"/result" handler:"Data" view:"p"`
	_ mvc.Get `path:"/fail" handler:"Fail"`
}

func (*declaredPages) Data() mvc.Result { return mvc.Result{Data: 3} }
func (*declaredPages) Fail() error      { return errSoldOut }

func TestAPageKeepsToItsRoutesTags(t *testing.T) {
	root, err := inject.New(nil, exceptions.ViewFor(errSoldOut, "of-another-app", http.StatusConflict))
	if err != nil {
		t.Fatal(err)
	}
	app := apptest.New(t, mvc.Config{Parent: root}, folderOf("p.html", "n={{.}}"), &declaredPages{})
	c := mvctest.New(t, app)
	c.Get("/xhtml").WantHeader("Content-Type", "application/xhtml+xml").WantBody("n=3")
	c.Get("/result").WantHeader("Content-Type", "text/html; charset=utf-8").WantBody("n=3")
	c.Get("/fail", mvctest.Header("Accept", "text/html")).WantStatus(http.StatusConflict).WantBodyContains("Conflict")
}
