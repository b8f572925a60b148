package filter_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

// locationFor returns where the filter sends a target, as a server would parse it.
func locationFor(target string) (string, error) {
	u, err := url.ParseRequestURI(target)
	if err != nil {
		return "", err
	}
	w := httptest.NewRecorder()
	filter.RedirectTrailingSlash()(http.NotFoundHandler()).ServeHTTP(w, &http.Request{Method: http.MethodGet, URL: u, RequestURI: target})
	return w.Header().Get("Location"), nil
}

func TestRedirectTargets(t *testing.T) {
	for target, want := range map[string]string{
		"/items/":                     "/items",
		"/items/?a=1&b=%2F/":          "/items?a=1&b=%2F/",
		"/items/?q=é#x":               "/items?q=%C3%A9%23x",
		"/a%2Fb/":                     "/a%2Fb",
		"/a;v=1/":                     "/a;v=1",
		"/a%0D%0Ab/":                  "/a%0D%0Ab",
		`/\other.example/`:            "/%5Cother.example",
		"/%2Fother.example/":          "/%2Fother.example",
		"/%09/other.example/":         "/%09/other.example",
		"http://other.example/items/": "/items",
		"/%2fé/":                      "/%2f%C3%A9",
		"//other.example/":            "",
		"/.//other.example/":          "",
		"/a/../":                      "",
		"/items//":                    "",
		"/items%2F":                   "",
		"/é%2f":                       "",
		"/items":                      "",
		"/":                           "",
		"*":                           "",
	} {
		if got, err := locationFor(target); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", target, got, err, want)
		}
	}
}

func FuzzRedirectStaysOnTheSite(f *testing.F) {
	for _, seed := range []string{"/a/", `/\a/`, "/%2f/a/", "/%2fé/", "http://a//b/", "/;/a/"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, target string) {
		location, _ := locationFor(target)
		path, _, _ := strings.Cut(location, "?")
		if location != "" && (!strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.ContainsAny(path, "\\\t\r\n")) {
			t.Errorf("%q leads to %q", target, location)
		}
	})
}

func TestRedirectKeepsMethodBodyAndCORSHeaders(t *testing.T) {
	c := shop(t, filter.CORS(filter.CORSOptions{AllowedOrigins: []string{"https://app.example"}}), filter.RedirectTrailingSlash())
	res := c.Post("/items/?x=1", mvctest.Body(pairsType, "name=tea"), headers("Origin", "https://app.example")).
		WantStatus(308).WantHeader("Location", "/items?x=1").WantHeader("Access-Control-Allow-Origin", "https://app.example")
	c.Follow(res).WantStatus(200).WantBody("added tea")
}

func TestRedirectBehindStripPrefix(t *testing.T) {
	c := mvctest.New(t, http.StripPrefix("/shop", filter.RedirectTrailingSlash()(http.NotFoundHandler())))
	c.Get("/shop/items/?a=1").WantStatus(308).WantHeader("Location", "/shop/items?a=1")
	c.Get("/shop/").WantStatus(404)
}

func TestSlashOfAnEarlierFilterIsNoLoop(t *testing.T) {
	rewrite := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r.URL.Path = "/items/"
			next.ServeHTTP(w, r)
		})
	}
	shop(t, rewrite, filter.RedirectTrailingSlash()).Get("/old").WantStatus(200).WantJSON(`["tea"]`)
}

type doorman struct {
	mvc.Interceptor `paths:"/items/secret"`
}

func (doorman) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

func TestMatchTrailingSlash(t *testing.T) {
	shop(t).Get("/items/").WantStatus(404)
	c := shop(t, filter.MatchTrailingSlash(), doorman{})
	c.Get("/items/").WantStatus(200).WantJSON(`["tea"]`)
	c.Get("/items/a%2Fb/").WantStatus(200).WantBody("a/b")
	c.Get("/items/a%2F").WantStatus(200).WantBody("a/")
	c.Get("/items/secret/").WantStatus(403)
	c.Get("/items//").WantStatus(400)
}

// toSlash is a controller that redirects to its own path with a slash.
type toSlash struct {
	mvc.RestController

	_ mvc.Get `path:"/own/**" handler:"Show"`
}

func (*toSlash) Show(r *http.Request) any {
	if !strings.HasSuffix(r.URL.Path, "/") {
		return mvc.Redirect(r.URL.Path + "/")
	}
	return "guide"
}

func TestExceptedPathsKeepTheirSlash(t *testing.T) {
	for _, f := range []mvc.Filter{filter.RedirectTrailingSlash("/own/**"), filter.MatchTrailingSlash("/own/**")} {
		c := shop(t, f, &toSlash{})
		c.Follow(c.Get("/own/guide")).WantStatus(200).WantBody("guide")
	}
}

func TestFolderRedirectsMakeNoLoop(t *testing.T) {
	page := &fstest.MapFile{Data: []byte("guide")}
	site := fstest.MapFS{"index.html": page, "guide/index.html": page}
	guide := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "guide") })
	for name, c := range map[string]struct {
		folder     string
		fallback   http.Handler
		components []any
	}{
		"Static":           {"/docs/guide", nil, []any{mvc.Static("/docs/**", site)}},
		"Static's root":    {"/docs", nil, []any{mvc.Static("/docs/**", site)}},
		"Static for all":   {"/guide", nil, []any{mvc.Static("/**", site)}},
		"beside a POST":    {"/guide", nil, []any{mvc.Static("/**", site), mvc.Handle("POST /guide", guide)}},
		"Handle":           {"/docs/guide", nil, []any{mvc.Handle("/docs/**", http.StripPrefix("/docs", http.FileServerFS(site)))}},
		"DefaultHandler":   {"/guide", http.FileServerFS(site), nil},
		"a route's own":    {"/guide", nil, []any{mvc.ViewController("/guide", "redirect:/guide/"), mvc.Handle("/guide/", guide)}},
		"a prefix's mount": {"", nil, []any{mvc.Handle("/", guide)}},
	} {
		for _, f := range []mvc.Filter{filter.RedirectTrailingSlash(), filter.MatchTrailingSlash()} {
			t.Run(name, func(t *testing.T) {
				cfg := mvc.Config{Prefix: "/shop", DefaultHandler: c.fallback, Logger: slog.New(slog.DiscardHandler)}
				app := apptest.New(t, cfg, append(c.components, f, &items{})...)
				mux := http.NewServeMux()
				mux.Handle("/shop/", app)
				client := mvctest.New(t, mux)
				client.Follow(client.Get("/shop" + c.folder)).WantStatus(200).WantBody("guide")
				res := client.Get("/shop/items/")
				if res.Status == http.StatusPermanentRedirect {
					res = client.Follow(res)
				}
				res.WantJSON(`["tea"]`)
			})
		}
	}
}
