package argresolve_test

import (
	"database/sql"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

func speaking(tag string) mvctest.Option { return mvctest.Header("Accept-Language", tag) }

func TestLocalizedNumbersAreRead(t *testing.T) {
	type price struct {
		N float64 `query:"n" localized:"true"`
	}
	e := apptest.Taking[price](t)
	send := func(tag, text string) apptest.Request {
		return apptest.Get("/x?n="+url.QueryEscape(text), speaking(tag))
	}
	for tag, cases := range map[string]map[string]float64{
		"en":    {"1234.5": 1234.5, "1,234.5": 1234.5, "1,234,567": 1234567, " -.5 ": -0.5, "+010": 10, "１２．５": 12.5},
		"de":    {"1234,5": 1234.5, "1.234,5": 1234.5, "1.234.567": 1234567, "1,234": 1.234, "−3": -3},
		"de-CH": {"1'234.5": 1234.5, "1’234.5": 1234.5},
		"fr":    {"1 234,5": 1234.5, "1\u202f234,5": 1234.5, "1\u00a0234\u00a0567": 1234567},
		"de-AT": {"1 234,5": 1234.5, "1.234,5": 1234.5},
		"fr-CH": {"1'234,5": 1234.5, "1 234,5": 1234.5, "12.50": 12.5},
		"no":    {"1 234,5": 1234.5},
		"es-MX": {"1,234.5": 1234.5},
		"hi":    {"12,34,567": 1234567},
		"ar-EG": {"١٢٫٥": 12.5, "12.5": 12.5},
	} {
		for text, want := range cases {
			e.Binds(send(tag, text), price{want})
		}
	}
	for tag, texts := range map[string][]string{
		"de":    {"1.234", "1.5", "1,234.5", "12.34,5", "0.123,4", "1,2,3", "1,", ",", "-", "1e3", "NaN", "0x10", "1_000", "12,50 €", "(5)", "1\x005"},
		"de-AT": {"1.234", "1.5"},
		"en":    {"1,234", "1,5", "1.234,5", "12,34,567", "--1", "1 234"},
		"fr":    {"1 234", "1.5"},
	} {
		for _, text := range texts {
			e.Refuses(send(tag, text), "400 query n type")
		}
	}
	e.Fails(send("de", "1.5"), 400, "must be a number such as 1234,5")
}

type priceList struct {
	Float   float64               `form:"float" localized:"true" default:"1.5"`
	Count   *int                  `form:"count" localized:"true"`
	Exact   *big.Rat              `form:"exact" localized:"true"`
	Null    sql.NullFloat64       `form:"null" localized:"true"`
	Maybe   mvc.Optional[float32] `form:"maybe" localized:"true"`
	List    []float64             `form:"list" localized:"true"`
	English float64               `form:"english"`
}

type priceLists struct {
	mvc.Controller

	_ mvc.Get  `path:"/" handler:"Show" view:"prices"`
	_ mvc.Post `path:"/" handler:"Save" view:"prices"`
	_ mvc.Get  `path:"/find" handler:"Find" view:"link" name:"find"`

	kept priceList
}

type priceQuery struct {
	Max float64 `query:"max" localized:"true"`
}

func (c *priceLists) Show() priceList                         { return c.kept }
func (c *priceLists) Save(in priceList, _ *mvc.BindingResult) { c.kept = in }
func (*priceLists) Find(in priceQuery) priceQuery             { return in }

func servePrices(t *testing.T) (*mvctest.Client, *priceLists) {
	t.Helper()
	var page string
	for name := range strings.FieldsSeq("float count exact null maybe list english") {
		page += `{{range (field "` + name + `").Values}}{{.}} {{end}}|`
	}
	lists := &priceLists{}
	return apptest.Serve(t, lists, render.Templates(apptest.Files("prices.html", page, "link.html", `{{url "find" .}}`))), lists
}

func TestLocalizedNumbersAreShown(t *testing.T) {
	c, _ := servePrices(t)
	c = c.With(speaking("de"))
	c.Post("/", mvctest.Form(nil))
	c.Get("/").WantBody("1,5 || ||||0 |")
	typed := url.Values{
		"float": {"1.234,50"}, "count": {"1.000.000"}, "exact": {"0,10000000000000000000001"}, "null": {"2,5"}, "maybe": {"0,1"},
		"list": {"1,5", "2"}, "english": {"1.5"},
	}
	c.Post("/", mvctest.Form(typed)).WantBodyContains("1.234,50 |1.000.000 |")
	c.Get("/").WantBody("1234,5 |1000000 |0,10000000000000000000001 |2,5 |0,1 |1,5 2 |1.5 |")
	c.Get("/find?max=1,5").WantBody("/find?max=1%2C5")
}

func TestShownNumbersBindAgain(t *testing.T) {
	c, lists := servePrices(t)
	random := rand.New(rand.NewPCG(3, 4)) //nolint:gosec // a seeded test
	for _, tag := range strings.Fields("en de de-CH fr hi bn ar-EG fa my") {
		for range 30 {
			var want float64
			_, _ = fmt.Sscanf(fmt.Sprintf("%fe%d", random.NormFloat64(), random.IntN(60)-30), "%g", &want)
			lists.kept = priceList{Float: want}
			shown, _, _ := strings.Cut(c.Get("/", speaking(tag)).Body, " ")
			c.Post("/", speaking(tag), mvctest.Form(url.Values{"float": {shown}}))
			if lists.kept.Float != want {
				t.Errorf("%s: %v is shown as %s, which binds as %v", tag, want, shown, lists.kept.Float)
			}
		}
	}
}

func TestLocalizedMistakes(t *testing.T) {
	type wrong struct {
		A string    `form:"a" localized:"true"`
		B int       `form:"b" localized:"yes"`
		C int       `header:"C" localized:"true"`
		D []float64 `form:"d" localized:"true" split:","`
	}
	_, err := mvc.New(mvc.Config{}, &apptest.Takes[wrong]{})
	wantEach(t, err,
		"A: the tag localized applies to integers, floats and decimals, not to string; remove it",
		`B: the tag localized is "yes"; write localized:"true", or remove it`,
		"C: the tag localized is for what a user types, and this comes from the header",
		`D: the separator "," of split may be part of a localized number`)
}

func wantEach(t *testing.T, err error, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v\nwant %s", err, text)
		}
	}
}
