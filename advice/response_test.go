package advice_test

import (
	"io"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type outOfStock struct{}

func (outOfStock) Error() string { return "out of stock" }

type shop struct {
	mvc.RestController

	_ mvc.Get              `path:"/{kind}" handler:"Show"`
	_ mvc.Get              `path:"/plain" handler:"Plain"`
	_ mvc.ExceptionHandler `handler:"Sorry" status:"409"`
}

func (*shop) Plain() string           { return "plain" }
func (*shop) Sorry(outOfStock) string { return "sorry" }

func (*shop) Show(kind string) (any, error) {
	if kind == "sold" {
		return nil, outOfStock{}
	}
	return map[string]any{
		"text": "a", "entity": mvc.Entity[int]{Status: 202, Body: 1}, "bytes": []byte("b"), "reader": io.Reader(strings.NewReader("r")),
		"problem": mvc.Problem{Status: 410}, "empty": mvc.Entity[int]{Status: 204}, "redirect": mvc.Redirect("/"),
	}[kind], nil
}

// rewriting advises every method but Plain.
type rewriting struct {
	order   int
	rewrite func(any) (any, error)
	asked   int
}

func (a *rewriting) Order() int { return a.order }

func (a *rewriting) Supports(m *mvc.HandlerMethod) bool {
	a.asked++
	return m.Name() != "shop.Plain"
}

func (a *rewriting) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) { return a.rewrite(body) }

func wrapping(key string, order int) *rewriting {
	return &rewriting{order: order, rewrite: func(body any) (any, error) { return map[string]any{key: body}, nil }}
}

func shopWith(t *testing.T, advice ...any) *mvctest.Client {
	t.Helper()
	return apptest.Serve(t, append(advice, &shop{})...)
}

func TestResponseAdviceSeesBodiesOnly(t *testing.T) {
	advice := wrapping("data", 0)
	c := shopWith(t, advice)
	c.Get("/text").WantHeader("Content-Type", "application/json").WantBody(`{"data":"a"}`)
	c.Get("/entity").WantStatus(202).WantBody(`{"data":1}`)
	c.Get("/sold").WantStatus(409).WantBody(`{"data":"sorry"}`)
	c.Get("/problem").WantJSONAt("status", 410)
	for path, body := range map[string]string{"/plain": "plain", "/bytes": "b", "/reader": "r", "/empty": "", "/nil": "", "/redirect": ""} {
		c.Get(path).WantBody(body)
	}
	if advice.asked != 3 {
		t.Errorf("Supports was asked %d times for 3 methods", advice.asked)
	}
}

func TestResponseAdviceRunsInOrder(t *testing.T) {
	shopWith(t, wrapping("outer", 2), wrapping("inner", 1)).Get("/text").WantBody(`{"outer":{"inner":"a"}}`)
}

func TestWhatResponseAdviceMayReturn(t *testing.T) {
	giving := func(body any, err error) *mvctest.Client {
		return shopWith(t, &rewriting{rewrite: func(any) (any, error) { return body, err }}, wrapping("later", 1))
	}
	giving(nil, nil).Get("/text").WantStatus(200).WantBody("")
	giving(&mvc.Problem{Status: 451}, nil).Get("/text").WantStatus(451).WantJSONAt("status", 451)
	giving(1, (*mvc.Problem)(nil)).Get("/text").WantBody(`{"later":1}`)
	for _, path := range []string{"/text", "/sold"} {
		giving(nil, &mvc.Problem{Status: 403}).Get(path).WantStatus(403)
	}
}

type scopedRewriting struct {
	mvc.RestControllerAdvice `paths:"/text /sold"`
	*rewriting
}

func TestResponseAdviceKeepsToItsScope(t *testing.T) {
	c := shopWith(t, scopedRewriting{rewriting: wrapping("data", 0)})
	c.Get("/text").WantBody(`{"data":"a"}`)
	c.Get("/sold").WantBody(`{"data":"sorry"}`)
	c.Get("/entity").WantBody("1")
}
