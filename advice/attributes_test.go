package advice_test

import (
	"errors"
	"log/slog"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

// pages is an application whose methods record their calls. The header Fail
// names an attribute that is to fail, and Leave one that is to redirect.
type pages struct {
	*mvctest.Client
	log   witness.Log
	calls []string
}

func (p *pages) call(x *mvc.Exchange, name string) error {
	p.calls = append(p.calls, name)
	switch name {
	case x.Request().Header.Get("Fail"):
		return &mvc.Problem{Status: 410}
	case x.Request().Header.Get("Leave"):
		return x.Redirect("/away")
	}
	return nil
}

func (p *pages) wantCalls(t *testing.T, want string) {
	t.Helper()
	if got := strings.Join(p.calls, " "); got != want {
		t.Errorf("called %q, want %q", got, want)
	}
	p.calls = nil
}

type Layout struct {
	mvc.ControllerAdvice `exclude:"/bare"`

	_ mvc.ModelAttribute `handler:"Menu" name:"menu"`

	p *pages
}

func (a *Layout) Menu(x *mvc.Exchange) (string, error) { return "menu", a.p.call(x, "Menu") }

type Owners struct {
	mvc.Controller `path:"/owners/{id}"`

	_ mvc.ModelAttribute `handler:"Owner" name:"owner"`
	_ mvc.ModelAttribute `handler:"Shadowed" name:"menu"`
	_ mvc.ModelAttribute `handler:"Fill"`
	_ mvc.Get            `handler:"Show"`
	_ mvc.Get            `path:"/other" handler:"Show" view:"forward:/owners/other"`

	p *pages
}

func (c *Owners) Owner(x *mvc.Exchange, id string) (string, error) { return id, c.p.call(x, "Owner") }
func (c *Owners) Shadowed() string                                 { return "shadowed" }
func (c *Owners) Fill(m mvc.Model)                                 { m["seen"] = m["owner"] }
func (c *Owners) Show(x *mvc.Exchange) error                       { return c.p.call(x, "Show") }

type API struct {
	mvc.RestController

	_ mvc.Get `path:"/api" handler:"Body"`
	_ mvc.Get `path:"/api/page" handler:"Page"`
}

func (*API) Body() int { return 1 }

func (*API) Page() mvc.ModelAndView {
	return mvc.ModelAndView{Name: "owners", Model: mvc.Model{"menu": "own"}}
}

type guard struct {
	mvc.Interceptor `paths:"/owners/secret"`
}

func (guard) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

var browser = mvctest.Header("Accept", "text/html")

func startPages(t *testing.T) *pages {
	t.Helper()
	p := new(pages)
	const text = `{{or (attr "menu") ""}},{{or (attr "owner") ""}},{{or (attr "seen") ""}}`
	views := render.Templates(fstest.MapFS{"owners.html": {Data: []byte(text)}, "error.html": {Data: []byte("error " + text)}})
	app := apptest.New(t, mvc.Config{Logger: slog.New(&p.log)}, &Owners{p: p}, &Layout{p: p}, &API{}, guard{}, views,
		mvc.ViewController("/plain", "owners"), mvc.ViewController("/bare", "owners"))
	t.Cleanup(func() { p.log.Want(t) })
	p.Client = mvctest.New(t, app)
	return p
}

func TestAttributesRunOnceBeforeAPageHandler(t *testing.T) {
	p := startPages(t)
	p.Get("/owners/7").WantBody("menu,7,7")
	p.wantCalls(t, "Menu Owner Show")
	p.Get("/plain").WantBody("menu,,")
	p.wantCalls(t, "Menu")
	p.Get("/bare").WantBody(",,")
	p.Get("/api").WantJSON("1")
	p.Get("/api/page").WantBody("own,,")
	p.Get("/nowhere").WantStatus(404)
	p.wantCalls(t, "")
}

func TestAForwardsTargetGetsItsOwnAttributes(t *testing.T) {
	p := startPages(t)
	p.Get("/owners/7/other").WantBody("menu,other,other")
	p.wantCalls(t, "Menu Owner Show Menu Owner Show")
}

func TestAnAttributeThatFailsOrRespondsStopsTheHandler(t *testing.T) {
	p := startPages(t)
	p.Get("/owners/7", mvctest.Header("Fail", "Menu")).WantStatus(410)
	p.wantCalls(t, "Menu")
	p.Get("/owners/7", mvctest.Header("Leave", "Menu")).WantStatus(303).WantBody("")
	p.wantCalls(t, "Menu")
}

func TestAttributesOfAnErrorPage(t *testing.T) {
	p := startPages(t)
	p.Get("/owners/7", browser, mvctest.Header("Fail", "Show")).WantStatus(410).WantBody("error menu,7,7")
	p.wantCalls(t, "Menu Owner Show")
	p.Get("/owners/7", browser, mvctest.Header("Fail", "Menu")).WantStatus(410).WantBody("error ,7,7")
	p.wantCalls(t, "Menu Owner")
	p.Get("/nowhere", browser).WantStatus(404).WantBody("error menu,,")
	p.Get("/nowhere", browser, mvctest.Header("Fail", "Menu")).WantStatus(404).WantBody("error ,,")
	p.log.Want(t, "a model attribute of an error page failed")
}

func TestAGuardKeepsAControllersAttributesFromTheErrorPage(t *testing.T) {
	p := startPages(t)
	p.Get("/owners/secret", browser).WantStatus(403).WantBody("error menu,,")
	p.wantCalls(t, "Menu")
}

type Careless struct {
	mvc.ControllerAdvice

	_ mvc.ModelAttribute `handler:"Nameless"`
	_ mvc.ModelAttribute `handler:"Empty" name:"a"`
	_ mvc.ModelAttribute `handler:"Twice" name:"a"`
	_ mvc.ModelAttribute `handler:"Tagged" name:"b" view:"x"`
}

func (*Careless) Nameless() int { return 0 }
func (*Careless) Empty() error  { return errors.ErrUnsupported }
func (*Careless) Twice() int    { return 0 }
func (*Careless) Tagged() int   { return 0 }

type Unmarked struct {
	_ mvc.ModelAttribute `handler:"Menu" name:"menu"`
}

func (*Unmarked) Menu() int { return 0 }

func TestMistakesInAttributes(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &Careless{}, &Unmarked{})
	witness.WantMistakes(t, err,
		"Unmarked, component 2 of mvc.New (attributes_test.go): it declares model attributes but is neither a controller nor advice; embed mvc.ControllerAdvice",
		`Careless.Nameless (attributes_test.go): its result int needs a name in the model; add the tag name:"…"`,
		`Careless.Empty (attributes_test.go): it returns nothing to put under the name "a"; return the value, or remove the name tag and fill a mvc.Model`,
		`Careless.Twice (attributes_test.go): another model attribute of the same component has the name "a"; rename one`,
		"Careless.Tagged (attributes_test.go): mvc.ModelAttribute does not take the tag view; use one of: handler, name, args",
	)
}
