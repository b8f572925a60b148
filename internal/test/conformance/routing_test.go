package conformance_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

type site struct {
	mvc.RestController

	_ mvc.Get `path:"/repos/{name}/tags" handler:"Name"`
	_ mvc.Get `path:"/f/{name}.json" handler:"Name"`
	_ mvc.Get `path:"/n/{name}" handler:"Name"`
	_ mvc.Get `path:"/all/{*name}" handler:"Name"`
	_ mvc.Get `path:"/raw/{name}" handler:"Raw"`
	_ mvc.Get `path:"/jobs/{id}" handler:"Job"`
	_ mvc.Get `path:"/jobs/{id}:cancel" handler:"Cancel"`
	_ mvc.Get `path:"/u/{name}/posts" handler:"Name"`
	_ mvc.Get `path:"/u/email/{e}" handler:"Email"`
	_ mvc.Get `path:"/café/{name}" handler:"Name"`
}

func (*site) Name(name string) string { return name }
func (*site) Job(id int) string       { return fmt.Sprint("job ", id) }
func (*site) Cancel(id int) string    { return fmt.Sprint("cancel ", id) }
func (*site) Email(e string) string   { return "email " + e }

func (*site) Raw(r *http.Request, x *mvc.Exchange) string {
	return r.PathValue("name") + " " + x.PathValue("name")
}

func TestPathsAsClientsWriteThem(t *testing.T) {
	for _, prefix := range []string{"", "/api"} {
		c := apptest.Client(t, mvc.Config{Prefix: prefix}, &site{}, filter.MatchTrailingSlash())
		for path, want := range map[string]string{
			"/repos/a%2Fb/tags":  "a/b",
			"/repos/a%2fb/tags/": "a/b",
			"/n/Ann%20Lee":       "Ann Lee",
			"/n/O'Neil%20Jr":     "O'Neil Jr",
			"/n/a%2520b":         "a%20b",
			"/n/a%252Fb":         "a%2Fb",
			"/n/a+b":             "a+b",
			"/n/a%3Bb":           "a;b",
			"/n/Zoë%2F1":         "Zoë/1",
			"/n/ann@example.com": "ann@example.com",
			"/n/...":             "...",
			"/%6E/a":             "a",
			"/caf%C3%A9/a":       "a",
			"/all/a%20b/c%2520":  "/a b/c%20",
			"/raw/a%2Fb%2520":    "a/b%20 a/b%20",
			"/f/v1.2.json":       "v1.2",
			"/f/a.json.json":     "a.json",
			"/f/a%0Ab.json":      "a\nb",
			"/jobs/7":            "job 7",
			"/jobs/7:cancel":     "cancel 7",
			"/jobs/7%3Acancel":   "cancel 7",
			"/u/7/posts":         "7",
			"/u/email/posts":     "email posts",
		} {
			c.Get(prefix + path).WantBody(want)
		}
	}
}

func TestASlashRedirectKeepsTheRequest(t *testing.T) {
	const origin = "https://app.example.org"
	cors := filter.CORS(filter.CORSOptions{AllowedOrigins: []string{origin}})
	c := apptest.Serve(t, cors, filter.RedirectTrailingSlash(), mvc.Mount("/items/{v}", &apptest.Takes[string]{})).With(header("Origin", origin))
	for _, method := range []string{"GET", "POST"} {
		c.Do(method, "/items/a%2Fb/?q=a;b%26c").WantStatus(308).
			WantHeader("Location", "/items/a%2Fb?q=a;b%26c").WantHeader("Access-Control-Allow-Origin", origin)
	}
	for _, path := range []string{"/missing", "/items/%FF"} {
		c.Get(path).WantHeader("Access-Control-Allow-Origin", origin)
	}
}

type shown struct {
	mvc.Controller

	_ mvc.Get `path:"/page" handler:"Page"`
}

func (*shown) Page() string { return "page" }

func TestHeadIsGetWithoutTheBody(t *testing.T) {
	server := httptest.NewServer(apptest.New(t, mvc.Config{}, &shown{}, render.Templates(apptest.Files("page.html", "<p>hi")),
		mvc.Mount("/json", &gives[note]{}), mvc.Mount("/text", &gives[string]{value: "hi"}),
		mvc.Mount("/large", &gives[[]byte]{value: []byte(strings.Repeat("x", 1<<16))}),
		mvc.Mount("/file", &gives[mvc.File]{value: mvc.File{Name: "a.txt", Content: strings.NewReader("hi")}}),
		mvc.Mount("/fails", &gives[error]{value: errors.New("no")}), mvc.Static("/static/**", apptest.Files("a.css", "p{}")),
	))
	defer server.Close()
	for _, path := range []string{"/page", "/json", "/text", "/large", "/file", "/fails", "/static/a.css", "/missing"} {
		got, head := fetch(t, server, "GET", path), fetch(t, server, "HEAD", path)
		got.Header.Del("Date")
		head.Header.Del("Date")
		if got.StatusCode != head.StatusCode || !maps.EqualFunc(got.Header, head.Header, func(a, b []string) bool { return a[0] == b[0] }) {
			t.Errorf("%s:\n GET %d %v\nHEAD %d %v", path, got.StatusCode, got.Header, head.StatusCode, head.Header)
		}
	}
}

// fetch returns a response whose body is closed when the test ends.
func fetch(t *testing.T, server *httptest.Server, method, path string, options ...mvctest.Option) *http.Response {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, server.URL+path, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, option := range options {
		option(r)
	}
	res, err := server.Client().Do(r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = res.Body.Close() })
	return res
}
