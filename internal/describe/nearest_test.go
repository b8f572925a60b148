package describe_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

func shop() []any {
	return []any{
		ok("GET /"), ok("GET /{page}/print"), ok("PUT /users/{id}"), ok("GET /users/{id}"), ok("GET /docs/"), ok("GET /assets/**"),
		ok("GET /orders/{id:[0-9]+}/lines"), ok("GET /**/feed.xml"), mvc.Tagged(`headers:"X-Tag=<b>"`, ok("GET /tagged")),
	}
}

func nearest(t *testing.T, app *mvc.App, line string) (list []string) {
	t.Helper()
	var problem struct {
		Nearest []struct{ Route, Handler, Reason string }
	}
	response := serve(app, request(line))
	if err := json.Unmarshal(response.Body.Bytes(), &problem); err != nil || response.Code != 404 {
		t.Fatalf("%s: %d %s", line, response.Code, response.Body)
	}
	for _, near := range problem.Nearest {
		if list = append(list, near.Route+": "+near.Reason); !position.MatchString(near.Handler) {
			t.Errorf("%s: the handler is %q", line, near.Handler)
		}
	}
	return list
}

func TestNearestRoutes(t *testing.T) {
	app := apptest.New(t, mvc.Config{Development: true}, shop()...)
	users := func(reason string) []string {
		return []string{"GET /users/{id}: " + reason, "PUT /users/{id}: " + reason}
	}
	for path, want := range map[string][]string{
		"/user/7":                       users("segment 1 is not users"),
		"/Users/7":                      users("segment 1 is not users"),
		"/users/7/":                     users("the path has a trailing slash"),
		"/users":                        users("the path lacks the segment {id}"),
		"/v1/users/7":                   users("segment 1 is one too many"),
		"/docs":                         {"GET /docs/: the path lacks its trailing slash"},
		"/asset/css/site.css":           {"GET /assets/**: segment 1 is not assets"},
		"/orders/x/lines":               {"GET /orders/{id:[0-9]+}/lines: segment 2 does not match {id:[0-9]+}"},
		"/a/b/c/feed.xlm":               {"GET /**/feed.xml: segment 4 is not feed.xml"},
		"/tagged":                       {`GET /tagged: the request fails headers:"X-Tag=<b>"`},
		"/nothing":                      nil,
		"/nothing/alike":                nil,
		strings.Repeat("/users", 5_000): nil,
	} {
		if got := nearest(t, app, "GET "+path); !slices.Equal(got, want) {
			t.Errorf("%.30s: got %q, want %q", path, got, want)
		}
	}
	page := serve(app, request("GET /tagged", "Accept: text/html")).Body.String()
	if !strings.Contains(page, "<code>GET /tagged</code>") || !strings.Contains(page, "X-Tag=&lt;b&gt;") || !strings.Contains(page, "Config.Development") {
		t.Errorf("the page:\n%s", page)
	}
}

type errorPath struct {
	mvc.RestController

	_ mvc.Get `path:"/error" handler:"Show"`
}

func (*errorPath) Show(x *mvc.Exchange) (mvc.Entity[map[string]any], error) {
	return mvc.Entity[map[string]any]{Body: mvc.ProblemOf(x, x.Err()).Extensions}, nil
}

func TestNearestRoutesOnlyInDevelopment(t *testing.T) {
	for name, c := range map[string]struct {
		cfg        mvc.Config
		path, want string
	}{
		"plain":         {mvc.Config{}, "/doc/", "GET /docs/: segment 1 is not docs"},
		"as an error":   {mvc.Config{ErrorIfNoHandlerFound: true}, "/doc/", "GET /docs/: segment 1 is not docs"},
		"error path":    {mvc.Config{ErrorPath: "/error"}, "/doc/", "GET /docs/: segment 1 is not docs"},
		"in the prefix": {mvc.Config{Prefix: "/shop"}, "/shop/doc/", "GET /shop/docs/: segment 1 is not docs"},
		"outside it":    {mvc.Config{Prefix: "/shop"}, "/docs/", "GET /shop/docs/: the path lacks the prefix /shop"},
	} {
		app := apptest.New(t, c.cfg, append(shop(), &errorPath{})...)
		for _, accept := range []string{"Accept: text/html, */*;q=0.1", "Accept: application/json"} {
			if body := serve(app, request("GET "+c.path, accept)).Body.String(); strings.Contains(body, "nearest") || strings.Contains(body, ".go:") {
				t.Errorf("%s: without Development: %s", name, body)
			}
		}
		c.cfg.Development = true
		if got := nearest(t, apptest.New(t, c.cfg, append(shop(), &errorPath{})...), "GET "+c.path); len(got) == 0 || got[0] != c.want {
			t.Errorf("%s: got %q, want %q first", name, got, c.want)
		}
	}
}

func TestAnErrorViewCanShowTheNearestRoutes(t *testing.T) {
	views := fstest.MapFS{"error/404.html": {Data: []byte(`Lost.{{range .Extensions.nearest}} {{.Route}}{{end}}`)}}
	for development, want := range map[bool]string{true: "Lost. GET /docs/", false: "Lost."} {
		app := apptest.New(t, mvc.Config{Development: development}, append(shop(), render.Templates(views))...)
		if got := serve(app, request("GET /doc/", "Accept: text/html")).Body.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
