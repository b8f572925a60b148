package argresolve_test

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type (
	crate struct {
		SKU    string   `query:"sku" validate:"max=3"`
		Qty    int      `query:"qty" default:"1"`
		Tags   []string `query:"tags"`
		Inner  *crate   `query:"inner"`
		Banned bool
	}
	shipment struct {
		Crates []crate        `query:"crates"`
		Top    *crate         `query:"top"`
		Counts map[string]int `query:"counts"`
	}
)

// withValues returns a GET whose query has these keys and values, in turn.
func withValues(pairs ...string) apptest.Request {
	var query []string
	for pair := range slices.Chunk(pairs, 2) {
		query = append(query, pair[0]+"="+url.QueryEscape(pair[1]))
	}
	return apptest.Request{Method: "GET", Target: "/x?" + strings.Join(query, "&"), Label: strings.Join(pairs, " ")}
}

func TestJSONStandsForNestedKeys(t *testing.T) {
	e := apptest.Taking[shipment](t)
	e.Binds(withValues("top", `{"sku":"a","qty":null,"Banned":true,"other":[{"a":1}],"tags":["b",null,3]}`),
		shipment{Top: &crate{SKU: "a", Qty: 1, Tags: []string{"b", "", "3"}}})
	e.Binds(withValues("top", `{"inner":{},"tags":[]}`), shipment{Top: &crate{Qty: 1, Tags: []string{}, Inner: &crate{Qty: 1}}})
	e.Binds(withValues("crates", `{"qty":2}`, "crates[0].qty", "5", "crates", `[{"qty":3},{}]`),
		shipment{Crates: []crate{{Qty: 5}, {Qty: 2}, {Qty: 3}, {Qty: 1}}})
	e.Binds(withValues("crates", `[]`, "counts", `{"a.b[c]":1}`), shipment{Crates: []crate{}, Counts: map[string]int{"a.b[c]": 1}})

	e.Refuses(withValues("crates", `[{},{"sku":"long"}]`), "422 query crates[1].sku max")
	e.Fails(withValues("top", `{"qty":"x"}`), 400, `"field":"top.qty","code":"type","message":"must be an integer"`)
	e.Fails(withValues("top", `{"qty":[1],"sku":"a"}`), 400, "must be one value, not a list or an object")
	e.Fails(withValues("top", `{"tags":[{}]}`), 400, "must be one value, not a list or an object")
	e.Fails(withValues("top", `{"tags":{}}`), 400, "must be a list")
	e.Fails(withValues("top", `[]`), 400, "must be an object")
	e.Fails(withValues("top", `{"sku":`), 400, "must be valid JSON, or be sent as nested keys")
}

func TestJSONInAKeyIsHeldToTheLimitsOfKeys(t *testing.T) {
	e := apptest.Mount(t, mvc.Config{MaxFormKeys: 10, MaxFormRows: 3, MaxFormDepth: 3}, "/x", &apptest.TakesStrictly[shipment]{})
	e.Refuses(withValues("top", `{"Banned":true}`), "400 query top.Banned unknown")
	e.Fails(withValues("crates", `[{},{},{},{}]`), 400, "Config.MaxFormRows")
	e.Fails(withValues("top", `{"inner":{"inner":{"qty":1}}}`), 400, "Config.MaxFormDepth")
	e.Fails(withValues("top", `{"tags":[1,2,3,4,5,6,7,8,9]}`), 400, "Config.MaxFormKeys")
	e.Fails(withValues("top", `{"other":`+strings.Repeat("[", 5000)+strings.Repeat("]", 5000)+`}`), 400, "Config.MaxFormKeys")
}
