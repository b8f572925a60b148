package bench

import (
	"context"
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/bench/drive"
)

// steps has routes that each add one step to the cheapest request, which is
// BenchmarkStep/floor. The difference from it is that step's cost.
type steps struct {
	mvc.RestController

	_ mvc.Get  `path:"/" handler:"Nothing"`
	_ mvc.Get  `path:"/match/{a}/b/{c}/d/{e}" handler:"Nothing"`
	_ mvc.Get  `path:"/mixed/{name}.{ext}" handler:"Nothing"`
	_ mvc.Get  `path:"/query" handler:"Query"`
	_ mvc.Post `path:"/form" handler:"Form"`
	_ mvc.Post `path:"/rows" handler:"Rows"`
	_ mvc.Post `path:"/body" handler:"Body"`
	_ mvc.Get  `path:"/typed" handler:"Typed"`
	_ mvc.Get  `path:"/reflect" handler:"Reflect" status:"204"`
	_ mvc.Get  `path:"/text" handler:"Text"`
	_ mvc.Get  `path:"/json" handler:"JSON"`
}

type order struct {
	Rows []struct {
		SKU string `form:"sku"`
		Qty int    `form:"qty"`
	} `form:"rows"`
}

func (*steps) Nothing()                                {}
func (*steps) Query(mvcUserParams)                     {}
func (*steps) Form(Signup)                             {}
func (*steps) Rows(order)                              {}
func (*steps) Body(mvc.Body[NewUser])                  {}
func (*steps) Typed(context.Context) error             { return nil }
func (*steps) Reflect(context.Context) ([2]int, error) { return [2]int{}, nil } // an array keeps the call with reflect
func (*steps) Text() string                            { return hello }
func (*steps) JSON() *User                             { return &users[0] }

func BenchmarkStep(b *testing.B) {
	app, err := mvc.New(mvc.Config{}, append(mvcResources(&mvcResource{}), &steps{})...)
	if err != nil {
		b.Fatal(err)
	}
	post := func(target, contentType, body string) []drive.Call {
		return []drive.Call{{Method: "POST", Target: target, ContentType: contentType, Body: body}}
	}
	for _, s := range []drive.Scenario{
		scenario("floor", http.StatusNoContent, get("/")),
		scenario("match/variables", http.StatusNoContent, get("/match/1/b/2/d/3")),
		scenario("match/mixed", http.StatusNoContent, get("/mixed/report.pdf")),
		scenario("bind/query", http.StatusNoContent, get("/query?verbose=true&limit=10")),
		scenario("bind/form", http.StatusNoContent, post("/form", mimeForm, formBody)),
		scenario("bind/rows", http.StatusNoContent, post("/rows", mimeForm, "rows[0].sku=a&rows[0].qty=1&rows[1].sku=b&rows[1].qty=2")),
		scenario("bind/json", http.StatusNoContent, post("/body", mimeJSON, createBody)),
		scenario("call/typed", http.StatusNoContent, get("/typed")),
		scenario("call/reflect", http.StatusNoContent, get("/reflect")),
		scenario("write/text", http.StatusOK, get("/text")),
		scenario("write/json", http.StatusOK, get("/json")),
	} {
		b.Run(s.Name, func(b *testing.B) {
			d := drive.NewDriver(app, s)
			b.ReportAllocs()
			for b.Loop() {
				d.Run(1)
			}
		})
	}
}
