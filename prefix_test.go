package mvc_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

type kiosk struct {
	mvc.Controller

	_ mvc.Get  `path:"/" handler:"Home" view:"home"`
	_ mvc.Get  `path:"/items/{id}" handler:"Item" name:"item"`
	_ mvc.Get  `path:"/go" handler:"Go"`
	_ mvc.Get  `path:"/link" handler:"Link"`
	_ mvc.Post `path:"/buy" handler:"Buy"`
	_ mvc.Get  `path:"/oops" handler:"Oops"`
}

type kioskTarget struct {
	To string `query:"to"`
}

func (*kiosk) Home()                   {}
func (*kiosk) Item(id string) []byte   { return []byte("item " + id) }
func (*kiosk) Go(t kioskTarget) string { return t.To }
func (*kiosk) Oops() []byte            { return []byte("oops") }

func (*kiosk) Link(x *mvc.Exchange, t kioskTarget) (string, error) {
	link, err := x.URL("item", "a b")
	return t.To + link + "?seen=1", err
}

func (*kiosk) Buy(flash *mvc.Flash) (mvc.View, error) {
	return mvc.Redirect("/"), flash.Set("notice", "bought")
}

func openKiosk(t *testing.T, cfg mvc.Config, more ...any) *mvctest.Client {
	t.Helper()
	pages := fstest.MapFS{"home.html": {Data: []byte(`{{url "item" 7}} {{flash "notice"}}`)}}
	return apptest.Client(t, cfg, append(more, &kiosk{}, render.Templates(pages))...)
}

func TestPrefixIsWholeSegmentsInAnySpelling(t *testing.T) {
	c := openKiosk(t, mvc.Config{Prefix: "/eu/café/"})
	for path, want := range map[string]string{
		"/eu/caf%C3%A9/items/1":         "item 1",
		"/%65u/caf%c3%a9;v=2/items/1":   "item 1",
		"/eu/caf%C3%A9/items/a%2Fb":     "item a/b",
		"/eu/caf%C3%A9/items/100%2525":  "item 100%25",
		"/eu/caf%C3%A9/items/a%3Bb;c=d": "item a;b",
		"/eu/caf%C3%A9":                 "/eu/caf%C3%A9/items/7 ",
		"/eu/caf%C3%A9/":                "/eu/caf%C3%A9/items/7 ",
	} {
		c.Get(path).WantStatus(200).WantBody(want)
	}
	for _, path := range []string{"/", "/eu", "/eu/", "/items/1", "/eu/caf%C3%A9s/items/1", "/eu%2Fcaf%C3%A9/items/1", "/EU/caf%C3%A9/", "/eu/caf%C3%A9/none"} {
		c.Get(path).WantStatus(404).WantJSONAt("instance", path)
	}
	for _, path := range []string{"/eu/caf%C3%A9//items/1", "/eu/caf%C3%A9/../x", "/x/../eu/caf%C3%A9/"} {
		c.Get(path).WantStatus(400)
	}
}

// A Go client would spell this path anew, and lose its encoded slash.
func TestPrefixKeepsAnEncodedSlashBesideRawBytes(t *testing.T) {
	c := openKiosk(t, mvc.Config{Prefix: "/café"})
	raw := func(r *http.Request) { r.URL.Path, r.URL.RawPath = "/café/items/a/b", "/café/items/a%2Fb" }
	c.Get("/", raw).WantStatus(200).WantBody("item a/b")
}

func TestPrefixMustBeAPlainPath(t *testing.T) {
	for _, prefix := range []string{"shop", "//", "/a//b", "/a/..", "/{x}", "/a/*", "/a%20b", "/a?b", "/a;b"} {
		if err := startUpWith(mvc.Config{Prefix: prefix}); err == nil || !strings.Contains(err.Error(), "is not a plain path") {
			t.Errorf("%q: got %v", prefix, err)
		}
	}
	openKiosk(t, mvc.Config{Prefix: "/"}).Get("/").WantBody("/items/7 ")
}

func TestPrefixIsAddedToRedirectsOnce(t *testing.T) {
	files := mvc.Static("/files/**", fstest.MapFS{"a/index.html": {}})
	c := openKiosk(t, mvc.Config{Prefix: "/shop", RedirectHosts: []string{"pay.example"}}, files)
	for path, want := range map[string]string{
		"/shop/go?to=redirect:/items/1":             "/shop/items/1",
		"/shop/go?to=redirect:/shop/x":              "/shop/shop/x",
		"/shop/go?to=redirect:items/1":              "items/1",
		"/shop/go?to=redirect://pay.example/":       "//pay.example/",
		"/shop/go?to=redirect:https://pay.example/": "https://pay.example/",
		"/shop/link?to=redirect:":                   "/shop/items/a%20b?seen=1",
		"/shop/files/a?v=1":                         "/shop/files/a/?v=1",
	} {
		c.Get(path).WantHeader("Location", want)
	}
}

func TestForwardsAndErrorPathStayInsideThePrefix(t *testing.T) {
	c := openKiosk(t, mvc.Config{Prefix: "/shop", ErrorPath: "/oops"})
	c.Get("/shop/go?to=forward:/items/1").WantBody("item 1")
	c.Get("/shop/go?to=forward:items/1").WantBody("item 1")
	c.Get("/shop/link?to=forward:").WantBody("item a b")
	for _, path := range []string{"/shop/none", "/shop/oops", "/oops"} {
		c.Get(path).WantStatus(404).WantBody("oops")
	}
}

func TestFlashAndSessionLiveUnderThePrefix(t *testing.T) {
	c := openKiosk(t, mvc.Config{Prefix: "/shop"})
	res := c.Post("/shop/buy").WantHeader("Location", "/shop/")
	paths := map[string]string{}
	for _, cookie := range (&http.Response{Header: res.Header}).Cookies() {
		paths[cookie.Name] = cookie.Path
	}
	if paths["session"] != "/shop" || paths["flash"] != "/shop/" {
		t.Errorf("the cookies' paths are %v", paths)
	}
	c.Follow(res).WantBody("/shop/items/7 bought")
	c.Get("/shop/").WantBody("/shop/items/7 ")
}

type kioskShutter struct {
	mvc.Interceptor `paths:"/items/**"`
}

func (kioskShutter) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

func TestOnlyFiltersSeeThePrefix(t *testing.T) {
	var seen string
	filter := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r)
			seen = r.URL.Path + " " + r.Pattern
		})
	}
	plain := mvc.Handle("/plain/{x}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, "%q %q", r.URL.Path, r.URL.RawPath) //nolint:gosec // only the test reads it
	}))
	c := openKiosk(t, mvc.Config{Prefix: "/shop"}, filter, kioskShutter{}, plain)
	c.Get("/shop/plain/a%20b").WantBody(`"/plain/a b" ""`)
	c.Get("/shop/plain/%61").WantBody(`"/plain/a" "/plain/%61"`)
	c.Get("/%73hop/items/1").WantStatus(403)
	if want := "/shop/items/1 /items/{id}"; seen != want {
		t.Errorf("the filter saw %q, want %q", seen, want)
	}
}

type kioskIndex struct {
	mvc.Controller

	_ mvc.Get `path:"/index/{chosen}" handler:"Choose"`
}

func (*kioskIndex) Choose(x *mvc.Exchange, chosen int) (mvc.View, error) {
	links := make([]string, 600)
	for i := range links {
		var err error
		links[i], err = x.URL("item", i)
		if err != nil {
			return nil, err
		}
	}
	return mvc.Redirect(links[chosen]), nil
}

func TestAnyOfManyLinksGetsThePrefixOnce(t *testing.T) {
	c := openKiosk(t, mvc.Config{Prefix: "/shop"}, &kioskIndex{})
	for _, chosen := range []string{"0", "255", "256", "511", "599"} {
		c.Get("/shop/index/"+chosen).WantHeader("Location", "/shop/items/"+chosen)
	}
}
