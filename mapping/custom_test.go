package mapping_test

import (
	"errors"
	"fmt"
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type mappingFunc func(*mvc.Exchange) (*mvc.Match, error)

func (f mappingFunc) Match(x *mvc.Exchange) (*mvc.Match, error) { return f(x) }

// mapAt matches the paths that begin with prefix.
func mapAt(prefix string, match mvc.Match) mappingFunc {
	return func(x *mvc.Exchange) (*mvc.Match, error) {
		if strings.HasPrefix(x.Request().URL.Path, prefix) {
			return &match, nil
		}
		return nil, nil
	}
}

type firstMapping struct{ mappingFunc }

func (firstMapping) Order() int { return -1 }

func TestMappingsAreAskedInOrderBeforeRoutes(t *testing.T) {
	failing := mappingFunc(func(x *mvc.Exchange) (*mvc.Match, error) {
		_, err := act(x, "map")
		return nil, err
	})
	c := apptest.Serve(t, route("/**"), mapAt("/a", mvc.Match{Handler: say("second")}), firstMapping{mapAt("/a/b", mvc.Match{Handler: say("first")})},
		failing, mvc.StatusFor(errGone, 410))
	c.Get("/a/b").WantBody("first")
	c.Get("/a").WantBody("second")
	c.Get("/b").WantBody("/**")
	c.Get("/b?map=fail").WantStatus(410)
	c.Get("/b?map=panic").WantStatus(500)
}

func TestMatchReachesTheHandler(t *testing.T) {
	var j journal
	show := func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, r.Pattern, r.PathValue("k"), mvc.ExchangeOf(r).PathValue("k")) //nolint:gosec // a test's own text
	}
	match := mvc.Match{Handler: show, Pattern: "own", PathValues: map[string]string{"k": "v"}, Interceptors: []any{tracer{&j, "own"}}}
	c := apptest.Serve(t, mapAt("/a", match), tracer{&j, "app"}, route("/b"))
	c.Get("/a").WantBody("own v v\n")
	j.want(t, "pre app, pre own, post own, post app, after own, after app")
	c.Get("/b")
	j.want(t, "pre app, post app, after app")
}

func TestGuardsHoldForThePathThatAMappingReads(t *testing.T) {
	cleaning := mappingFunc(func(x *mvc.Exchange) (*mvc.Match, error) {
		return &mvc.Match{Handler: say(path.Clean(x.Request().URL.Path))}, nil
	})
	c := apptest.Serve(t, cleaning, &adminGuard{})
	for _, target := range []string{"/admin%2Fx", "/admin%5Cx", "/open/..%2Fadmin/x", "/admin%2F..%2Fopen", "/admin/a%2Fb"} {
		c.Get(target).WantStatus(403)
	}
	c.Get("/open%2Fx").WantBody("/open/x")
}

func TestUnusableMatchIsALogged500(t *testing.T) {
	for want, match := range map[string]mvc.Match{
		"mappingFunc matched a handler of type int, which no HandlerAdapter supports": {Handler: 1},
		"mappingFunc matched a handler of type nil":                                   {},
		"mappingFunc gave string as an interceptor":                                   {Handler: say("open"), Interceptors: []any{"guard"}},
	} {
		c, log := logged(t, mapAt("/", match))
		if c.Get("/").WantStatus(500); !strings.Contains(log.String(), want) {
			t.Errorf("the log %q lacks %q", log, want)
		}
	}
}

// job is a kind of handler that only jobAdapter can call.
type job struct {
	http.Handler
	result *mvc.Result
	err    error
}

type jobAdapter struct{}

func (jobAdapter) Supports(handler any) bool { _, ok := handler.(job); return ok }

func (jobAdapter) Handle(_ *mvc.Exchange, handler any) (*mvc.Result, error) {
	return handler.(job).result, handler.(job).err
}

func TestAdapters(t *testing.T) {
	c := apptest.Serve(t, jobAdapter{}, mvc.StatusFor(errGone, 410),
		mapAt("/body", mvc.Match{Handler: job{result: &mvc.Result{Body: []int{1}}}}),
		mapAt("/empty", mvc.Match{Handler: job{}}),
		mapAt("/error", mvc.Match{Handler: job{err: errGone}}),
		mvc.Handle("/both", job{Handler: say("built-in"), result: &mvc.Result{Status: 202}}),
		route("/plain"))
	c.Get("/body").WantStatus(200).WantJSON("[1]")
	c.Get("/empty").WantStatus(204)
	c.Get("/error").WantStatus(410)
	c.Get("/both").WantStatus(202)
	c.Get("/plain").WantBody("/plain")
}

// wrappingAdapter is the built-in adapter, and a header.
type wrappingAdapter struct {
	mvc.RequestMappingHandlerAdapter
}

func (a *wrappingAdapter) Handle(x *mvc.Exchange, handler any) (*mvc.Result, error) {
	result, err := a.RequestMappingHandlerAdapter.Handle(x, handler)
	if err == nil {
		result.Header.Set("Wrapped", handler.(*mvc.HandlerMethod).Name())
	}
	return result, err
}

func TestAdapterWrapsTheBuiltInOne(t *testing.T) {
	c := apptest.Serve(t, &wrappingAdapter{}, &work{j: new(journal)})
	c.Get("/w/1").WantJSON("1").WantHeader("Wrapped", "work.Do")
	c.Get("/w/x").WantStatus(400)
}

func TestAdapterListsItsParts(t *testing.T) {
	apptest.Serve(t, &work{j: new(journal)}, &mvc.RequestMappingHandlerAdapter{
		ArgumentResolvers:   []mvc.ArgumentResolver{mvc.Arg(func(*mvc.Exchange) (int, error) { return 20, nil })},
		ReturnValueHandlers: []mvc.ReturnValueHandler{mvc.Returns(func(_ *mvc.Exchange, n int) (*mvc.Result, error) { return &mvc.Result{Body: n + 1}, nil })},
	}).Get("/w/1").WantJSON("21")
}

func TestDefaultHandlerGetsOnlyWhatWouldBe404(t *testing.T) {
	c := apptest.Client(t, mvc.Config{DefaultHandler: say("default")}, route("GET /a"), when("/h", `headers:"H"`))
	c.Post("/b").WantBody("default")
	c.Options("/b").WantBody("default")
	c.Get("/h").WantBody("default")
	c.Post("/a").WantStatus(405)
}

type missResolver struct{}

func (missResolver) ResolveException(x *mvc.Exchange, err error) *mvc.Result {
	if miss, ok := errors.AsType[*mvc.NoHandlerError](err); ok {
		return &mvc.Result{Body: miss.Method + " " + miss.Path}
	}
	return &mvc.Result{Body: mvc.ProblemOf(x, err).Title}
}

func TestResolversSee404OnlyIfAsked(t *testing.T) {
	c := apptest.Serve(t, missResolver{}, route("GET /a"))
	c.Get("/b").WantStatus(404).WantJSONAt("title", "Not Found")
	c.Post("/a").WantStatus(405).WantBody("Method Not Allowed").WantHeader("Allow", "GET, HEAD, OPTIONS")
	apptest.Client(t, mvc.Config{ErrorIfNoHandlerFound: true}, missResolver{}).Get("/b").WantStatus(404).WantBody("GET /b")
}
