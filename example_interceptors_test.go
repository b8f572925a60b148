package mvc_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/mvc/mvc"
)

func ExampleFilter() {
	accessLog := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r)
			fmt.Printf("served by %q\n", r.Pattern)
		})
	}
	visit := visitor(mvc.New(mvc.Config{}, accessLog, &Atlas{}))
	visit("GET /maps/peru")
	visit("GET /nowhere")
	// Output:
	// served by "/maps/{name}"
	// GET /maps/peru -> 200 the map of peru
	// served by ""
	// GET /nowhere -> 404
}

type Narrator struct {
	Name string
	Rank int
}

func (n Narrator) Order() int { return n.Rank }

func (n Narrator) PreHandle(x *mvc.Exchange) (bool, error) {
	fmt.Println(n.Name, "is before", x.HandlerMethod().Name())
	return true, nil
}

func (n Narrator) PostHandle(_ *mvc.Exchange, result *mvc.Result) error {
	result.Body = fmt.Sprintf("%s(%v)", n.Name, result.Body)
	return nil
}

func (n Narrator) AfterCompletion(_ *mvc.Exchange, err error) {
	fmt.Println(n.Name, "is done:", err)
}

// Interceptors nest by their order. PostHandle runs before a byte is written,
// so it can still change the response.
func ExampleInterceptor() {
	visitor(mvc.New(mvc.Config{}, &Tides{}, Narrator{"inner", 2}, Narrator{"outer", 1}))("GET /tides")
	// Output:
	// outer is before Tides.Today
	// inner is before Tides.Today
	// inner is done: <nil>
	// outer is done: <nil>
	// GET /tides -> 200 outer(inner(high at noon))
}

type Turnstile struct {
	mvc.Interceptor `paths:"/maps/**" exclude:"/maps/*.png"`
}

func (Turnstile) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().Header.Get("Ticket") != "", nil
}

func ExampleInterceptor_scope() {
	visit := visitor(mvc.New(mvc.Config{}, &Atlas{}, Turnstile{}))
	visit("GET /maps/peru")
	visit("GET /maps/peru", "Ticket: 1")
	visit("GET /maps/peru.png")
	// Output:
	// GET /maps/peru -> 403
	// GET /maps/peru -> 200 the map of peru
	// GET /maps/peru.png -> 200 an image of peru
}

type Lighthouse struct {
	mvc.RestController

	_ mvc.Get  `path:"/lamp" handler:"Look"`
	_ mvc.Post `path:"/lamp" handler:"Switch" rank:"keeper"`
}

func (*Lighthouse) Look() string { return "lit" }
func (*Lighthouse) Switch()      {}

type RankCheck struct {
	mvc.Interceptor `tag:"rank"`
}

func (RankCheck) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().Header.Get("Rank") == x.Tag("rank"), nil
}

// A tag of one's own needs a component that claims it, so an application whose
// guard was forgotten does not start.
func ExampleInterceptor_claims() {
	_, err := mvc.New(mvc.Config{}, &Lighthouse{})
	fmt.Println(regexp.MustCompile(`:\d+`).ReplaceAllString(err.Error(), ""))

	visit := visitor(mvc.New(mvc.Config{}, &Lighthouse{}, RankCheck{}))
	visit("GET /lamp")
	visit("POST /lamp")
	visit("POST /lamp", "Rank: keeper")
	// Output:
	// mvc: Lighthouse.Switch (example_interceptors_test.go): nothing reads the tag rank: mvc has no such tag and no component claims it; register a component that embeds mvc.Interceptor `tag:"rank"`, or remove the tag
	// GET /lamp -> 200 lit
	// POST /lamp -> 403
	// POST /lamp -> 204
}

// Signal is a kind of handler that mvc does not know.
type Signal func() string

// SignalMapping finds a Signal by a header.
type SignalMapping map[string]Signal

func (m SignalMapping) Match(x *mvc.Exchange) (*mvc.Match, error) {
	name := strings.ToLower(x.Request().Header.Get("Signal"))
	if signal, ok := m[name]; ok {
		return &mvc.Match{Handler: signal, Pattern: "signal " + name}, nil
	}
	return nil, nil
}

// SignalAdapter calls a Signal.
type SignalAdapter struct{}

func (SignalAdapter) Supports(handler any) bool {
	_, ok := handler.(Signal)
	return ok
}

func (SignalAdapter) Handle(_ *mvc.Exchange, handler any) (*mvc.Result, error) {
	return &mvc.Result{Body: handler.(Signal)()}, nil
}

// A mapping of one's own is asked before the routes. An adapter calls what it finds.
func ExampleHandlerMapping() {
	signals := SignalMapping{"ping": func() string { return "pong" }}
	visit := visitor(mvc.New(mvc.Config{}, &Tides{}, signals, SignalAdapter{}))
	visit("GET /tides", "Signal: ping")
	visit("GET /tides")
	// Output:
	// GET /tides -> 200 pong
	// GET /tides -> 200 high at noon
}
