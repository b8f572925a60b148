package mapping_test

import (
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/shareddata"
	"github.com/mvc/mvc/mvctest"
)

// springCases are inputs and results of Spring Framework's PathPattern.
type springCases struct {
	Matches []struct {
		Pattern, Path string
		Match         bool
		Vars          map[string]string
		Matrix        map[string]map[string][]string
	}
	Specificity []struct{ A, B, Winner string }
	Invalid     []struct{ Pattern, Reason string }
	Combine     []struct{ Class, Method, Result string }
}

func spring(t *testing.T) (cases springCases) {
	t.Helper()
	name := shareddata.Glob(t, "spring/path-patterns.json")[0]
	data, err := os.ReadFile(name) //nolint:gosec // the test's own data
	if err := errors.Join(err, json.Unmarshal(data, &cases)); err != nil {
		t.Fatal(err)
	}
	if len(cases.Matches)*len(cases.Specificity)*len(cases.Invalid)*len(cases.Combine) == 0 {
		t.Fatalf("%s lacks a list", name)
	}
	return cases
}

// variables responds with the values of the named path variables.
type variables struct {
	mvc.RestController
	_ mvc.Get `handler:"Values"`

	names []string
}

func (v *variables) Values(r *http.Request) map[string]string {
	values := map[string]string{}
	for _, name := range v.names {
		values[name] = r.PathValue(name)
	}
	return values
}

func (v *variables) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	_ = json.NewEncoder(w).Encode(v.Values(r))
}

// refused reports whether text has an empty inner segment or a dot segment.
func refused(text string) bool {
	segments := strings.Split(text, "/")
	return strings.Contains(text, "//") || slices.Contains(segments, ".") || slices.Contains(segments, "..")
}

func TestSpringMatches(t *testing.T) {
	for _, row := range spring(t).Matches {
		t.Run(row.Pattern+" "+row.Path, func(t *testing.T) {
			v := &variables{names: slices.Collect(maps.Keys(row.Vars))}
			component := mvc.Handle(row.Pattern, v)
			if upper := strings.ToUpper(row.Path); strings.Contains(upper, `\`) || strings.Contains(upper, "%2F") || strings.Contains(upper, "%5C") {
				apptest.Serve(t, component).Get(row.Path).WantStatus(404)
				component = mvc.Mount(row.Pattern, v)
			}
			if refused(row.Pattern) {
				if _, err := mvc.New(mvc.Config{}, component); err == nil || !strings.Contains(err.Error(), "refused before routing") {
					t.Errorf("New returned %v", err)
				}
				return
			}
			// A path is sent as it is, but for characters that a request line cannot hold.
			res := apptest.Serve(t, component).Get(strings.NewReplacer(" ", "%20", "\n", "%0A", "?", "%3F").Replace(row.Path))
			switch {
			case refused(row.Path):
				res.WantStatus(400)
			case row.Match:
				res.WantStatus(200).WantJSON(row.Vars)
			default:
				res.WantStatus(404)
			}
		})
	}
}

type matrixValues struct {
	A    []string `matrix:"a"    json:"a,omitempty"`
	C    []string `matrix:"c"    json:"c,omitempty"`
	F    []string `matrix:"f"    json:"f,omitempty"`
	Two  []string `matrix:"two"  json:"two,omitempty"`
	Four []string `matrix:"four" json:"four,omitempty"`
}

type matrices struct {
	mvc.RestController
	_ mvc.Get `path:"/abc/{var}" handler:"Echo"`
	_ mvc.Get `path:"/abc/{var1}_{var2}" handler:"Echo"`
	_ mvc.Get `path:"/{*var}" handler:"Echo"`
}

func (*matrices) Echo(x *mvc.Exchange, m matrixValues) map[string]any {
	return map[string]any{x.Pattern(): m}
}

func TestSpringMatrixParameters(t *testing.T) {
	c := apptest.Serve(t, &matrices{})
	for _, row := range spring(t).Matches {
		for _, values := range row.Matrix {
			c.Get(row.Path).WantStatus(200).WantJSON(map[string]any{row.Pattern: values})
		}
	}
}

func TestSpringSpecificity(t *testing.T) {
	// A path that a matches, and b too wherever one path can match both.
	paths := strings.NewReplacer("{hotel}", "h", "{booking}", "b", "{customer}", "c", "{foo}", "f", "*", "x")
	for _, row := range spring(t).Specificity {
		if row.Winner != "a" {
			t.Fatalf("%v: the test knows only rows that a wins", row)
		}
		for _, c := range []*mvctest.Client{apptest.Serve(t, route(row.A), route(row.B)), apptest.Serve(t, route(row.B), route(row.A))} {
			c.Get(paths.Replace(row.A)).WantBody(row.A)
		}
	}
}

func TestSpringInvalidPatterns(t *testing.T) {
	for _, row := range spring(t).Invalid {
		if _, err := mvc.New(mvc.Config{}, route(row.Pattern)); err == nil || !strings.Contains(err.Error(), ": pattern ") {
			t.Errorf("%s (%s): New returned %v", row.Pattern, row.Reason, err)
		}
	}
}

// A struct tag cannot be made at run time for a type with methods, so these rows
// go to the function that joins the tags. TestControllerPaths shows it in use.
func TestSpringCombinations(t *testing.T) {
	for _, row := range spring(t).Combine {
		if got, err := pattern.Join(row.Class, row.Method); got != row.Result || err != nil {
			t.Errorf("%q and %q give %q, %v; want %q", row.Class, row.Method, got, err, row.Result)
		}
	}
}
