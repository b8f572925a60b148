package argresolve_test

import (
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type row struct {
	SKU string `form:"sku" validate:"required"`
	Qty int    `form:"qty" default:"1" validate:"min=1"`
}

type address struct {
	Zip     string `form:"zip"`
	Country string `form:"country" default:"NO"`
	Shared  bool   `form:"shared" default:"true"`
	Secret  string
}

type order struct {
	Rows   []row          `form:"rows"`
	Ship   *address       `form:"ship"`
	Prices map[string]int `form:"prices" validate:"dive,min=1"`
	ByID   map[int]row    `form:"byID"`
	Grid   [][]int        `form:"grid"`
	At     time.Time      `form:"at"`
	Until  *time.Time     `form:"until"`
}

func TestNestedKeys(t *testing.T) {
	e := apptest.Taking[order](t)
	for _, text := range []string{"rows[0].sku=x", "rows[0][sku]=x", "rows.0.sku=x", "rows%5B0%5D.sku=x", "rows.8.sku=x", "rows[99999999999999999999999].sku=x", "rows[00].sku=x&rows[0].sku=y"} {
		e.Binds(apptest.Form(text), order{Rows: []row{{"x", 1}}})
	}
	e.Binds(apptest.Form("rows[10].sku=c&rows[9].sku=b&rows[2].sku=a&rows[9].qty=5"), order{Rows: []row{{"a", 1}, {"b", 5}, {"c", 1}}})
	e.Binds(apptest.Form("ship.zip=1&ship.Secret=x"), order{Ship: &address{"1", "NO", true, ""}})
	for _, marker := range []string{"_ship.shared=on", "ship._shared=on"} {
		e.Binds(apptest.Form(marker), order{Ship: &address{Country: "NO"}})
	}
	e.Binds(apptest.Form("prices[a.b]=1&prices.c=2&prices[d]="), order{Prices: map[string]int{"a.b": 1, "c": 2}})
	e.Binds(apptest.Form("byID[7].sku=x&grid[0]=1&grid[0]=2&grid[3][5]=3"), order{ByID: map[int]row{7: {"x", 1}}, Grid: [][]int{{1, 2}, {3}}})
	e.Binds(apptest.Form("_rows=1&_prices=1&ship="), order{Rows: []row{}, Prices: map[string]int{}})
	e.Binds(apptest.Form("at.loc.name=x&until.wall=1&rows[0.sku=x&rows[0]sku=x&.=1&[=1"), order{})
}

func TestNestedErrorsNameWhatWasSent(t *testing.T) {
	e := apptest.Taking[order](t)
	for text, want := range map[string]string{
		"rows.8.sku=x&rows.8.qty=0":         "422 form rows.8.qty min",
		"rows[3].sku=x&rows[8].qty=2":       "422 form rows[8].sku required",
		"rows[8][qty]=x&rows[8][sku]=a":     "400 form rows[8][qty] type",
		"rows.-1.sku=x":                     "400 form rows.-1.sku type",
		"rows[].sku=x":                      "400 form rows[].sku type",
		"rows[a].sku=x&rows[5].qty=2":       "400 form rows[a].sku type; form rows[5].sku required",
		"rows[0]=x&rows[8].sku=a":           "400 form rows[0] type",
		"rows[1]=x&rows[0].sku=&rows[1]=y":  "400 form rows[1] type; form rows[0].sku required",
		"rows=x":                            "400 form rows type",
		"ship=x&ship.zip=1":                 "400 form ship type",
		"prices.eur=0&byID[x].sku=a":        "400 form prices.eur min; form byID[x] type",
		"prices[\xff]=1":                    "400 form prices type",
		"at=x&grid[4][2]=y&rows[0].qty=1.5": "400 form rows[0].qty type; form rows[0].sku required; form grid[4][2] type; form at type",
	} {
		e.Refuses(apptest.Form(text), want)
	}
}

type Extras struct {
	Note string `form:"note" default:"none"`
}

type node struct {
	*Extras
	Name  string                 `form:"name" validate:"max=5"`
	N     *int                   `form:"n" validate:"omitempty,min=1"`
	Big   *big.Int               `form:"big"`
	At    []time.Time            `form:"at" split:","`
	Next  *node                  `form:"next"`
	Kids  []node                 `form:"kids"`
	Named map[string]*node       `form:"named"`
	ByID  map[pairID][]bool      `form:"byID"`
	Maybe mvc.Optional[[]*node]  `form:"maybe"`
	Row   mvc.Optional[row]      `form:"row"`
	Grid  []map[int8][]*[]string `form:"grid"`
}

func TestRecursiveTypes(t *testing.T) {
	none := &Extras{"none"}
	e := apptest.Taking[node](t)
	e.Binds(apptest.Form("next.kids[4].name=a"), node{Extras: none, Next: &node{Extras: none, Kids: []node{{Extras: none, Name: "a"}}}})
	e.Refuses(apptest.Form("named[k].maybe[7].kids[2].n=0"), "422 form named[k].maybe[7].kids[2].n min")
}

func FuzzFormKeys(f *testing.F) {
	for _, seed := range []string{
		"name=a&n=1&big=2&at=2026-03-04,,09:30", "next.next.kids[3].name=x&_next.n=1", "named[a][named][b].note=&named.a._kids=1",
		"byID[ab][0]=on&byID.ab=1", "maybe[0].row.qty=0&_maybe=1&maybe=x", "grid[0][1][2][3]=a&grid.0.1.2[]=b", "kids[-1]=x&kids[]=&kids[0]=%zz",
	} {
		f.Add(seed)
	}
	app := apptest.New(f, mvc.Config{MaxFormRows: 4, MaxFieldErrors: 3}, mvc.Mount("/x", &apptest.Takes[node]{}), mvc.Mount("/strict", &apptest.TakesStrictly[node]{}))
	f.Fuzz(func(t *testing.T, text string) {
		for _, target := range []string{"/x", "/strict"} {
			r, w := httptest.NewRequest(http.MethodPost, target, strings.NewReader(text)), httptest.NewRecorder()
			r.Header.Set("Content-Type", apptest.FormType)
			if app.ServeHTTP(w, r); w.Code != 204 && w.Code != 400 && w.Code != 422 && w.Code != 413 {
				t.Fatalf("%s: %d %s", target, w.Code, w.Body)
			}
		}
	})
}
