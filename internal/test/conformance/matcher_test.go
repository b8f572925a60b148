package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// piece is a segment of a pattern, in which # stands for a variable's name. It
// comes with what the manual says that it matches and how it ranks, the lower
// the better, so that this test shares no code with the router.
type piece struct {
	text, expr string
	rank       int
}

var pieces = []piece{
	{"a", "a", 0}, {"a", "a", 0}, {"b", "b", 0}, {"a b", "a b", 0}, {"é", "é", 0},
	{"{#}.js", `([^/]*)\.js`, 1}, {"a?b", "a[^/]b", 2}, {"a{#}", "a([^/]*)", 3}, {"*b", "[^/]*b", 3},
	{"{#:[0-9]+}", "([0-9]+)", 4}, {"{#:[ab1]+}", "([ab1]+)", 4}, {"{#}", "([^/]+)", 5}, {"{#}", "([^/]+)", 5}, {"*", "[^/]+", 6},
}

var segments = []string{"a", "a", "b", "ab", "a b", "aéb", "é", "1", "a.js", "a.js.js", "%41"}

// slowRoute is a route as one regular expression over the whole path.
type slowRoute struct {
	method, pattern string
	re              *regexp.Regexp
	names           []string
	ranks           []int
}

func randomRoute(r *rand.Rand) slowRoute {
	route, expr := slowRoute{method: []string{"GET", "GET", "PUT"}[r.IntN(3)]}, ""
	add := func(text string) {
		if strings.Contains(text, "#") {
			route.names = append(route.names, fmt.Sprint("v", len(route.names)))
			text = strings.Replace(text, "#", route.names[len(route.names)-1], 1)
		}
		route.pattern += "/" + text
	}
	tier := max(0, r.IntN(8)-5) // a catch-all: 0 for none, 1 at the end, 2 at the start
	if route.ranks = []int{tier}; tier == 2 {
		add("{*#}")
		expr = "((?:/[^/]+)*)"
	}
	for range 1 + r.IntN(3) {
		p := pieces[r.IntN(len(pieces))]
		add(p.text)
		expr, route.ranks = expr+"/"+p.expr, append(route.ranks, p.rank)
	}
	if tier == 1 {
		add("{*#}")
		expr += "((?:/[^/]+)*)"
	}
	route.ranks = append(route.ranks, 7) // so the longer of two that tie wins
	route.re = regexp.MustCompile("^" + expr + "$")
	return route
}

func (s slowRoute) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	values := []string{}
	for _, name := range s.names {
		values = append(values, r.PathValue(name))
	}
	fmt.Fprintf(w, "200 %s %q", s.pattern, values) //nolint:gosec // no browser reads it
}

func slowMatch(routes []slowRoute, method, path string) string {
	var best *slowRoute
	miss := "404"
	for i, route := range routes {
		if !route.re.MatchString(path) {
			continue
		}
		if miss = "405"; route.method == method && (best == nil || slices.Compare(route.ranks, best.ranks) < 0) {
			best = &routes[i]
		}
	}
	if best == nil {
		return miss
	}
	return fmt.Sprintf("200 %s %q", best.pattern, best.re.FindStringSubmatch(path)[1:])
}

func TestRoutingAgreesWithTryingEveryRoute(t *testing.T) {
	bulky(t)
	r := rand.New(rand.NewPCG(3, 4)) //nolint:gosec // the cases must repeat
	outcomes := map[string]int{}
	for range 60 {
		var routes []slowRoute
		var components []any
		for range 1 + r.IntN(60) {
			route := randomRoute(r)
			if !slices.ContainsFunc(routes, func(o slowRoute) bool { return o.method == route.method && o.pattern == route.pattern }) {
				routes, components = append(routes, route), append(components, mvc.Handle(route.method+" "+route.pattern, route))
			}
		}
		c := apptest.Serve(t, components...)
		for range 150 {
			method, path, sent := []string{"GET", "PUT"}[r.IntN(2)], "", ""
			for range 1 + r.IntN(4) {
				segment := segments[r.IntN(len(segments))]
				path, sent = path+"/"+segment, sent+"/"+url.PathEscape(segment)+[]string{"", "", "", ";k=v"}[r.IntN(4)]
			}
			res := c.Do(method, sent)
			got := fmt.Sprint(res.Status)
			if outcomes[got]++; res.Status == 200 {
				got = res.Body
			}
			if want := slowMatch(routes, method, path); got != want {
				t.Fatalf("%s %s: got %s, want %s", method, sent, got, want)
			}
		}
	}
	if min(outcomes["200"], outcomes["404"], outcomes["405"]) < 500 {
		t.Errorf("the generator is lopsided: %v", outcomes)
	}
}
