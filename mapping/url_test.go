package mapping_test

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type linked struct {
	mvc.RestController
	echo
	_ mvc.Get `path:"/u/{v}" handler:"Echo" name:"user"`
	_ mvc.Get `path:"/link" handler:"Link"`
}

func (*linked) Link(x *mvc.Exchange) (string, error) { return x.URL("user", 7) }

func TestURL(t *testing.T) {
	seven := 7
	for _, row := range []struct {
		name string
		args []any
		want string
	}{
		{"user", []any{&seven}, "/u/7"},
		{"user", []any{"a/b c;?#%"}, "/u/a%2Fb%20c%3B%3F%23%25"},
		{"user", []any{netip.MustParseAddr("10.0.0.1")}, "/u/10.0.0.1"},
		{"user", []any{time.Minute, "q", "a&b", "q", true}, "/u/1m0s?q=a%26b&q=true"},
		{"user", []any{1, "z", 1, "a b", "", "z", 0, "", "é"}, "/u/1?=%C3%A9&a+b=&z=1&z=0"},
		{"user", []any{1, url.Values{"p": {"2"}}}, "/u/1?p=2"},
		{"file", []any{"/a b/c"}, "/files/a%20b/c"},
		{"file", []any{"a/"}, "/files/a/"},
		{"file", []any{""}, "/files"},
		{"doc", []any{"v1.2", "txt"}, "/d%20c/v1.2.txt"},

		{"usr", nil, `mvc: no route is named "usr"; did you mean "user"?`},
		{"user", nil, `mvc: URL of route "user": /u/{v} needs a value for "v"`},
		{"user", []any{""}, `mvc: URL of route "user": the values do not fit /u/{v}`},
		{"user", []any{".."}, `mvc: URL of route "user": the path has a "." or ".." segment`},
		{"user", []any{(*int)(nil)}, `mvc: URL of route "user": a value is nil`},
		{"user", []any{[]int{1}}, `mvc: URL of route "user": a []int has no form as text; pass a string, a number or a type with MarshalText`},
		{"user", []any{1, "q"}, `mvc: URL of route "user": the values after the path's must be pairs of key and value, or one url.Values, and then at most one struct with query tags`},
		{"file", []any{"//other.example"}, `mvc: URL of route "file": the path has an empty segment`},
		{"doc", []any{"a", "tar.gz"}, `mvc: URL of route "doc": the value of "name" cannot be told from its neighbours in /d c/{name}.{ext}`},
		{"doc", []any{"a/b", "c"}, `mvc: URL of route "doc": a value has a slash or a backslash, which mvc.Handle does not match`},
		{"star", nil, `mvc: URL of route "star": /s/* has a wildcard without a name`},
	} {
		build := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			link, err := mvc.ExchangeOf(r).URL(row.name, row.args...)
			if err != nil {
				link = err.Error()
			}
			fmt.Fprint(w, link) //nolint:gosec // a test's own text
		})
		apptest.Serve(t, &linked{}, when("/files/{*rest}", `name:"file"`), when("/d c/{name}.{ext}", `name:"doc"`), when("/s/*", `name:"star"`), mvc.Handle("/", build)).
			Get("/").WantBody(row.want)
	}
}

func TestURLStaysUnderItsMount(t *testing.T) {
	one := &linked{}
	c := apptest.Serve(t, mvc.Mount("/v1", one), mvc.Mount("/v2", one))
	c.Get("/v1/link").WantBody("/v1/u/7")
	c.Get("/v2/link").WantBody("/v2/u/7")
}

// grade is read by a mvc.Convert, and size by its own method.
type (
	grade int
	size  int
)

func (g grade) String() string { return strings.Repeat("*", int(g)) }

func (s *size) MarshalText() ([]byte, error) { return []byte(strings.Repeat("x", int(*s))), nil }

func (s *size) UnmarshalText(text []byte) error {
	*s = size(strings.Count(string(text), "x"))
	return nil
}

// masked hides itself from fmt, as a token might.
type masked string

func (masked) String() string { return "(hidden)" }

// selfLinked links to its value, and returns whether that is what came back.
type selfLinked[T comparable] struct {
	mvc.RestController

	_ mvc.Get `path:"/link" handler:"Link"`
	_ mvc.Get `path:"/v/{v}" handler:"Same" name:"value"`

	value T
}

func (c *selfLinked[T]) Link(x *mvc.Exchange) (string, error) {
	return x.URL("value", c.value, "q", &c.value)
}

func (c *selfLinked[T]) Same(v T, in struct {
	Q T `query:"q"`
}) bool {
	return v == c.value && in.Q == c.value
}

func TestBindingReadsAURLBack(t *testing.T) {
	grades := mvc.Convert(func(text string) (grade, error) { return grade(strings.Count(text, "*")), nil })
	for want, controller := range map[string]any{
		"/v/3?q=3":           &selfLinked[time.Month]{value: time.March},
		"/v/abc?q=abc":       &selfLinked[masked]{value: "abc"},
		"/v/%2A%2A?q=%2A%2A": &selfLinked[grade]{value: 2},
		"/v/xxx?q=xxx":       &selfLinked[size]{value: 3},
		"/v/1m0s?q=1m0s":     &selfLinked[time.Duration]{value: time.Minute},
		"/v/0.1?q=0.1":       &selfLinked[float32]{value: 0.1},
		"/v/255?q=255":       &selfLinked[uint8]{value: 255},
	} {
		c := apptest.Serve(t, controller, grades)
		c.Get(c.Get("/link").WantBody(want).Body).WantBody("true")
	}
}
