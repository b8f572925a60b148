package i18n_test

import (
	"errors"
	"net/http"
	"net/url"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

type Item struct {
	Qty int `json:"qty" form:"qty" validate:"min=1"`
}

type Order struct {
	Name  string `json:"name" form:"name" validate:"min=4"`
	Items []Item `json:"items" form:"items"`
}

type Orders struct {
	mvc.RestController `path:"/orders"`

	_ mvc.Post `handler:"Create"`
	_ mvc.Post `path:"/form" handler:"Submit"`
	_ mvc.Get  `path:"/{id}" handler:"Show"`
}

func (*Orders) Create(mvc.Body[Order]) {}

func (*Orders) Submit(Order) {}

// errGone is shared by all requests, so a translation must not be written into it.
var errGone = &mvc.Problem{
	Status: http.StatusGone, Title: "gone.title", Detail: "gone.detail",
	Errors: []mvc.FieldError{{Field: "id", Code: "stale", Message: "is stale"}},
}

func (*Orders) Show(x *mvc.Exchange, id int) error {
	switch id {
	case 1:
		return errGone
	case 2:
		return &mvc.Problem{Status: http.StatusNotFound, Detail: x.Message("order.missing", id), Title: x.Message("order.title")}
	case 3:
		return mvc.Invalid(mvc.FieldError{Field: "id", Code: "taken", Message: "is taken"})
	default:
		return errors.New("gone.detail")
	}
}

// inGerman returns a German client of an application whose German texts are given.
func inGerman(t *testing.T, texts string, components ...any) *mvctest.Client {
	t.Helper()
	messages := i18n.Messages(apptest.Files("messages.properties", "", "messages_de.properties", texts), language.English)
	return mvctest.New(t, start(t, append(components, &Orders{}, messages)...), speaks("de"))
}

func TestFieldErrorKeysFromNarrowToWide(t *testing.T) {
	texts := "min.name=nicht dieses\nmin.items[0].qty=nicht diese\n"
	for _, key := range []string{"min", "min.qty", "min.items.qty", "min.items[1].qty"} {
		texts += key + "=" + key + ": {1} ab {0}\n"
		c, want := inGerman(t, texts), key+": items[1].qty ab 1"
		c.Post("/orders", mvctest.JSON(`{"name":"Adam","items":[{"qty":1},{"qty":0}]}`)).
			WantStatus(422).WantFieldError("items[1].qty", "min").WantJSONAt("errors[0].message", want)
		c.Post("/orders/form", mvctest.Form(url.Values{"name": {"Adam"}, "items[0].qty": {"1"}, "items[1].qty": {"0"}})).
			WantStatus(422).WantJSONAt("errors[0].message", want)
	}
}

func TestOtherNotationsOfARow(t *testing.T) {
	c := inGerman(t, "min.items.qty=zu wenig\nmin=nicht dieses")
	for _, key := range []string{"items[0][qty]", "items.0.qty"} {
		c.Post("/orders/form", mvctest.Form(url.Values{"name": {"Adam"}, key: {"0"}})).WantJSONAt("errors[0].message", "zu wenig")
	}
}

func TestFieldErrorsOfEveryOrigin(t *testing.T) {
	c := inGerman(t, "min.one=mindestens eins\nmin.other=mindestens {0}\ntype=falscher Typ\ntaken=vergeben")
	c.Post("/orders", mvctest.JSON(`{"name":"A","items":[{}]}`)).
		WantJSONAt("errors[0].message", "mindestens 4").WantJSONAt("errors[1].message", "mindestens eins")
	c.Get("/orders/x").WantStatus(400).WantJSONAt("errors[0].message", "falscher Typ")
	c.Get("/orders/3").WantStatus(422).WantJSONAt("errors[0].message", "vergeben")
	c.Post("/orders", mvctest.JSON(`{"name":"A"}`), speaks("en")).WantJSONAt("errors[0].message", "must be at least 4 characters")
}

const problemTexts = `
problem.404.title=Nicht gefunden
problem.404.detail=Hier ist nichts.
problem.500.title=Unser Fehler
gone.title=Fort
gone.detail=Die Bestellung ist fort.
stale=ist veraltet
order.title=Keine Bestellung
order.missing=Bestellung {0} fehlt.
`

func TestProblemsByStatus(t *testing.T) {
	c := inGerman(t, problemTexts)
	res := c.Get("/nowhere").WantJSON(`{"title":"Nicht gefunden","detail":"Hier ist nichts.","status":404,"instance":"/nowhere"}`)
	wantVary(t, res.WantHeader("Content-Language", "de"), "Accept-Language", 1)
	c.Get("/nowhere", speaks("en")).WantJSONAt("title", "Not Found")
	c.Delete("/orders").WantJSONAt("title", "Method Not Allowed")
	c.Get("/orders/4").WantJSON(`{"title":"Unser Fehler","status":500,"instance":"/orders/4"}`)
}

func TestProblemsByTheirOwnKeys(t *testing.T) {
	c := inGerman(t, problemTexts)
	c.Get("/orders/1").WantJSONAt("title", "Fort").WantJSONAt("detail", "Die Bestellung ist fort.").WantJSONAt("errors[0].message", "ist veraltet")
	c.Get("/orders/1", speaks("en")).WantJSONAt("title", "gone.title").WantJSONAt("errors[0].message", "is stale")
}

func TestADetailFromMessageIsKept(t *testing.T) {
	inGerman(t, problemTexts).Get("/orders/2").WantJSONAt("title", "Keine Bestellung").WantJSONAt("detail", "Bestellung 2 fehlt.")
}

type catchAll struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Any"`
}

func (*catchAll) Any(x *mvc.Exchange, err error) *mvc.Problem { return mvc.ProblemOf(x, err) }

func TestAProblemIsTranslatedOnce(t *testing.T) {
	inGerman(t, problemTexts+"problem.410.detail=nicht dieses", &catchAll{}).Get("/orders/1").WantJSONAt("detail", "Die Bestellung ist fort.")
}

type OrderPages struct {
	mvc.Controller

	_ mvc.Post `path:"/page" handler:"Submit"`
}

func (*OrderPages) Submit(_ Order, result *mvc.BindingResult) string {
	result.Reject("", "closed")
	return "form"
}

func TestPagesAreTranslated(t *testing.T) {
	c := inGerman(t, problemTexts+"min.name=ab {0} Zeichen\nclosed=geschlossen\nhello=<b>Hallo</b> {0}", &OrderPages{}, render.Templates(apptest.Files(
		"form.html", `{{msg "hello" .Name}}|{{range (field "name").Errors}}{{.}}{{end}}|{{range (field "").Errors}}{{.}}{{end}}|{{msg "unknown"}}`,
		"error.html", `{{.Title}}: {{.Detail}}`,
	))).With(mvctest.Header("Accept", "text/html"))
	c.Post("/page", mvctest.Form(url.Values{"name": {"<i>"}})).
		WantBody("&lt;b&gt;Hallo&lt;/b&gt; &lt;i&gt;|ab 4 Zeichen|geschlossen|unknown").WantHeader("Content-Language", "de")
	c.Get("/nowhere").WantStatus(404).WantBody("Nicht gefunden: Hier ist nichts.")
}

func TestBuiltInErrorPageIsTranslated(t *testing.T) {
	inGerman(t, problemTexts).Get("/nowhere", mvctest.Header("Accept", "text/html")).
		WantBodyContains("Nicht gefunden").WantBodyContains(`lang="de"`)
}
