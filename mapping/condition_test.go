package mapping_test

import (
	"io"
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

func typed(contentType string) mvctest.Option { return mvctest.Body(contentType, "x") }

func TestConditions(t *testing.T) {
	none, header := mvctest.Header("X-None", ""), mvctest.Header
	for _, row := range []struct {
		tag, query string
		option     mvctest.Option
		status     int
	}{
		{`params:"a"`, "?a", none, 200},
		{`params:"a"`, "?b=a", none, 400},
		{`params:"!a"`, "", none, 200},
		{`params:"!a"`, "?a=", none, 400},
		{`params:"a=1"`, "?a=1&a=2", none, 200},
		{`params:"a=2"`, "?a=1&a=2", none, 400},
		{`params:"a!=1"`, "", none, 200},
		{`params:"a!=1"`, "?a=1", none, 400},
		{`params:"a a!=1 b"`, "?a=2&b", none, 200},
		{`params:"a b"`, "?a", none, 400},
		{`params:"a=1"`, "", mvctest.Form(url.Values{"a": {"1"}}), 200},

		{`headers:"x-api"`, "", header("X-Api", "1"), 200},
		{`headers:"x-api"`, "", none, 404},
		{`headers:"!X-Api"`, "", header("X-Api", "1"), 404},
		{`headers:"X-Api=2"`, "", header("X-Api", "1"), 404},
		{`headers:"X-Api!=2"`, "", header("X-Api", "1"), 200},
		{`headers:"Host=a.example"`, "", header("Host", "a.example"), 200},
		{`headers:"Host=a.example"`, "", none, 404},
		{`headers:"Content-Type=text/*"`, "", typed("text/csv"), 200},
		{`headers:"Accept=text/csv"`, "", accept("text/html"), 406},

		{`consumes:"text/csv text/plain"`, "", typed("Text/Plain; charset=utf-8"), 200},
		{`consumes:"text/csv"`, "", typed("text/plain"), 415},
		{`consumes:"text/csv"`, "", none, 415},
		{`consumes:"text/csv"`, "", typed("csv"), 415},
		{`consumes:"text/csv"`, "", typed("*/*"), 415},
		{`consumes:"application/octet-stream"`, "", typed(""), 200},
		{`consumes:"application/*+json"`, "", typed("application/ld+json"), 200},
		{`consumes:"text/* !text/html"`, "", typed("text/html"), 415},
		{`consumes:"!text/html"`, "", typed("image/png"), 200},
		{`consumes:"text/csv; v=1"`, "", typed(`text/csv;v="1"`), 200},
		{`consumes:"text/csv; v=1"`, "", typed("text/csv;v=2"), 415},

		{`produces:"text/csv"`, "", none, 200},
		{`produces:"text/csv"`, "", accept("text/html, text/*;q=0.1"), 200},
		{`produces:"text/csv"`, "", accept("text/html"), 406},
		{`produces:"text/csv"`, "", accept("*/*, text/csv;q=0"), 406},
		{`produces:"text/csv"`, "", accept("nonsense"), 406},
		{`produces:"text/csv"`, "", accept("text/html, *; q=.2"), 200},
		{`produces:"image/*"`, "", accept("image/png"), 200},
		{`produces:"!text/html"`, "", accept("text/html"), 406},
		{`produces:"!text/html"`, "", none, 200},
	} {
		t.Run(row.tag, func(t *testing.T) {
			apptest.Serve(t, when("/a", row.tag)).Post("/a"+row.query, row.option).WantStatus(row.status)
		})
	}
}

func TestConditionsRank(t *testing.T) {
	request := []mvctest.Option{typed("text/csv; v=1"), mvctest.Header("H", "1"), accept("text/html, text/plain, text/*, */*;q=0.5")}
	ranked := []string{
		`params:"a b"`, `params:"a=1"`, `params:"a"`, `headers:"H=1"`, `headers:"H"`,
		`consumes:"text/csv;v=1"`, `consumes:"text/csv"`, `consumes:"text/csv;w=1"`, `consumes:"text/*"`, `consumes:"*/*"`,
		`produces:"text/html"`, `produces:"text/plain"`, `produces:"text/csv"`, `produces:"text/xml"`, `name:"none"`, `produces:"image/png"`,
	}
	for i, winner := range ranked {
		var routes []any
		for _, tag := range ranked[i:] {
			routes = append(routes, when("/a", tag))
		}
		apptest.Serve(t, routes...).Post("/a?a=1&b", request...).WantBody(winner)
		slices.Reverse(routes)
		apptest.Serve(t, routes...).Post("/a?a=1&b", request...).WantBody(winner)
	}
}

func TestPatternOutranksConditions(t *testing.T) {
	apptest.Serve(t, when("/{v}", `params:"x"`), route("/a")).Get("/a?x").WantBody("/a")
}

func TestMissesComeInSpringsOrder(t *testing.T) {
	c := apptest.Serve(t,
		when("PATCH /a", `consumes:"text/csv" produces:"text/plain" params:"p=1 !q" headers:"H"`),
		when("PATCH /a", `consumes:"text/csv" produces:"text/plain" params:"r"`),
		when("PATCH /{v}", `consumes:"text/xml" produces:"image/png"`),
	).With(accept("text/html"), typed("image/png"))
	c.Put("/a/b").WantStatus(404).WantHeader("Content-Type", "text/html; charset=utf-8")
	c.Put("/a/b", accept("text/csv")).WantStatus(404).WantHeader("Content-Type", "application/problem+json")
	c.Put("/a").WantStatus(405).WantHeader("Allow", "PATCH, OPTIONS")
	c.Patch("/a").WantStatus(415).WantHeader("Accept", "text/csv, text/xml").WantHeader("Accept-Patch", "text/csv, text/xml")
	c = c.With(typed("text/csv"))
	c.Patch("/a").WantStatus(406).WantHeader("Accept", "text/plain")
	c = c.With(accept("text/plain"))
	c.Patch("/a").WantStatus(400).WantJSONAt("detail", `The request's parameters must satisfy "!q p=1" or "r".`)
	c.Patch("/a?p=1").WantStatus(404)
	c.Patch("/a?p=1", mvctest.Header("H", "1")).WantStatus(200)
}

func TestVaryWhereAcceptChoosesTheRoute(t *testing.T) {
	const csv = `produces:"text/csv"`
	c := apptest.Serve(t, when("GET /a", csv), when("GET /a", `produces:"text/html"`), when("GET /b/new", csv), route("GET /b/{id}"), when("GET /c", csv), route("POST /c"))
	c.Get("/a", accept("text/csv")).WantHeader("Vary", "Accept")
	c.Get("/b/new", accept("text/csv")).WantBody(csv).WantHeader("Vary", "Accept")
	c.Get("/b/new", accept("text/html")).WantBody("GET /b/{id}").WantHeader("Vary", "Accept")
	c.Get("/b/1").WantHeader("Vary", "")
	c.Get("/c").WantHeader("Vary", "")
}

type conditional struct {
	mvc.RestController `params:"v=1" headers:"H" consumes:"application/json" produces:"text/csv"`
	echo
	_ mvc.Route `path:"/inherits" handler:"Echo" params:"w"`
	_ mvc.Post  `path:"/replaces" handler:"Echo" consumes:"text/xml" produces:"text/plain"`
	_ mvc.Post  `path:"/by-header" handler:"Echo" headers:"Content-Type=text/xml"`
}

func TestControllerConditions(t *testing.T) {
	c := apptest.Serve(t, &conditional{}).With(mvctest.Header("H", "1"))
	c.Get("/inherits?v=1&w").WantStatus(200)
	c.Get("/inherits?v=1&w", mvctest.Header("H", "")).WantStatus(404)
	c.Get("/inherits?v=1").WantStatus(400)
	c.Get("/inherits?w").WantStatus(400)
	c.Get("/inherits?v=1&w", accept("text/plain")).WantStatus(406)
	c.Post("/inherits?v=1&w", typed("text/xml")).WantStatus(415)
	c.Post("/replaces?v=1", typed("text/xml"), accept("text/csv")).WantStatus(406)
	for _, target := range []string{"/replaces?v=1", "/by-header?v=1"} {
		c.Post(target, typed("text/xml")).WantStatus(200)
		c.Post(target, typed("application/json")).WantStatus(415)
	}
}

type notes struct {
	mvc.RestController
	_ mvc.Post `path:"/optional" handler:"Optional" consumes:"application/json"`
	_ mvc.Post `path:"/required" handler:"Required" consumes:"application/json"`

	calls int
}

func (n *notes) Optional(mvc.Body[*int])      {}
func (n *notes) Required(mvc.Body[int]) []int { n.calls++; return nil }

func TestOnlyAnOptionalBodyMayBeMissing(t *testing.T) {
	c := apptest.Serve(t, &notes{})
	c.Post("/optional").WantStatus(204)
	c.Post("/optional", typed("text/csv")).WantStatus(415)
	c.Post("/required").WantStatus(415)
}

func TestUnacceptableResultIsRefusedBeforeTheCall(t *testing.T) {
	n := &notes{}
	apptest.Serve(t, n).Post("/required", mvctest.JSON("1"), accept("image/png")).WantStatus(406)
	if n.calls != 0 {
		t.Error("the method ran")
	}
}

var copyBody = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		w.WriteHeader(http.StatusRequestEntityTooLarge)
	}
	_, _ = w.Write(body) //nolint:gosec // a test's own text
})

func TestParamsConditionLeavesTheBodyReadable(t *testing.T) {
	apptest.Serve(t, mvc.Tagged(`params:"a"`, mvc.Handle("/a", copyBody))).Post("/a", mvctest.Form(url.Values{"a": {"1"}})).WantBody("a=1")
}

func TestTaggedSetsTheBodyLimit(t *testing.T) {
	// A mapping that looks at the request must not fix its limit before the route is known.
	peek := mappingFunc(func(x *mvc.Exchange) (*mvc.Match, error) { x.Request(); return nil, nil })
	c := apptest.Client(t, mvc.Config{MaxBodyBytes: 2}, peek, mvc.Handle("/a", copyBody), mvc.Tagged(`maxBody:"4"`, mvc.Handle("/b", copyBody)))
	c.Post("/a", mvctest.Body("text/plain", "123")).WantStatus(413)
	c.Post("/b", mvctest.Body("text/plain", "1234")).WantBody("1234")
	c.Post("/b", mvctest.Body("text/plain", "12345")).WantStatus(413)
}
