package scalar_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/render"
)

type (
	cell  = scalar.Cell
	level = scalar.Level
)

func at(column, row int) cell { return cell{Column: column, Row: row} }

func TestARowHoldsInEverySource(t *testing.T) {
	type sources struct {
		Path    cell          `path:"at"`
		Query   []cell        `query:"q"`
		Header  *cell         `header:"X-Cell"`
		Cookie  level         `cookie:"level"`
		Form    map[level]int `form:"f" validate:"dive,max=9"`
		Default cell          `query:"d" default:"7x8"`
	}
	e := apptest.Mount[sources](t, mvc.Config{}, "/x/{at}", &apptest.Takes[sources]{})
	headers := []mvctest.Option{mvctest.Header("X-Cell", "5x6"), mvctest.Header("Cookie", "level=high")}
	e.Binds(apptest.Post(apptest.FormType, "f[high]=9", headers...).To("/x/1x2?q=3x4"),
		sources{at(1, 2), []cell{at(3, 4)}, new(at(5, 6)), 1, map[level]int{1: 9}, at(7, 8)})
	e.Fails(apptest.Form("").To("/x/1x2?q=3"), http.StatusBadRequest, "must be a cell")
	e.Fails(apptest.Form("f[1]=1").To("/x/1x2"), http.StatusBadRequest, "key must be low or high")
	e.Refuses(apptest.Form("f[high]=10").To("/x/1x2"), "422 form f[high] max")
}

type board struct {
	Cell  cell         `json:"cell" xml:"cell,attr"`
	Next  *cell        `json:"next" xml:"next" default:"0x1"`
	Marks map[cell]int `json:"marks" xml:"-"`
	Level level        `json:"level" xml:"level" default:"high"`
}

type boards struct {
	mvc.RestController
	apptest.Keeper[mvc.Body[board]]

	_ mvc.Post `path:"/take" handler:"Take" consumes:"application/json application/xml"`
	_ mvc.Post `path:"/echo" handler:"Echo"`
	_ mvc.Get  `path:"/cells/{at}" handler:"Link" name:"cell"`
}

func (*boards) Echo(in mvc.Body[board]) board { return in.Value }

func (*boards) Link(x *mvc.Exchange, c cell) (string, error) {
	return x.URL("cell", c, "level", level(1))
}

func TestARowHoldsInTheBodiesThatItNames(t *testing.T) {
	e := apptest.Mount[mvc.Body[board]](t, mvc.Config{}, "/x", &boards{})
	want := mvc.Body[board]{Value: board{Cell: at(1, 2), Next: new(at(0, 1))}}
	e.Binds(apptest.JSON(`{"cell":"1x2","level":0}`).To("/x/take"), want)
	e.Binds(apptest.XML(`<b cell="1x2"><level>0</level></b>`).To("/x/take"), want)
	e.Fails(apptest.JSON(`{"cell":{"Row":1}}`).To("/x/take"), http.StatusBadRequest, "must be a cell")
	e.Fails(apptest.XML(`<b><next>1</next></b>`).To("/x/take"), http.StatusBadRequest, "must be a cell")
	e.Fails(apptest.JSON(`{"level":"low"}`).To("/x/take"), http.StatusBadRequest, "must be an integer")

	const text = `{"cell":"1x2","next":"3x4","marks":{"5x6":7},"level":1}`
	contains(t, e.Send(apptest.JSON(text).To("/x/echo")).Body, text)
}

type xmlBoards struct {
	mvc.RestController

	_ mvc.Get `path:"/board" handler:"Show" produces:"application/xml"`
}

func (*xmlBoards) Show() board { return board{} }

func TestXMLRefusesToWriteAListedTypeInAnotherForm(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &xmlBoards{})
	contains(t, fmt.Sprint(err), "XML cannot write scalar.Cell as the text that it reads")
}

func TestARowHoldsInURLs(t *testing.T) {
	contains(t, apptest.Serve(t, &boards{}).Get("/cells/1x2").Body, "/cells/1x2?level=high")
}

type pages struct {
	mvc.Controller

	_ mvc.Get `path:"/edit" handler:"Edit"`
}

type editForm struct {
	Cell  cell  `form:"cell"`
	Level level `form:"level"`
}

func (*pages) Edit() mvc.ModelAndView {
	return mvc.ModelAndView{Name: "edit", Data: editForm{at(1, 2), 1}}
}

func TestARowHoldsInTheFunctionField(t *testing.T) {
	views := render.Templates(apptest.Files("edit.html", `{{(field "cell").Value}} {{(field "level").Value}}`))
	contains(t, apptest.Serve(t, &pages{}, views).Get("/edit").Body, "1x2 high")
}

func TestARowHoldsInTheDocument(t *testing.T) {
	document, err := openapi.Document(apptest.New(t, mvc.Config{}, &boards{}), openapi.Info{Title: "Test", Version: "1"})
	if err != nil {
		t.Fatal(err)
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, document); err != nil {
		t.Fatal(err)
	}
	contains(t, compact.String(), `"schema":{"format":"cell","type":"string"}`)
	contains(t, compact.String(), `"cell":{"format":"cell","type":"string"}`)
	contains(t, compact.String(), `"level":{"default":1,"format":"int64","type":"integer"}`)
}

func contains(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("got %s\nwant it to contain %s", got, want)
	}
}
