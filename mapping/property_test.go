package mapping_test

import (
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/test/apptest"
)

var (
	// Each # becomes a name that the pattern has not used.
	patternSegments = []string{"a", "a", "b", "ab", "1", "{#}", "{#}", "*", "{#:[0-9]+}", "{#:[ab1]*}", "a*", "*b", "b{#}", "?", "a?", "{#}1", "{#}{#}"}
	pathSegments    = []string{"a", "b", "ab", "1", "b1", "zz"}
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) } //nolint:gosec // the same cases on every run

func randomPattern(t *testing.T, r *rand.Rand) *pattern.Pattern {
	t.Helper()
	var text string
	for range r.IntN(4) {
		text += "/" + patternSegments[r.IntN(len(patternSegments))]
	}
	switch r.IntN(12) {
	case 0, 1:
		text += "/**"
	case 2:
		text += "/{*#}"
	case 3:
		text = "/**" + text
	case 4:
		text = "/{*#}" + text + "/"
	case 5:
		text += "/"
	}
	for name := 'a'; strings.Contains(text, "#"); name++ {
		text = strings.Replace(text, "#", string(name), 1)
	}
	p, err := pattern.Parse(text)
	if err != nil {
		t.Fatal(text, err)
	}
	return p
}

// allPaths returns the paths of up to depth segments, each also with a trailing slash.
func allPaths(t *testing.T, prefix string, depth int) []*pattern.Path {
	t.Helper()
	paths := []*pattern.Path{parsePath(t, prefix+"/")}
	for _, segment := range pathSegments {
		if depth > 0 {
			paths = append(paths, parsePath(t, prefix+"/"+segment))
			paths = append(paths, allPaths(t, prefix+"/"+segment, depth-1)...)
		}
	}
	return paths
}

func TestIndexAgreesWithBruteForce(t *testing.T) {
	r, paths := seeded(), allPaths(t, "", 3)
	for range 40 {
		var patterns []*pattern.Pattern
		var routes []any
		for range 1 + r.IntN(40) {
			p := randomPattern(t, r)
			if !slices.ContainsFunc(patterns, func(q *pattern.Pattern) bool { return q.Canonical() == p.Canonical() }) {
				patterns, routes = append(patterns, p), append(routes, route(p.String()))
			}
		}
		c := apptest.Serve(t, routes...)
		for _, path := range paths {
			var best *pattern.Pattern
			for _, p := range patterns {
				if p.Matches(path) && (best == nil || pattern.Compare(p, best) < 0) {
					best = p
				}
			}
			if res := c.Get(path.String()); best == nil {
				res.WantStatus(404)
			} else if res.Body != best.String() {
				t.Fatalf("%s went to %s and not to %s, among %v", path, res.Body, best, patterns)
			}
		}
	}
}

// Scopes are settled at start-up by these two, so a lie would drop a guard.
func TestCoversAndOverlapsNeverLie(t *testing.T) {
	r, paths := seeded(), allPaths(t, "", 4)
	patterns, matched := make([]*pattern.Pattern, 200), make([][]bool, 200)
	for i := range patterns {
		patterns[i] = randomPattern(t, r)
		for _, path := range paths {
			matched[i] = append(matched[i], patterns[i].Matches(path))
		}
	}
	var covering, apart int
	for i, p := range patterns {
		for j, q := range patterns {
			covers, overlaps, same := p.Covers(q), p.Overlaps(q), p.Canonical() == q.Canonical()
			for k, inQ := range matched[j] {
				if inP := matched[i][k]; inQ && (!inP && (covers || same) || inP && !overlaps) {
					t.Fatalf("%s and %s: covers %t, overlaps %t, same shape %t, but for %s", p, q, covers, overlaps, same, paths[k])
				}
			}
			if covers {
				covering++
			} else if !overlaps {
				apart++
			}
		}
	}
	if covering < 1000 || apart < 1000 {
		t.Errorf("only %d pairs cover and %d are apart, so the results are too cautious to be of use", covering, apart)
	}
}

func TestManyLiteralSiblings(t *testing.T) {
	routes := []any{mvc.Handle("/{other}", say("other"))}
	for letter := 'a'; letter <= 'y'; letter++ {
		routes = append(routes, route("/"+string(letter)))
	}
	c := apptest.Serve(t, routes...)
	for letter := 'a'; letter <= 'y'; letter++ {
		c.Get("/" + string(letter)).WantBody("/" + string(letter))
	}
	c.Get("/z").WantBody("other")
}

func parsePath(t *testing.T, text string) *pattern.Path {
	t.Helper()
	path := new(pattern.Path)
	if err := path.Parse(&url.URL{Path: text}); err != nil {
		t.Fatal(text, err)
	}
	return path
}
