package htmx_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

type Lists struct {
	mvc.Controller `fragment:"table"`

	_ mvc.Get `path:"/list" handler:"Default"`
	_ mvc.Get `path:"/whole" handler:"Default" view:"list" fragment:"none"`
	_ mvc.Get `path:"/bare" handler:"Default" view:"list#content"`
	_ mvc.Get `path:"/named" handler:"Named" view:"list"`
	_ mvc.Get `path:"/several" handler:"Several" view:"list"`
	_ mvc.Get `path:"/checked" handler:"Checked" view:"list"`
	_ mvc.Get `path:"/tagged" handler:"Tagged" view:"list"`
	_ mvc.Get `path:"/broken" handler:"Broken" view:"list"`
}

type viewQuery struct {
	View string `query:"view"`
}

func (*Lists) Default()                  {}
func (*Lists) Named(in viewQuery) string { return in.View }
func (*Lists) Several() mvc.Fragments    { return mvc.Fragments{{}, {Name: "other#table"}} }
func (*Lists) Broken() error             { return errBroken }

func (*Lists) Checked(x *mvc.Exchange) error { return x.CheckPreconditions("v1", time.Time{}) }

func (*Lists) Tagged() mvc.Result {
	return mvc.Result{ViewName: "list", Header: http.Header{"Etag": {`W/"v1"`}}}
}

func TestOnlyASwapGetsTheBlock(t *testing.T) {
	for _, development := range []bool{false, true} {
		c := serve(t, mvc.Config{Development: development}, &Lists{}, views())
		for _, kind := range []mvctest.Option{swap, swap4} {
			wantVary(t, c.Get("/list", kind).WantStatus(http.StatusOK).WantBody(tableAlone), blockVary...)
		}
		for _, kind := range []mvctest.Option{load, boosted, restore, restore4, bodySwap, sending("HX-Request", "false")} {
			wantVary(t, c.Get("/list", kind).WantBody(wholeList), blockVary...)
		}
		wantVary(t, c.Head("/list", swap).WantHeader("Content-Length", "15"), blockVary...)
	}
}

func TestTheBlockIsOfTheRoutesOwnView(t *testing.T) {
	c := serve(t, mvc.Config{}, &Lists{}, views("error.html", `Sorry{{block "table" .}}!{{end}}`),
		mvc.Tagged(`fragment:"table"`, mvc.ViewController("/plain", "list")))
	for target, want := range map[string]string{
		"/named":                     tableAlone,
		"/named?view=list":           tableAlone,
		"/bare":                      tableAlone,
		"/plain":                     tableAlone,
		"/several":                   tableAlone + "<hr>",
		"/named?view=other":          "<main>Other<hr></main>",
		"/named?view=list%23content": "<h1>List</h1><table></table>",
		"/named?view=forward:/whole": wholeList,
		"/named?view=forward:/list":  tableAlone,
		"/broken":                    "<main>Sorry!</main>",
	} {
		c.Get(target, swap).WantBody(want)
	}
	wantVary(t, c.Get("/whole", swap).WantBody(wholeList))
}

func TestTheBlockIsInTheUsersLanguage(t *testing.T) {
	c := serve(t, mvc.Config{}, &Lists{}, views("list.de.html", `Liste{{block "table" .}}Tabelle{{end}}`))
	c.Get("/list", swap, sending("Accept-Language", "de")).WantBody("Tabelle")
}

type alwaysOther struct{}

func (alwaysOther) ViewName(*mvc.Exchange) string { return "other" }

func TestTheBlockIsOfTheViewThatATranslatorNames(t *testing.T) {
	serve(t, mvc.Config{}, &Lists{}, views(), alwaysOther{}).Get("/list", swap).WantBody("<hr>")
}

func TestABlockAndItsPageNeverShareAnETag(t *testing.T) {
	c := serve(t, mvc.Config{}, &Lists{}, views(), filter.ETag())
	for _, path := range []string{"/checked", "/tagged", "/list"} {
		ofPage := sending("If-None-Match", c.Get(path, load).Header.Get("Etag"))
		ofBlock := sending("If-None-Match", c.Get(path, swap).Header.Get("Etag"))
		c.Get(path, load, ofBlock).WantStatus(http.StatusOK).WantBody(wholeList)
		c.Get(path, swap, ofPage).WantStatus(http.StatusOK).WantBody(tableAlone)
		wantVary(t, c.Get(path, load, ofPage).WantStatus(http.StatusNotModified), blockVary...)
		wantVary(t, c.Get(path, swap, ofBlock).WantStatus(http.StatusNotModified), blockVary...)
	}
}

type Mistaken struct {
	mvc.Controller

	_ mvc.Get `path:"/a" handler:"Show" view:"list" fragment:"tabel"`
	_ mvc.Get `path:"/b" handler:"Show" view:"list" fragment:""`
	_ mvc.Get `path:"/c" handler:"Show" view:"redirect:/a" fragment:"table"`
	_ mvc.Get `path:"/d" handler:"Show" fragment:"table"`
	_ mvc.Get `path:"/e" handler:"Show" view:"other" fragment:"table"`
}

func (*Mistaken) Show() {}

type Data struct {
	mvc.RestController

	_ mvc.Get `path:"/data" handler:"Show" fragment:"table"`
}

func (*Data) Show() []int { return nil }

func TestMistakesStopStartUp(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, htmx.Support(), &Mistaken{}, &Data{}, views("other.de.html", "Andere"))
	witness.WantMistakes(t, err,
		`Mistaken.Show (fragment_test.go): the tag fragment is empty; give it a value or remove it`,
		`Mistaken.Show (fragment_test.go): view "list#tabel": list.html has no block "tabel"; use one of: content, table`,
		`Mistaken.Show (fragment_test.go): it is to show the block "table" of its view, but it shows no view; have it show a page, or remove the tag`,
		`Mistaken.Show (fragment_test.go): it is to show the block "table" of its default view "d", which does not exist; name its view in a view tag`,
		`Mistaken.Show (fragment_test.go): view "other#table": other.de.html has no block "table"; use one of: content`,
		`Data.Show (fragment_test.go): it is to show the block "table" of its view, but it shows no view; have it show a page, or remove the tag`)

	_, err = mvc.New(mvc.Config{}, htmx.Support(), htmx.Support())
	witness.WantMistakes(t, err, "htmx.Support (fragment_test.go): the application has more than one htmx.Support; keep one")

	_, err = mvc.New(mvc.Config{}, &Data{})
	witness.WantMistakes(t, err,
		"Data.Show (fragment_test.go): nothing reads the tag fragment: mvc has no such tag and no component claims it; pass htmx.Support() to mvc.New, or remove the tag")
}

func TestAChildApplicationMayRepeatItsParentsSupport(t *testing.T) {
	parent, err := inject.New(nil, htmx.Support(), views())
	if err != nil {
		t.Fatal(err)
	}
	serve(t, mvc.Config{Parent: parent}, &Lists{}).Get("/list", swap).WantBody(tableAlone)
	apptest.Client(t, mvc.Config{Parent: parent}, &Lists{}).Get("/list", swap).WantBody(tableAlone)
}

type Reports struct {
	mvc.Controller

	_ mvc.Get `path:"/report" handler:"Show" fragment:"total"`
}

type Report struct{ Sums struct{ Total int } }

func (*Reports) Show() Report { return Report{} }

func TestTheBlockIsCheckedAgainstThePagesDot(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, htmx.Support(), &Reports{}, views("report.html", `{{block "total" .Sums}}{{.Total}}{{end}}`))
	if err := app.Check(); err == nil || !strings.Contains(err.Error(), "Total") {
		t.Errorf("Check returned %v, want a warning that a Report has no Total", err)
	}
}
