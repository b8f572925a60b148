package describe_test

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/test/apptest"
)

type (
	sender string
	memo   struct{ Text string }
	paging struct {
		Limit int `query:"limit" validate:"min=0"`
	}
)

type memos struct {
	mvc.RestController `path:"/notes"`

	_ mvc.Put              `path:"/{id}" handler:"Put"`
	_ mvc.ExceptionHandler `handler:"Any"`
}

func (*memos) Put(context.Context, sender, int, paging, mvc.Body[memo]) (memo, error) {
	return memo{}, nil
}

func (*memos) Any(error) string { return "" }

type near struct {
	mvc.RestControllerAdvice `paths:"/notes/1"`

	_ mvc.ExceptionHandler `handler:"Path"`
}

func (*near) Path(*fs.PathError) string                              { return "" }
func (*near) AfterCompletion(*mvc.Exchange, error)                   {}
func (*near) Supports(*mvc.HandlerMethod) bool                       { return true }
func (*near) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) { return body, nil }

type far struct {
	mvc.RestControllerAdvice `paths:"/other/**"`

	_ mvc.ExceptionHandler `handler:"Any"`
}

func (*far) Any(error) string                     { return "" }
func (*far) AfterCompletion(*mvc.Exchange, error) {}

func TestOutlineOfARoute(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &memos{}, &near{}, &far{},
		mvc.Arg(func(*mvc.Exchange) (sender, error) { return "", nil }))
	o := describe.Of(app)
	r := o.Routes[0]
	m := r.Compiled

	var sources []plan.Source
	for _, a := range m.Arguments {
		sources = append(sources, a.Source)
	}
	if want := []plan.Source{plan.FromRequest, plan.FromResolver, plan.FromPath, plan.FromFields, plan.FromBody}; !slices.Equal(sources, want) {
		t.Fatalf("sources = %v, want %v", sources, want)
	}
	if field := m.Arguments[3].Plan.Fields[0]; m.Arguments[2].Variable != "id" || field.In != "query" || field.Name != "limit" {
		t.Errorf("variable = %q and field = %+v, want id and the query's limit", m.Arguments[2].Variable, field)
	}
	if got := m.Result; got.Kind != plan.BodyResult || !got.ReturnsError || got.Body.Name() != "memo" || got.Formats[0].Encoding != plan.AsJSON {
		t.Errorf("result = %+v, want a memo as JSON, or an error", got)
	}

	var catches []string
	for _, d := range o.ExceptionHandlers(r) {
		catches = append(catches, fmt.Sprint(d.Site.Name, " ", d.Scope != nil))
	}
	if want := []string{"near.Path true", "memos.Any false"}; !slices.Equal(catches, want) {
		t.Errorf("exception handlers = %q, want %q", catches, want)
	}
	interceptors := describe.Interceptors(r)
	if len(interceptors) != 1 || len(m.ResponseAdvice) != 1 {
		t.Fatalf("interceptors = %v and advice = %v, want one of each", interceptors, m.ResponseAdvice)
	}
	if site := describe.SiteOf(interceptors[0].Value, "PreHandle", "AfterCompletion").String(); !strings.HasPrefix(site, "near.AfterCompletion (outline_test.go:") {
		t.Errorf("site = %q", site)
	}
}
