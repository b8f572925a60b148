package api_test

import (
	"fmt"
	"iter"
	"log/slog"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/addon/formats"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/render"
)

// Tags' keys and templates' functions are API that no compiler checks. The
// application in this file uses each, and api.txt lists what it uses: so removing
// one from the framework fails this application, and removing one from the
// application fails the comparison with api.txt. A new key belongs here too.

type (
	orders struct {
		mvc.RestController `path:"/orders" params:"!draft" headers:"!X-Draft" consumes:"application/json" produces:"application/json" maxBody:"1MiB" strict:"false" timeout:"1m" order:"1" description:"Orders" errors:"409" security:"none" deprecated:"false" version:"1+" sunset:"2030-01-01"`

		_ mvc.Route            `method:"POST" path:"/{shop}/{id}" handler:"Change" args:"id" params:"!draft" headers:"!X-Draft" consumes:"application/x-www-form-urlencoded" produces:"text/plain" status:"202" name:"change" timeout:"1m" maxBody:"4096" strict:"false" summary:"Change" description:"Changes" errors:"409" security:"none" deprecated:"true" version:"1" sunset:"2030-01-01"`
		_ mvc.Get              `path:"/events" handler:"Events" produces:"text/event-stream" heartbeat:"1m"`
		_ mvc.ExceptionHandler `handler:"Refused" status:"409" produces:"text/plain"`

		Stock *stock `inject:""`
		Size  int    `value:"size" default:"1"`
		Unit  string `value:"unit" default:"kg"`
	}
	pages struct {
		mvc.Controller

		_ mvc.Get              `path:"/pages/{id}" handler:"Page" view:"page" name:"page" fragment:"end"`
		_ mvc.ModelAttribute   `handler:"Menu" name:"menu" args:"id"`
		_ mvc.ExceptionHandler `handler:"Refused" view:"page" args:"id"`
	}
	guard struct {
		mvc.Interceptor `paths:"/**" exclude:"/open" tag:"role" claims:"team" order:"1"`
	}
	change struct {
		Shop   string   `path:"shop"`
		Sizes  []string `query:"sizes" split:"," doc:"The sizes." example:"S,XXL"`
		Limit  int      `query:"limit" default:"20" validate:"max=100"`
		Agent  string   `header:"X-Agent"`
		Basket string   `cookie:"basket"`
		Note   string   `form:"note"`
		Colour string   `matrix:"colour"`
		User   string   `session:"user"`

		Day   time.Time `query:"day" timeLayout:"2.1.2006"`
		Kilos float64   `query:"kilos" localized:"true"`
	}
	stock struct{ name string }

	exports struct {
		mvc.RestController

		_ mvc.Get  `path:"/export" handler:"Export" produces:"text/csv"`
		_ mvc.Post `path:"/export" handler:"Export" produces:"text/csv" rate:"1/1h" idempotent:"1h"`
	}
	selection struct {
		Shop string `schema:"shop"`
	}
	export struct {
		mvc.Reply[[]row]

		Total int `header:"X-Total"`
	}
	row struct {
		Shop string `csv:"name"`
	}
)

const (
	taggedKeys = `params:"!draft" headers:"!X-Draft" consumes:"*/*" produces:"text/plain" maxBody:"4096" timeout:"1m" name:"files" cacheControl:"no-store" summary:"Files" description:"Files" errors:"404" security:"none" deprecated:"false" version:"1" sunset:"2030-01-01"`
	pageText   = `{{msg "hello"}} {{url "page" 7}} {{attr "menu"}}{{flash "notice"}}{{with field "note"}}{{.Name}}{{.Value}}{{.Values}}{{.Errors}}{{.Has 1}}{{.Checked}}{{.Options}}{{.Time "2006"}}{{end}}{{block "end" .}}.{{end}}`
)

var (
	templateFunctions = []string{
		"absurl", "attr", "date", "field", "flash", "locale", "msg", "nonce", "query", "theme", "url",
		"asset", "day", "moment", "money", "number", "once", // of add-ons
	}
	fieldMembers = []string{"Checked", "Errors", "Has", "Name", "Options", "Time", "Value", "Values"} // all in pageText
)

func (c *orders) Change(id int, in change) string {
	return fmt.Sprintln(id, in, c.Stock.name, c.Size, c.Unit)
}

func (*exports) Export(in selection) export {
	return export{Reply: mvc.Reply[[]row]{Body: []row{row(in)}}, Total: 1}
}

func (*orders) Events() iter.Seq[mvc.Event]          { return slices.Values([]mvc.Event{}) }
func (*orders) Refused(*url.Error) string            { return "refused" }
func (*pages) Page()                                 {}
func (*pages) Menu(id int) int                       { return id }
func (*pages) Refused(*url.Error, int)               {}
func (*guard) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

func till(*mvc.Exchange) (string, error) { return "till", nil }

// signIn gives every request to the orders a session.
type signIn struct{}

func (*signIn) PreHandle(x *mvc.Exchange) (bool, error) {
	s, err := x.Session()
	if err != nil {
		return false, err
	}
	return true, s.Set("user", "ada")
}

func TestEachRecordedTagIsRead(t *testing.T) {
	files := fstest.MapFS{"page.html": {Data: []byte(pageText)}, "app-servlet.properties": {Data: []byte("size=5")}}
	// New refuses a key of a marker, a route or a declaration that it does not read.
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler), ConfigFS: files},
		&orders{}, &pages{}, &exports{}, render.CSV(), &guard{}, &signIn{}, &stock{"stock"}, mvc.Versions{Header: "API-Version", Default: "1"},
		ratelimit.New(), idempotency.New(till), htmx.Support(),
		mvc.Tagged(taggedKeys, mvc.Static("/files/**", files)), render.Templates(files))
	if err != nil {
		t.Fatal(err)
	}
	c := mvctest.New(t, app, mvctest.Header("X-Agent", "till"), mvctest.Cookie("basket", "b1"))
	form := mvctest.Form(url.Values{"note": {"soon"}})
	c.Post("/orders/north/7;colour=red?sizes=S,M&day=4.3.2026&kilos=1,234.5", form).WantStatus(202).
		WantBody("7 {north [S M] 20 till b1 soon red ada 2026-03-04 00:00:00 +0000 UTC 1234.5} stock 5 kg\n")
	c.Post("/orders/north/7?limit=101", form).WantStatus(422).WantFieldError("limit", "max")
	c.Get("/export?shop=north").WantHeader("X-Total", "1").WantBody("name\r\nnorth\r\n")
	c.Post("/export", mvctest.Header("Idempotency-Key", `"`)).WantStatus(400)
	c.Post("/export").WantStatus(429)
	c.Get("/pages/3").WantStatus(200).WantBody("hello /pages/7 3note[][]falsefalse[].")
	c.Get("/pages/3", mvctest.Header("HX-Request", "true")).WantBody(".")

	document, err := openapi.Document(app, openapi.Info{Title: "Shop", Version: "1"})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"The sizes.", "XXL"} {
		if !strings.Contains(string(document), want) {
			t.Errorf("the document lacks %q", want)
		}
	}
}

func TestEachRecordedTemplateFunctionExists(t *testing.T) {
	for _, name := range templateFunctions {
		files := fstest.MapFS{"page.html": {Data: []byte(`{{define "end"}}{{` + name + " . .}}{{end}}")}}
		config := mvc.Config{Logger: slog.New(slog.DiscardHandler), BaseURL: "https://shop.example.com"}
		_, err := mvc.New(config, &pages{}, render.Templates(files),
			assets.New("/assets/**", files), formats.New(), htmx.Support(), idempotency.New(till))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// tagFacts lists the keys that the application above uses, by where they stand.
func tagFacts(t *testing.T) []string {
	t.Helper()
	facts := map[string]bool{}
	add := func(place, tag string) {
		set, err := tags.Parse(tag)
		if err != nil {
			t.Fatal(err)
		}
		for _, pair := range set {
			facts["tag of "+place+": "+pair.Key] = true
		}
	}
	places := map[reflect.Type]string{
		reflect.TypeFor[mvc.RestController]():   "a controller",
		reflect.TypeFor[mvc.Route]():            "a route",
		reflect.TypeFor[mvc.Get]():              "a route",
		reflect.TypeFor[mvc.Post]():             "a route",
		reflect.TypeFor[mvc.ExceptionHandler](): "an exception handler",
		reflect.TypeFor[mvc.ModelAttribute]():   "a model attribute",
		reflect.TypeFor[mvc.Interceptor]():      "a scope",
	}
	for _, component := range []any{orders{}, pages{}, exports{}, guard{}} {
		for f := range reflect.TypeOf(component).Fields() {
			place, ok := places[f.Type]
			if !ok {
				place = "a component's field"
			}
			add(place, string(f.Tag))
		}
	}
	for place, structs := range map[string][]any{"a bound field": {change{}, selection{}}, "a result's field": {export{}, row{}}} {
		for _, each := range structs {
			for f := range reflect.TypeOf(each).Fields() {
				add(place, string(f.Tag))
			}
		}
	}
	add("mvc.Tagged", taggedKeys)
	return slices.Sorted(maps.Keys(facts))
}

func templateFacts() (facts []string) {
	for _, name := range templateFunctions {
		facts = append(facts, "template: func "+name)
	}
	for _, name := range fieldMembers {
		facts = append(facts, "template: (field)."+name)
	}
	return facts
}
