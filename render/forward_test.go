package render_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

type Note struct {
	Text string `form:"text"`
}

type diverting struct {
	mvc.Controller

	_ mvc.Route `path:"/go/on" handler:"Go"`
	_ mvc.Route `path:"/created" handler:"Go" status:"201"`
	_ mvc.Route `path:"/moved" handler:"Go" status:"301"`
	_ mvc.Route `path:"/go/echo/{id}" handler:"Echo"`
	_ mvc.Post  `path:"/bound" handler:"Bound"`
	_ mvc.Route `path:"/model" handler:"Model" view:"model"`
	_ mvc.Get   `path:"/hops/{n}" handler:"Hops"`
}

func (*diverting) Go(x *mvc.Exchange, m mvc.Model) string {
	m["from"] = "go"
	return x.Request().Header.Get("To")
}

func (*diverting) Echo(x *mvc.Exchange, id string, n Note) []byte {
	r := x.Request()
	return fmt.Appendf(nil, "%s %s %s %s", r.Method, id, r.URL.RawQuery, n.Text)
}

func (*diverting) Bound(x *mvc.Exchange, _ Note) string { return x.Request().Header.Get("To") }

func (*diverting) Model() {}

func (*diverting) Hops(n int) string {
	if n == 0 {
		return "model"
	}
	return fmt.Sprint("forward:", n-1)
}

func to(name string) mvctest.Option { return mvctest.Header("To", name) }

func diverted(t *testing.T, components ...any) site {
	t.Helper()
	return open(t, mvc.Config{}, append(components, &diverting{}, render.Templates(apptest.Files("model.html", `from {{or .from ""}}`)))...)
}

func TestTheRedirectPrefix(t *testing.T) {
	s := diverted(t, mvc.ViewController("/a", "redirect:/b"), mvc.Tagged(`status:"308"`, mvc.ViewController("/c", "redirect:/d")))
	s.Post("/go/on?a=1", to("redirect:/x/{id}?q=ü b")).WantStatus(302).WantHeader("Location", "/x/{id}?q=%C3%BC%20b").WantBody("")
	s.Get("/moved", to("redirect:/x")).WantStatus(301)
	s.Get("/go/on", to("redirect://example.org")).WantStatus(400).WantHeader("Location", "")
	s.Get("/a").WantStatus(302).WantHeader("Location", "/b")
	s.Get("/c").WantStatus(308).WantHeader("Location", "/d")
}

func TestAForwardKeepsTheRequest(t *testing.T) {
	s, form := diverted(t), mvctest.Form(url.Values{"text": {"hi"}})
	s.Post("/go/on?b=2", to("forward:/go/echo/a%2Fb?a=1"), form).WantStatus(200).WantBody("POST a/b a=1&b=2 hi")
	s.Get("/go/on?text=outer", to("forward:echo/7?text=inner")).WantBody("GET 7 text=inner&text=outer inner")
	s.Post("/bound", to("forward:/go/echo/7"), form).WantBody("POST 7  hi")
	s.Post("/bound", to("forward:/go/echo/7"), mvctest.Multipart(url.Values{"text": {"hi"}})).WantBody("POST 7  hi")
	s.Get("/go/on", to("forward:/model")).WantBody("from go")
	s.Post("/bound", to("forward:/model"), form).WantBody("from ") // the dot is not the first method's form
	s.Get("/created", to("forward:/model")).WantStatus(201)
	s.Get("/created", to("forward:/nowhere")).WantStatus(404).WantJSONAt("instance", "/created")
	s.Post("/go/on", to("forward:/hops/0")).WantStatus(405)
}

func TestForwardsThatLeadNowhere(t *testing.T) {
	s := diverted(t)
	s.Get("/hops/8").WantStatus(200)
	s.Get("/hops/9").WantStatus(500)
	s.Get("/go/on", to("forward:/go/on")).WantStatus(500).WantJSONAt("status", 500)
	s.log.Want(t, "more than 8 forwards", "more than 8 forwards")
	for _, target := range []string{"", "https://example.org/", "//example.org/model", "/%zz"} {
		s.Get("/go/on", to("forward:"+target)).WantStatus(500)
		s.log.Want(t, "which is not a path")
	}
}

type tracing struct{ calls []string }

func (i *tracing) PreHandle(x *mvc.Exchange) (bool, error) {
	i.calls = append(i.calls, "pre "+x.Pattern())
	return true, nil
}

func (i *tracing) PostHandle(x *mvc.Exchange, r *mvc.Result) error {
	i.calls = append(i.calls, "post "+x.Pattern()+" "+r.ViewName)
	return nil
}

func (i *tracing) AfterCompletion(x *mvc.Exchange, err error) {
	i.calls = append(i.calls, fmt.Sprint("after ", x.Request().URL.Path, " ", err != nil))
}

func (i *tracing) want(t *testing.T, want string) {
	t.Helper()
	if got := strings.Join(i.calls, ", "); got != want {
		t.Errorf("\n got: %s\nwant: %s", got, want)
	}
	i.calls = nil
}

type closed struct {
	mvc.Interceptor `paths:"/model"`
}

func (closed) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

func TestInterceptorsRunAroundEachDispatch(t *testing.T) {
	trace := new(tracing)
	diverted(t, trace).Get("/go/on", to("forward:/model")).WantStatus(200)
	trace.want(t, "pre /go/on, post /go/on forward:/model, pre /model, post /model model, after /model false, after /go/on false")
	diverted(t, trace, closed{}).Get("/go/on", to("forward:/model")).WantStatus(403)
	trace.want(t, "pre /go/on, post /go/on forward:/model, pre /model, after /model true, after /go/on true")
}

func TestAForwardCannotPassAGuard(t *testing.T) {
	s := diverted(t, closed{})
	for target, status := range map[string]int{"/model": 403, "/%6dodel": 403, "/model;x": 403, "../model": 403, "/go/../model": 400, "/go/%2e%2e/model": 400} {
		s.Get("/go/on", to("forward:"+target)).WantStatus(status)
	}
}

func TestPostHandleChangesAPage(t *testing.T) {
	diverted(t, after(func(_ *mvc.Exchange, r *mvc.Result) error {
		r.ViewName, r.Model["from"], r.Status = "model", "PostHandle", 202
		return nil
	})).Get("/go/on", to("other")).WantStatus(202).WantBody("from PostHandle")

	diverted(t, returning(nil), after(func(x *mvc.Exchange, r *mvc.Result) error {
		if x.Pattern() == "/**" {
			r.ViewName = "forward:/model"
		}
		return nil
	})).Get("/empty").WantStatus(200).WantBody("from ")
}
