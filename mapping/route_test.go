package mapping_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// echo is embedded in controllers whose routes respond with what matched.
type echo struct{}

func (echo) Echo(x *mvc.Exchange) string {
	return strings.TrimSpace(x.Pattern() + " " + x.PathValue("v"))
}

func TestPrecedence(t *testing.T) {
	for path, ranked := range map[string][]string{
		"/a/12.json": {"/a/12.json", "/a/1{v}.json", "/a/{v}.json", "/a/1*", "/a/{v:.+}", "/a/{v}", "/a/*", "/{v}/12.json", "/*/*",
			"/a/12.json/**", "/a/{*v}", "/{v}/**", "/**/12.json", "/**"},
		"/a/b/c": {"/a/b/*", "/a/{x:.+}/c", "/a/{y:b}/{z}", "/{x}/b/c", "/{x}/{y}/{z}"},
	} {
		for i, winner := range ranked {
			var routes []any
			for _, p := range ranked[i:] {
				routes = append(routes, route(p))
			}
			apptest.Serve(t, routes...).Get(path).WantBody(winner)
			slices.Reverse(routes)
			apptest.Serve(t, routes...).Get(path).WantBody(winner)
		}
	}
}

func TestRegistrationOrderDecidesOnlyTies(t *testing.T) {
	digits, word := route("/{v:[0-9]+}"), route(`/{v:\w+}`)
	apptest.Serve(t, digits, word).Get("/1").WantBody("/{v:[0-9]+}")
	apptest.Serve(t, word, digits).Get("/1").WantBody(`/{v:\w+}`)
	apptest.Serve(t, digits, word).Get("/x").WantBody(`/{v:\w+}`)
}

func TestSearchBacktracks(t *testing.T) {
	c := apptest.Serve(t, route("GET /u/new"), route("POST /u/{id}"), route("/u/email/{e}"), route("/u/{id}/posts/all"), when("/q/new", `params:"a"`), route("/q/{id}"))
	c.Post("/u/new").WantBody("POST /u/{id}")
	c.Get("/u/email/posts").WantBody("/u/email/{e}")
	c.Get("/u/email/posts/all").WantBody("/u/{id}/posts/all")
	c.Get("/q/new").WantBody("/q/{id}")
}

type values struct {
	mvc.RestController
	echo
	_ mvc.Get `path:"/repos/{v}/tags" handler:"Echo"`
	_ mvc.Get `path:"/f/{v}.json" handler:"Echo"`
	_ mvc.Get `path:"/jobs/{v}:cancel" handler:"Echo"`
	_ mvc.Get `path:"/group/{v:(a|b)(c)}-{w}" handler:"Echo"`
	_ mvc.Get `path:"/files/{*v}" handler:"Echo"`
	_ mvc.Get `path:"/{*v}/index.html" handler:"Echo"`
	_ mvc.Get `path:"/café au lait" handler:"Echo"`
}

func TestPathValues(t *testing.T) {
	c := apptest.Serve(t, &values{})
	for path, want := range map[string]string{
		"/repos/a%2Fb/tags":       "/repos/{v}/tags a/b",
		"/repos/Ann%20Lee/tags":   "/repos/{v}/tags Ann Lee",
		"/repos/O'Neil%20Jr/tags": "/repos/{v}/tags O'Neil Jr",
		"/repos/%2541+b/tags":     "/repos/{v}/tags %41+b",
		"/repos/a%3Bb;c=d/tags":   "/repos/{v}/tags a;b",
		"/repos;x/%2541;y/t%61gs": "/repos/{v}/tags %41",
		"/f/v1.2.json":            "/f/{v}.json v1.2",
		"/jobs/7:cancel":          "/jobs/{v}:cancel 7",
		"/group/bc-d":             "/group/{v:(a|b)(c)}-{w} bc",
		"/files":                  "/files/{*v}",
		"/files/":                 "/files/{*v} /",
		"/files/a/..%2Fb":         "/files/{*v} /a/../b",
		"/a/b/index.html":         "/{*v}/index.html /a/b",
		"/caf%C3%A9%20au%20lait":  "/café au lait",
	} {
		c.Get(path).WantStatus(200).WantBody(want)
	}
	c.Get("/files" + strings.Repeat("/a", 5000)).WantBody("/files/{*v} " + strings.Repeat("/a", 5000))
	for _, path := range []string{"/repos/a/tags/", "/Repos/a/tags", "/repos/a/tags.json", "/repos/a/b/tags"} {
		c.Get(path).WantStatus(404).WantHeader("Location", "")
	}
}

func TestAmbiguousPathsAreRefusedBeforeFilters(t *testing.T) {
	var j journal
	for _, c := range []*mvctest.Client{apptest.Serve(t, route("/**")), apptest.Serve(t, route("/**"), filter(&j, "f"))} {
		for _, path := range []string{"/a/../b", "/./a", "/a/..", "/a/%2e%2E/b", "/a/.%2e", "/a/..;x/b", "/a//b", "/a/;x/b", "/a//", "http://example.com//a"} {
			c.Get(path).WantStatus(400).WantHeader("Content-Type", "application/problem+json")
		}
		j.want(t, "")
		c.Get("/.well-known/.../a.").WantStatus(200)
	}
}

type hotels struct {
	mvc.RestController `path:"/hotels/**"`
	echo
	_ mvc.Get `path:"booking" handler:"Echo"`
	_ mvc.Get `handler:"Echo"`
}

type pages struct {
	mvc.RestController `path:"/*.html"`
	echo
	_ mvc.Get `path:"/about" handler:"Echo"`
}

type items struct {
	mvc.RestController
	echo
	_ mvc.Get `handler:"Echo"`
	_ mvc.Get `path:"/item/{v}" handler:"Echo"`
}

// moreItems has the marker and the routes of the struct that it embeds.
type moreItems struct {
	items
	_ mvc.Get `path:"/more" handler:"Echo"`
}

func TestControllerPaths(t *testing.T) {
	c := apptest.Serve(t, &hotels{}, &pages{}, &moreItems{})
	for path, want := range map[string]string{
		"/hotels/booking": "/hotels/booking", "/hotels/a/b": "/hotels/**", "/about.html": "/about.html",
		"/": "/", "/item/1": "/item/{v} 1", "/more": "/more",
	} {
		c.Get(path).WantBody(want)
	}
}

func TestMount(t *testing.T) {
	one := &items{}
	c := apptest.Serve(t, one, mvc.Mount("/v1", one), mvc.Mount("v2/", one), mvc.Mount("/t/{tenant}", mvc.Mount("/api", one)), mvc.Mount("/admin", one), &adminGuard{})
	for path, want := range map[string]string{
		"/item/1": "/item/{v} 1", "/v1": "/v1", "/v1/item/1": "/v1/item/{v} 1", "/v2": "/v2", "/t/a/api/item/1": "/t/{tenant}/api/item/{v} 1",
	} {
		c.Get(path).WantBody(want)
	}
	c.Get("/admin/item/1").WantStatus(403)
}

func TestHandleSharesTheIndexWithControllers(t *testing.T) {
	c := apptest.Serve(t, route("GET /item/new"), route("DELETE PUT /item/{id}"), route("GET /{a}/{b}"), &items{})
	c.Get("/item/new").WantBody("GET /item/new")
	c.Get("/item/1").WantBody("/item/{v} 1")
	c.Post("/item/1").WantStatus(405).WantHeader("Allow", "GET, HEAD, PUT, DELETE, OPTIONS")
}

func TestHandlePassesOverEncodedSeparators(t *testing.T) {
	c := apptest.Client(t, mvc.Config{DefaultHandler: say("default")}, route("/files/**"))
	for _, path := range []string{"/files/a%2Fb", "/files/a%2fb", "/files/a%5Cb", `/files/a\b`, "/files/a;x=%2F..", "/other%2F"} {
		c.Get(path).WantStatus(404)
	}
	c.Get("/files/a%252Fb").WantBody("/files/**")
}

func TestPlainHandlerSeesItsMatch(t *testing.T) {
	show := func(w http.ResponseWriter, r *http.Request) {
		x := mvc.ExchangeOf(r)
		fmt.Fprintln(w, r.Pattern, r.PathValue("id"), x.PathValue("rest"), x.Tag("name"), x.HandlerMethod() == nil) //nolint:gosec // a test's own text
	}
	c := apptest.Serve(t, mvc.Tagged(`name:"n"`, mvc.Handle("GET /a/{id}/{*rest}", http.HandlerFunc(show))))
	c.Get("/a/x%20y/b/c").WantBody("/a/{id}/{*rest} x y /b/c n true\n")
}

type verbs struct {
	mvc.RestController `path:"/v"`
	echo
	_ mvc.Delete  `handler:"Echo"`
	_ mvc.Route   `method:"PURGE QUERY" handler:"Echo"`
	_ mvc.Patch   `handler:"Echo" consumes:"application/merge-patch+json"`
	_ mvc.Put     `handler:"Echo"`
	_ mvc.Post    `handler:"Echo"`
	_ mvc.Get     `handler:"Echo"`
	_ mvc.Route   `path:"/any" handler:"Echo"`
	_ mvc.Head    `path:"/own" handler:"Echo" status:"202"`
	_ mvc.Options `path:"/own" handler:"Echo" status:"203"`
	_ mvc.Get     `path:"/own" handler:"Echo"`
}

func TestMethods(t *testing.T) {
	c := apptest.Serve(t, &verbs{})
	for _, method := range []string{"GET", "POST", "PUT", "DELETE", "PURGE", "QUERY"} {
		c.Do(method, "/v").WantStatus(200)
	}
	const all = "GET, HEAD, POST, PUT, PATCH, DELETE, PURGE, QUERY, OPTIONS"
	c.Do("LOCK", "/v").WantStatus(405).WantHeader("Allow", all).WantJSONAt("title", "Method Not Allowed")
	c.Do("get", "/v").WantStatus(405)
	c.Do("LOCK", "/v/any").WantStatus(200)

	c.Options("/v").WantStatus(200).WantBody("").WantHeader("Allow", all).WantHeader("Accept-Patch", "application/merge-patch+json")
	c.Options("/v/any").WantBody("").WantHeader("Allow", "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS").WantHeader("Accept-Patch", "")
	c.Options("/v/own").WantStatus(203)
	c.Options("/none").WantStatus(404)

	c.Head("/v").WantStatus(200).WantHeader("Content-Type", c.Get("/v").Header.Get("Content-Type"))
	c.Head("/v/own").WantStatus(202)
}

func TestDeclaredMethodBeatsNone(t *testing.T) {
	c := apptest.Serve(t, route("/a"), route("GET /a"))
	c.Get("/a").WantBody("GET /a")
	c.Head("/a").WantHeader("Route", "GET /a")
	c.Post("/a").WantBody("/a")
}

func TestHeadGoesWhereGetDoes(t *testing.T) {
	c := apptest.Serve(t, route("GET /a"), when("/a", `params:"x"`), route("HEAD /b"), when("GET /b", `params:"x"`))
	c.Get("/a?x").WantHeader("Route", `params:"x"`)
	c.Head("/a?x").WantHeader("Route", `params:"x"`)
	c.Head("/b?x").WantHeader("Route", "HEAD /b")
	apptest.Serve(t, route("POST /a")).Head("/a").WantStatus(405).WantHeader("Allow", "POST, OPTIONS")
}
