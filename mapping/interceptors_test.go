package mapping_test

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

var errGone = errors.New("gone")

// act does what the request's query asks of the step, such as ?pre-a=panic.
func act(x *mvc.Exchange, step string) (bool, error) {
	switch x.Request().URL.Query().Get(step) {
	case "refuse":
		return false, nil
	case "respond":
		x.Response().WriteHeader(http.StatusTeapot)
		return false, nil
	case "fail":
		return true, errGone
	case "panic":
		panic("boom")
	}
	return true, nil
}

type tracer struct {
	*journal
	name string
}

func (i tracer) PreHandle(x *mvc.Exchange) (bool, error) {
	i.add("pre %s", i.name)
	return act(x, "pre-"+i.name)
}

func (i tracer) PostHandle(x *mvc.Exchange, _ *mvc.Result) error {
	i.add("post %s", i.name)
	_, err := act(x, "post-"+i.name)
	return err
}

func (i tracer) AfterCompletion(x *mvc.Exchange, err error) {
	if err != nil {
		i.add("after %s (%.4s)", i.name, err)
	} else {
		i.add("after %s", i.name)
	}
	_, _ = act(x, "after-"+i.name)
}

func filter(j *journal, name string) mvc.Filter {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			j.add("in %s", name)
			next.ServeHTTP(w, r)
			j.add("%s", strings.TrimSpace("out "+name+" "+r.Pattern))
		})
	}
}

type work struct {
	mvc.RestController
	_ mvc.Get `path:"/w/{id}" handler:"Do"`

	j *journal
}

func (w *work) Do(x *mvc.Exchange, id int) (int, error) {
	w.j.add("call")
	_, err := act(x, "call")
	return id, err
}

func TestInterceptorChain(t *testing.T) {
	var j journal
	c := apptest.Serve(t, tracer{&j, "a"}, &work{j: &j}, tracer{&j, "b"}, mvc.StatusFor(errGone, 410))
	for _, row := range []struct {
		query  string
		status int
		want   string
	}{
		{"", 200, "pre a, pre b, call, post b, post a, after b, after a"},
		{"pre-a=refuse", 403, "pre a"},
		{"pre-b=refuse", 403, "pre a, pre b, after a (403 )"},
		{"pre-b=respond", 418, "pre a, pre b, after a"},
		{"pre-b=fail", 410, "pre a, pre b, after a (gone)"},
		{"pre-b=panic", 500, "pre a, pre b, after a (pani)"},
		{"call=fail", 410, "pre a, pre b, call, after b (gone), after a (gone)"},
		{"call=panic", 500, "pre a, pre b, call, after b (pani), after a (pani)"},
		{"post-b=fail", 410, "pre a, pre b, call, post b, after b (gone), after a (gone)"},
		{"after-b=panic", 200, "pre a, pre b, call, post b, post a, after b, after a"},
	} {
		c.Get("/w/1?" + row.query).WantStatus(row.status)
		j.want(t, row.want)
	}
	c.Get("/w/x?pre-a=refuse").WantStatus(403) // before binding, which would send 400
}

func TestWhatRunsWithoutAHandler(t *testing.T) {
	var j journal
	c := apptest.Serve(t, filter(&j, "1"), tracer{&j, "a"}, &work{j: &j}, filter(&j, "2"))
	c.Head("/w/1").WantStatus(200)
	j.want(t, "in 1, in 2, pre a, call, post a, after a, out 2 /w/{id}, out 1 /w/{id}")
	c.Options("/w/1").WantStatus(200)
	j.want(t, "in 1, in 2, out 2 /w/{id}, out 1 /w/{id}")
	c.Post("/w/1").WantStatus(405)
	j.want(t, "in 1, in 2, out 2, out 1")
	c.Get("/none").WantStatus(404)
	j.want(t, "in 1, in 2, out 2, out 1")
}

type (
	early struct {
		mvc.Interceptor `order:"-1"`
		tracer
	}
	late        struct{ tracer }
	earlyFilter func(http.Handler) http.Handler
)

func (late) Order() int        { return 1 }
func (earlyFilter) Order() int { return -1 }

func TestOrder(t *testing.T) {
	var j journal
	c := apptest.Serve(t, late{tracer{&j, "d"}}, tracer{&j, "b"}, filter(&j, "2"), tracer{&j, "c"}, early{tracer: tracer{&j, "a"}}, earlyFilter(filter(&j, "1")), route("/"))
	c.Get("/?pre-d=respond")
	j.want(t, "in 1, in 2, pre a, pre b, pre c, pre d, after c, after b, after a, out 2 /, out 1 /")
}

type shop struct {
	mvc.RestController
	_ mvc.Post `handler:"Order"`

	orders int
}

func (s *shop) Order() int { s.orders++; return s.orders }

func TestARouteNamedOrderIsNotCalledAtStartUp(t *testing.T) {
	apptest.Serve(t, &shop{}).Post("/").WantJSON("1")
}

type rewriter struct{}

type contextKey struct{}

func (rewriter) PreHandle(x *mvc.Exchange) (bool, error) {
	x.SetContext(context.WithValue(x.Context(), contextKey{}, x.HandlerMethod().Name()))
	return true, nil
}

func (rewriter) PostHandle(x *mvc.Exchange, r *mvc.Result) error {
	r.Status, r.Body = http.StatusAccepted, []any{r.Body, x.Context().Value(contextKey{})}
	r.Header.Set("Seen", "yes")
	return nil
}

func TestPostHandleChangesTheResponse(t *testing.T) {
	var j journal
	apptest.Serve(t, filter(&j, "f"), rewriter{}, &work{j: &j}).Get("/w/1").WantStatus(202).WantHeader("Seen", "yes").WantJSON(`[1, "work.Do"]`)
	j.want(t, "in f, call, out f /w/{id}")
}

func logged(t *testing.T, components ...any) (*mvctest.Client, *bytes.Buffer) {
	t.Helper()
	log := new(bytes.Buffer)
	logger := slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelWarn}))
	return apptest.Client(t, mvc.Config{Logger: logger}, components...), log
}

func TestPanicsOutsideTheHandlerAreLogged(t *testing.T) {
	panicky := func(http.Handler) http.Handler {
		return http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("boom") })
	}
	for status, component := range map[int]any{500: panicky, 200: tracer{new(journal), "a"}} {
		c, log := logged(t, component, route("/"))
		if res := c.Get("/?after-a=panic").WantStatus(status); strings.Contains(res.Body, "boom") || !strings.Contains(log.String(), "boom") {
			t.Errorf("the response is %q and the log %q", res.Body, log)
		}
	}
}

func TestRoutesAndScopesSeeAFiltersRewrite(t *testing.T) {
	strip := func(next http.Handler) http.Handler { return http.StripPrefix("/app", next) }
	c := apptest.Serve(t, strip, route("/"), route("/admin/x"), &adminGuard{})
	c.Get("/app").WantBody("/")
	c.Get("/app/admin/x").WantStatus(403)
	c.Get("/app../x").WantStatus(400)
}

func TestCrossOriginWrites(t *testing.T) {
	var j journal
	c := apptest.Client(t, mvc.Config{TrustedOrigins: []string{"https://App.example"}}, route("/"), tracer{&j, "a"})
	from := func(origin, site string) *mvctest.Client {
		return c.With(mvctest.Header("Origin", origin), mvctest.Header("Sec-Fetch-Site", site))
	}
	for _, stranger := range []*mvctest.Client{from("https://other.example", "cross-site"), from("https://other.example", ""), from("null", ""), from("", "same-site")} {
		for _, method := range []string{"POST", "PUT", "PATCH", "DELETE", "PURGE"} {
			stranger.Do(method, "/").WantStatus(403).WantBodyContains("Config.TrustedOrigins")
		}
		stranger.Options("/").WantStatus(200)
	}
	j.want(t, "")
	from("https://other.example", "cross-site").Get("/").WantStatus(200)
	for _, friend := range []*mvctest.Client{c, from("https://app.example", "cross-site"), from("http://example.com", ""), from("", "same-origin")} {
		friend.Post("/").WantStatus(200)
	}
}
