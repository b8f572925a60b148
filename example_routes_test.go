package mvc_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/mvc/mvc"
)

// visitor returns a function that sends a request, such as "GET /a", to the
// application and prints the response. Headers follow as "Name: value".
func visitor(app *mvc.App, err error) func(request string, headers ...string) http.Header {
	if err != nil {
		log.Fatal(err)
	}
	return func(request string, headers ...string) http.Header {
		method, target, _ := strings.Cut(request, " ")
		w, r := httptest.NewRecorder(), httptest.NewRequest(method, target, nil)
		for _, header := range headers {
			name, value, _ := strings.Cut(header, ": ")
			r.Header.Set(name, value)
		}
		app.ServeHTTP(w, r)
		if w.Code >= http.StatusBadRequest {
			w.Body.Reset()
		}
		fmt.Println(strings.TrimSpace(fmt.Sprintln(request, "->", w.Code, w.Body)))
		return w.Header()
	}
}

type Atlas struct {
	mvc.RestController `path:"/maps"`

	_ mvc.Get `path:"/**" handler:"Rest"`
	_ mvc.Get `path:"/{name}" handler:"ByName"`
	_ mvc.Get `path:"/{id:[0-9]+}" handler:"ByID" name:"map"`
	_ mvc.Get `path:"/{name}.png" handler:"Image"`
	_ mvc.Get `path:"/latest" handler:"Latest"`
}

func (*Atlas) Rest() string                           { return "anything else" }
func (*Atlas) ByName(name string) string              { return "the map of " + name }
func (*Atlas) ByID(id int) string                     { return fmt.Sprint("map number ", id) }
func (*Atlas) Image(name string) string               { return "an image of " + name }
func (*Atlas) Latest(x *mvc.Exchange) (string, error) { return x.URL("map", 42, "zoom", 3) }

// The most specific pattern wins, whatever the order of the fields.
func Example_routePrecedence() {
	visit := visitor(mvc.New(mvc.Config{}, &Atlas{}))
	visit("GET /maps/peru.png")
	visit("GET /maps/7")
	visit("GET /maps/peru")
	visit("GET /maps/peru/lima")
	// Output:
	// GET /maps/peru.png -> 200 an image of peru
	// GET /maps/7 -> 200 map number 7
	// GET /maps/peru -> 200 the map of peru
	// GET /maps/peru/lima -> 200 anything else
}

// Atlas.Latest builds the URL of the route named "map".
func ExampleExchange_routeURL() {
	visitor(mvc.New(mvc.Config{}, &Atlas{}))("GET /maps/latest")
	// Output: GET /maps/latest -> 200 /maps/42?zoom=3
}

// A URL stays under the prefix that the request came by.
func ExampleMount() {
	atlas := &Atlas{}
	visit := visitor(mvc.New(mvc.Config{}, mvc.Mount("/v1", atlas), mvc.Mount("/v2", atlas)))
	visit("GET /v1/maps/7")
	visit("GET /v2/maps/latest")
	visit("GET /maps/7")
	// Output:
	// GET /v1/maps/7 -> 200 map number 7
	// GET /v2/maps/latest -> 200 /v2/maps/42?zoom=3
	// GET /maps/7 -> 404
}

type Tides struct {
	mvc.RestController `path:"/tides"`

	_ mvc.Get   `handler:"Today"`
	_ mvc.Get   `handler:"Week" params:"range=week"`
	_ mvc.Get   `handler:"Table" produces:"text/csv"`
	_ mvc.Route `handler:"Purge" method:"PURGE" headers:"X-Cache"`
}

func (*Tides) Today() string { return "high at noon" }
func (*Tides) Week() string  { return "high every day" }
func (*Tides) Table() string { return "12:00,high" }
func (*Tides) Purge()        {}

// Conditions choose among routes that share a pattern.
func Example_routeConditions() {
	visit := visitor(mvc.New(mvc.Config{}, &Tides{}))
	visit("GET /tides")
	visit("GET /tides?range=week")
	visit("GET /tides", "Accept: text/csv")
	visit("PURGE /tides", "X-Cache: all")
	// Output:
	// GET /tides -> 200 high at noon
	// GET /tides?range=week -> 200 high every day
	// GET /tides -> 200 12:00,high
	// PURGE /tides -> 204
}

func Example_impliedMethods() {
	visit := visitor(mvc.New(mvc.Config{}, &Tides{}))
	fmt.Println(visit("OPTIONS /tides").Get("Allow"))
	fmt.Println(visit("POST /tides").Get("Allow"))
	// Output:
	// OPTIONS /tides -> 200
	// GET, HEAD, PURGE, OPTIONS
	// POST /tides -> 405
	// GET, HEAD, PURGE, OPTIONS
}

var showMatch = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintf(w, "pattern %q, file %q", r.Pattern, r.PathValue("file")) //nolint:gosec // plain text
})

// A plain handler takes its place among the controllers' routes.
func ExampleHandle() {
	visit := visitor(mvc.New(mvc.Config{}, &Atlas{}, mvc.Handle("GET /maps/tiles/{*file}", showMatch)))
	visit("GET /maps/tiles/3/1.png")
	visit("GET /maps/tiles")
	// Output:
	// GET /maps/tiles/3/1.png -> 200 pattern "/maps/tiles/{*file}", file "/3/1.png"
	// GET /maps/tiles -> 200 the map of tiles
}

func ExampleTagged() {
	visit := visitor(mvc.New(mvc.Config{}, mvc.Tagged(`params:"version"`, mvc.Handle("GET /{file}", showMatch))))
	visit("GET /app.js?version=2")
	visit("GET /app.js")
	// Output:
	// GET /app.js?version=2 -> 200 pattern "/{file}", file "app.js"
	// GET /app.js -> 400
}

func ExampleConfig_defaultHandler() {
	old := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "the old site") })
	visit := visitor(mvc.New(mvc.Config{DefaultHandler: old}, &Tides{}))
	visit("GET /about")
	visit("POST /tides")
	// Output:
	// GET /about -> 200 the old site
	// POST /tides -> 405
}

func ExampleConfig_trustedOrigins() {
	visit := visitor(mvc.New(mvc.Config{TrustedOrigins: []string{"https://app.example"}}, &Tides{}))
	visit("PURGE /tides", "X-Cache: all", "Origin: https://app.example")
	visit("PURGE /tides", "X-Cache: all", "Origin: https://other.example")
	// Output:
	// PURGE /tides -> 204
	// PURGE /tides -> 403
}
