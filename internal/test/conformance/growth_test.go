package conformance_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

type item struct {
	SKU string `json:"sku" xml:"sku" validate:"required"`
	Qty int    `json:"qty" xml:"qty" validate:"min=1"`
}

type rowPage struct {
	mvc.Controller

	_ mvc.Post `path:"/x" handler:"Show"`
}

func (*rowPage) Show(basket, *mvc.BindingResult) string { return "rows" }

type anyPath[T any] struct {
	mvc.RestController
	apptest.Keeper[T]

	_ mvc.Get `path:"/{*rest}" handler:"Take"`
}

var nothing = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })

func at[T any](pattern string) []any { return []any{mvc.Mount(pattern, &apptest.Takes[T]{})} }

func manyRoutes(n int) (routes []any) {
	for i := range n {
		routes = append(routes, mvc.Mount(fmt.Sprintf("/api/r%d/{v}", i), &gives[*note]{}))
	}
	return routes
}

// growing is each way in which a request or an application can grow, with its usual size.
var growing = []struct {
	name          string
	usual, status int
	with          func(n int) ([]any, apptest.Request)
}{
	{"body/json", 1000, 204, func(n int) ([]any, apptest.Request) {
		return at[mvc.Body[[]item]]("/x"), apptest.JSON(listOf(`{"sku":"tea","qty":2}`, n))
	}},
	{"body/json-any", 1000, 204, func(n int) ([]any, apptest.Request) {
		return at[mvc.Body[any]]("/x"), apptest.JSON("{" + numbered(`"k%d":[1,"a"],`, n) + `"":0}`)
	}},
	{"body/json-wrong", 1000, 400, func(n int) ([]any, apptest.Request) {
		return at[mvc.Body[[]item]]("/x"), apptest.JSON(listOf(`{"qty":"x"}`, n))
	}},
	{"body/xml", 300, 204, func(n int) ([]any, apptest.Request) {
		return []any{mvc.Mount("/x", &takesXML[mvc.Body[[]item]]{})}, apptest.XML("<l>" + strings.Repeat("<i><sku>tea</sku><qty>2</qty></i>", n) + "</l>")
	}},
	{"body/xml-attributes", 1000, 204, func(n int) ([]any, apptest.Request) {
		return []any{mvc.Mount("/x", &takesXML[mvc.Body[note]]{})}, apptest.XML("<r" + numbered(` xmlns:p%d="u%[1]d" p%[1]d:a="1"`, n) + "/>")
	}},
	{"body/parts", 100, 204, func(n int) ([]any, apptest.Request) {
		return at[inForm[[]file]]("/x"), apptest.Post(apptest.PartsType, strings.Repeat(apptest.Part("name=v; filename=a", "text"), n)+apptest.LastPart)
	}},
	{"body/near-boundaries", 50_000, 204, func(n int) ([]any, apptest.Request) {
		return at[inForm[file]]("/x"), apptest.Post(apptest.PartsType, apptest.Part("name=v; filename=a", strings.Repeat("\r\n--Bx", n))+apptest.LastPart)
	}},
	{"keys/list", 1000, 204, func(n int) ([]any, apptest.Request) {
		return at[inForm[[]int]]("/x"), apptest.Form(numbered("v=%d&", n))
	}},
	{"keys/unknown", 1000, 204, func(n int) ([]any, apptest.Request) {
		return at[inForm[int]]("/x"), apptest.Query(numbered("k.%d=1&", n))
	}},
	{"keys/strict", 1000, 400, func(n int) ([]any, apptest.Request) {
		return []any{mvc.Mount("/x", &apptest.TakesStrictly[inForm[int]]{})}, apptest.Form(numbered("k%d=1&", n))
	}},
	{"keys/cookies", 1000, 204, func(n int) ([]any, apptest.Request) {
		return at[inCookie[[]int]]("/x"), apptest.Get("/x", header("Cookie", numbered("v=%d; ", n)))
	}},
	{"rows/list", 100, 204, func(n int) ([]any, apptest.Request) {
		return at[basket]("/x"), apptest.Form(numbered("rows[%d].sku=a&rows[%[1]d].qty=1&", n))
	}},
	{"rows/map", 100, 204, func(n int) ([]any, apptest.Request) {
		return at[inForm[map[string]int]]("/x"), apptest.Form(numbered("v[k%d]=1&", n))
	}},
	{"rows/shown-again", 100, 200, func(n int) ([]any, apptest.Request) {
		page := `{{range $i, $_ := .Rows}}{{with field (printf "rows[%d].sku" $i)}}{{.Value}}{{.Errors}}{{end}}{{end}}`
		return []any{&rowPage{}, render.Templates(apptest.Files("rows.html", page))}, apptest.Form(numbered("rows[%d].qty=1&", n))
	}},
	{"path/segments", 1000, 204, func(n int) ([]any, apptest.Request) {
		return []any{&anyPath[string]{}}, apptest.Get(strings.Repeat("/a%20b", n))
	}},
	{"path/mixed", 1000, 204, func(n int) ([]any, apptest.Request) {
		return at[string]("/*-*-{v}.json"), apptest.Get("/" + strings.Repeat("a-", n) + "a.json")
	}},
	{"path/matrix", 1000, 204, func(n int) ([]any, apptest.Request) {
		return []any{&anyPath[inMatrix[[]int]]{}}, apptest.Get(numbered("/a;v=%d", n))
	}},
	{"headers/accept", 100, 200, func(n int) ([]any, apptest.Request) {
		return []any{&offers{}}, apptest.Get("/note", header("Accept", numbered("a/b%d;q=0.5, ", n)+apptest.JSONType))
	}},
	{"headers/language", 100, 200, func(n int) ([]any, apptest.Request) {
		messages := i18n.Messages(apptest.Files("messages.properties", "a=b"), language.English)
		return []any{&offers{}, messages}, apptest.Get("/locale", header("Accept-Language", strings.Repeat("de-CH;q=0.5, ", n)))
	}},
	{"routes/hit", 100, 204, func(n int) ([]any, apptest.Request) {
		return manyRoutes(n), apptest.Get(fmt.Sprintf("/api/r%d/7", n-1))
	}},
	{"routes/wrong-method", 100, 405, func(n int) ([]any, apptest.Request) { return manyRoutes(n), apptest.Get("/api/r7/7").As("PUT") }},
}

// repeater returns a function that serves one request again and again.
func repeater(tb testing.TB, components []any, sent apptest.Request, status int) func() {
	tb.Helper()
	app, r := apptest.New(tb, mvc.Config{}, components...), httptest.NewRequestWithContext(tb.Context(), sent.Method, sent.Target, nil)
	for _, option := range sent.Options {
		option(r)
	}
	text, err := io.ReadAll(r.Body)
	if err != nil {
		tb.Fatal(err)
	}
	return func() {
		w, fresh := httptest.NewRecorder(), *r
		fresh.Body = io.NopCloser(bytes.NewReader(text))
		if app.ServeHTTP(w, &fresh); w.Code != status {
			tb.Fatalf("got %d %.300s, want %d", w.Code, w.Body, status)
		}
	}
}

// BenchmarkGrowth runs each request at its usual size and at ten times that.
func BenchmarkGrowth(b *testing.B) {
	for _, g := range growing {
		for _, times := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/x%d", g.name, times), func(b *testing.B) {
				components, r := g.with(times * g.usual)
				serve := repeater(b, components, r, g.status)
				b.ReportAllocs()
				for b.Loop() {
					serve()
				}
			})
		}
	}
}

func BenchmarkGrowthOfStartUp(b *testing.B) {
	for _, n := range []int{100, 1000} {
		b.Run(fmt.Sprintf("routes/x%d", n/100), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				apptest.New(b, mvc.Config{}, manyRoutes(n)...)
			}
		})
	}
}

// Ten times the size takes a hundred times the memory if its growth is
// quadratic. Slices that grow in steps make it more than ten even if it is not.
func TestMemoryGrowsLinearly(t *testing.T) {
	bulky(t)
	for _, g := range growing {
		spent := func(n int) int {
			components, r := g.with(n)
			serve := repeater(t, components, r, g.status)
			serve() // fills the pools
			return allocated(serve)
		}
		if usual, tenfold := spent(g.usual), spent(10*g.usual); tenfold > 25*usual+512*kib {
			t.Errorf("%s: %d bytes at the usual size, %d at ten times that", g.name, usual, tenfold)
		}
	}
}

// A matcher that is only quadratic takes 10^11 steps for each of these paths,
// and one that backtracks never ends.
func TestNoPatternMakesMatchingBlowUp(t *testing.T) {
	bulky(t)
	const n = 400 * kib
	for pattern, path := range map[string]string{
		"/" + strings.Repeat("*a", 8) + "*b": "/" + strings.Repeat("a", n),
		"/{a}-{b}-{c}-{d}.json":              "/" + strings.Repeat("-", n),
		"/{a:(?:a+)+b}":                      "/" + strings.Repeat("a", n),
		"/{a:(?:a|aa)*}b":                    "/" + strings.Repeat("a", n),
		"/**/a/a/a/{x}/b":                    strings.Repeat("/a", n),
		"/{*rest}/a*/b":                      strings.Repeat("/a;k=v", n),
		"/a/*/b/**":                          strings.Repeat("/%61", n),
	} {
		apptest.Serve(t, mvc.Handle(pattern, nothing)).Get(path).WantStatus(404)
	}

	// At each of 40 levels a literal and a variable both match, which makes 2^40 ways down.
	const depth = 40
	var routes []any
	for level := range depth {
		routes = append(routes, mvc.Handle(strings.Repeat("/*", level)+"/a"+strings.Repeat("/*", depth-level-1)+"/end", nothing))
	}
	c := apptest.Serve(t, routes...)
	c.Get(strings.Repeat("/a", depth) + "/end").WantStatus(204)
	c.Get(strings.Repeat("/a", depth) + "/other").WantStatus(404)
}
