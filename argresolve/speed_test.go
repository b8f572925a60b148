package argresolve_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// drops is a handler that does nothing with its argument.
type drops[T any] struct {
	mvc.RestController

	_ mvc.Route `handler:"Drop"`
}

func (*drops[T]) Drop(T) {}

type (
	searchQuery struct {
		Text  string  `query:"q" validate:"required,max=100"`
		Limit int     `query:"limit" default:"20" validate:"min=1,max=100"`
		Price float64 `query:"price"`
		Exact bool    `query:"exact"`
		Trace string  `header:"X-Trace"`
	}
	optionalQuery struct {
		Page mvc.Optional[int] `query:"page" validate:"min=1"`
		Size *int              `query:"size" validate:"omitempty,max=100"`
	}
	timeQuery struct {
		Since time.Time `query:"since"`
		Until time.Time `query:"until"`
	}
	listQuery struct {
		Tags []string `query:"tag"`
		IDs  []int    `query:"id" split:","`
	}
	contactForm struct {
		Name  string `form:"name" validate:"required,max=50"`
		Email string `form:"email" validate:"required,email"`
		Text  string `form:"text" validate:"max=500"`
		Age   int    `form:"age" validate:"gte=18"`
	}
	rowsForm struct {
		Rows []struct {
			SKU string `form:"sku"`
			Qty int    `form:"qty"`
		} `form:"rows"`
	}
	schemaRowsForm struct {
		Rows []struct {
			SKU string `schema:"sku,required"`
			Qty int    `schema:"qty"`
		} `schema:"rows"`
	}
	orderBody struct {
		ID    string               `json:"id" validate:"uuid4"`
		Due   time.Time            `json:"due" validate:"required"`
		Note  mvc.Optional[string] `json:"note" validate:"max=50"`
		Lines []struct {
			SKU   string  `json:"sku" validate:"required,alphanum"`
			Price float64 `json:"price" validate:"gt=0"`
		} `json:"lines" validate:"min=1,dive"`
	}
)

// bindings are requests that bind, with the allocations that each takes.
var bindings = []struct {
	name, pattern, target, contentType, body string
	controller                               any
	allocations                              float64
}{
	{name: "path", pattern: "/{id}", target: "/42", controller: &drops[int64]{}},
	{name: "query", target: "/?q=desk&price=9.5&exact=true&utm_source=mail", controller: &drops[searchQuery]{}},
	{name: "optional", target: "/?page=2&size=10", controller: &drops[optionalQuery]{}, allocations: 1},
	{name: "times", target: "/?since=2026-03-04&until=2026-03-05T09:30:00Z", controller: &drops[timeQuery]{}},
	{name: "lists", target: "/?tag=a&tag=b&tag=c&id=1,2,3", controller: &drops[listQuery]{}, allocations: 2},
	{ // the body, its text, and the values with escapes
		name: "form", target: "/", controller: &drops[contactForm]{}, allocations: 3, contentType: apptest.FormType,
		body: "name=Ada+L%C3%B6we&email=ada%40example.com&text=Please+call+me+back%2C+thanks.&age=36",
	},
	{ // the body and its text, the path, and the list
		name: "nested", target: "/", controller: &drops[rowsForm]{}, allocations: 5, contentType: apptest.FormType,
		body: rowsText(10),
	},
	{
		name: "nested by a browser", target: "/", controller: &drops[rowsForm]{}, allocations: 7, contentType: apptest.FormType,
		body: strings.NewReplacer("[", "%5B", "]", "%5D").Replace(rowsText(10)),
	},
	{
		name: "nested with schema tags", target: "/", controller: &drops[schemaRowsForm]{}, allocations: 6, contentType: apptest.FormType,
		body: strings.NewReplacer("[", ".", "]", "").Replace(rowsText(10)),
	},
	{ // the body, its strings, and the list
		name: "json", target: "/", controller: &drops[mvc.Body[orderBody]]{}, allocations: 3, contentType: "application/json",
		body: `{"id":"9b2f6c1e-3d4a-4f5b-8c6d-7e8f9a0b1c2d","due":"2026-03-04T09:30:00Z","note":"by Friday","lines":[{"sku":"A1","price":9.5},{"sku":"B2","price":120}]}`,
	},
}

// rowsText returns a form for a rowsForm with n rows.
func rowsText(n int) string {
	rows := make([]string, n)
	for i := range rows {
		rows[i] = fmt.Sprintf("rows[%d].sku=A%[1]d&rows[%[1]d].qty=%[1]d", i)
	}
	return strings.Join(rows, "&")
}

// replay returns a function that serves the request of bindings[i].
func replay(tb testing.TB, i int) func() {
	c := bindings[i]
	app := apptest.New(tb, mvc.Config{}, mvc.Mount("/x"+c.pattern, c.controller))
	text := strings.NewReader(c.body)
	r := httptest.NewRequest(http.MethodPost, strings.TrimSuffix(strings.Replace("/x"+c.target, "/?", "?", 1), "/"), text)
	r.Header = http.Header{"Content-Type": {c.contentType}, "X-Trace": {"7f3a"}}
	body, w := io.NopCloser(text), apptest.NewDiscard()
	return func() {
		text.Reset(c.body)
		r.Body, w.Status = body, 0
		if app.ServeHTTP(w, r); w.Status != http.StatusNoContent {
			tb.Fatalf("%s: status %d", c.name, w.Status)
		}
	}
}

func TestAllocations(t *testing.T) {
	skipUnderRace(t)
	for i, c := range bindings {
		if n := testing.AllocsPerRun(50, replay(t, i)); n > c.allocations {
			t.Errorf("%s: %v allocations, want at most %v", c.name, n, c.allocations)
		}
	}
}

func BenchmarkBind(b *testing.B) {
	for i, c := range bindings {
		b.Run(c.name, func(b *testing.B) {
			serve := replay(b, i)
			b.ReportAllocs()
			for b.Loop() {
				serve()
			}
		})
	}
}

func skipUnderRace(t *testing.T) {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector empties pools at random")
	}
}
