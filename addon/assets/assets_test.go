package assets_test

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

func TestHashedURLs(t *testing.T) {
	for name, want := range map[string]string{
		"site.css":                 "/assets/site-#.css",
		"js/app.min.js":            "/assets/js/app.min-#.js",
		"v1.2/LICENSE":             "/assets/v1.2/LICENSE-#",
		"app-0123456789abcdef.js":  "/assets/app-#-#.js",
		`a b+"c'(d)<e>;?#%2F&é.js`: "/assets/a%20b%2B%22c%27%28d%29%3Ce%3E%3B%3F%23%252F%26%C3%A9-#.js",
	} {
		for _, prefix := range []string{"", "/shop"} {
			s := newSite(t, mvc.Config{Prefix: prefix}, apptest.Files(name, "content"))
			url := s.url(name)
			if masked(url) != prefix+want {
				t.Errorf("asset %q = %s, want %s", name, url, prefix+want)
			}
			s.Get(url).WantStatus(200).WantBody("content").WantHeader("Cache-Control", forAYear).WantHeader("Vary", "")
		}
	}
}

func TestServedAsAStaticFile(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("site.css", "body{}", "app-0123456789abcdef.js", "built"))
	url := s.url("site.css")
	res := s.Get(url).WantHeader("Content-Type", "text/css; charset=utf-8").WantHeader("X-Content-Type-Options", "nosniff")
	s.Get(url, mvctest.Header("If-None-Match", res.Header.Get("Etag"))).WantStatus(304).WantHeader("Cache-Control", forAYear)
	s.Get(url, mvctest.Header("Range", "bytes=0-3")).WantStatus(206).WantBody("body")
	s.Do("HEAD", url).WantStatus(200).WantHeader("Content-Length", "6")
	s.Post(url).WantStatus(405)
	s.Get("/assets/site.css").WantBody("body{}").WantHeader("Cache-Control", "no-cache")
	s.Get("/assets/app-0123456789abcdef.js").WantBody("built").WantHeader("Cache-Control", "no-cache")
}

func TestAHashDependsOnTheContentAlone(t *testing.T) {
	urlOf := func(content string) string {
		return newSite(t, mvc.Config{}, apptest.Files("a.js", content)).url("a.js")
	}
	if one, again, other := urlOf("1"), urlOf("1"), urlOf("2"); one != again || one == other {
		t.Errorf("URLs = %s, %s and %s, want only the first two equal", one, again, other)
	}
	// Another server gets the request for a URL that it has never printed.
	newSite(t, mvc.Config{}, apptest.Files("a.js", "1")).Get(urlOf("1")).WantBody("1")
}

func TestWhatIsNotServed(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.js", "same", ".env.js", "same", ".git/a.js", "same", "img/b.png", "b"))
	url := s.url("a.js")
	for _, target := range []string{
		"/assets/a-0123456789abcdef.js", url + "/", "/assets/", "/assets/img/", "/assets/img-0123456789abcdef",
		"/assets/.env.js", strings.Replace(url, "/a-", "/.env-", 1), strings.Replace(url, "/a-", "/.git/a-", 1),
	} {
		s.Get(target).WantStatus(404).WantHeader("Cache-Control", "")
	}
	for _, name := range []string{".env.js", ".git/a.js", "img", "", "../a.js"} {
		s.link(name).WantStatus(500)
	}
}

func TestAnUnknownNameAtRunTime(t *testing.T) {
	var log witness.Log
	s := newSite(t, mvc.Config{Logger: slog.New(&log)}, apptest.Files("site.css", ""))
	s.link("stie.css").WantStatus(500)
	log.Want(t, `there is no file "stie.css"; did you mean "site.css"?`)
}

func TestEditsShowInDevelopment(t *testing.T) {
	folder := t.TempDir()
	write := writer(t, folder)
	write("site.css", "a{background:url(a.png)}")
	write("a.png", "1")
	s := newSite(t, mvc.Config{Development: true}, os.DirFS(folder))
	seen := map[string]bool{}
	last := s.url("site.css")
	for _, edit := range [][2]string{{"a.png", "2"}, {"site.css", "b{background:url(b.png)}"}, {"b.png", "new"}} {
		seen[last] = true
		write(edit[0], edit[1])
		url := s.url("site.css")
		if seen[url] {
			t.Errorf("after an edit of %s, the URL is still %s", edit[0], url)
		}
		s.Get(last).WantStatus(404)
		s.Get(url).WantStatus(200)
		last = url
	}
	s.Get(s.url("b.png")).WantBody("new")
}

func TestAnEditWithoutATimeShowsInDevelopment(t *testing.T) {
	fsys := apptest.Files("a.js", "1", "a.js.gz", "stale")
	s := newSite(t, mvc.Config{Development: true}, fsys)
	old := s.url("a.js")
	fsys["a.js"].Data = []byte("2")
	s.Get(old).WantStatus(404)
	s.Get(s.url("a.js"), mvctest.Header("Accept-Encoding", "gzip")).WantBody("2")
}

func TestNewContentIsNeverSentUnderAnOldHash(t *testing.T) {
	folder := t.TempDir()
	write := writer(t, folder)
	write("a.js", "old")
	s := newSite(t, mvc.Config{}, os.DirFS(folder))
	old := s.url("a.js")
	write("a.js", "newer")
	s.Get(old).WantStatus(404)
	s.Get(s.url("a.js")).WantBody("newer")
}

func TestPagesFollowAChangeOnDisk(t *testing.T) {
	folder := t.TempDir()
	write := writer(t, folder)
	write("site.css", "a{background:url(a.png)}")
	write("a.png", "old")
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, mvc.Config{}, os.DirFS(folder))
		old := s.url("site.css")
		s.link("site.css").WantBody(old)
		write("a.png", "newer")
		s.link("site.css").WantBody(old) // not every page looks at the files
		time.Sleep(time.Second)
		url := s.url("site.css")
		s.Get(url).WantStatus(200)
		s.Get(old).WantStatus(404)

		if err := os.Remove(filepath.Join(folder, "site.css")); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Second)
		s.link("site.css").WantBody(url)
	})
}

func writer(t *testing.T, folder string) func(name, content string) {
	return func(name, content string) {
		t.Helper()
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestInRenderWithoutARequest(t *testing.T) {
	app := apptest.New(t, mvc.Config{Prefix: "/shop"},
		assets.New("/assets/**", apptest.Files("logo.png", "pixels")),
		render.Templates(apptest.Files("mail.html", `{{asset "logo.png"}}`)))
	var url strings.Builder
	if err := app.Render(t.Context(), &url, "mail", nil, mvc.Locale{}); err != nil {
		t.Fatal(err)
	}
	mvctest.New(t, app).Get(url.String()).WantBody("pixels")
}

func TestOneComponentInTwoApplications(t *testing.T) {
	shared := assets.New("/assets/**", apptest.Files("a.js", "1"))
	shop, blog := siteOf(t, mvc.Config{Prefix: "/shop"}, shared), siteOf(t, mvc.Config{Prefix: "/blog"}, shared)
	shop.Get(shop.url("a.js")).WantBody("1")
	blog.Get(blog.url("a.js")).WantBody("1")
}

func TestSeveralFolders(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.js", "own"), assets.New("/vendor/{*file}", apptest.Files("b.js", "vendor's")))
	s.Get(s.url("a.js")).WantBody("own")
	s.Get(s.url("b.js")).WantBody("vendor's")
}

func TestTheUsersFunctionNamedAssetStays(t *testing.T) {
	views := render.Templates(apptest.Files("home.html", `{{asset "x"}}`), render.Funcs(map[string]any{"asset": strings.ToUpper}))
	apptest.Serve(t, views, mvc.ViewController("/", "home"), assets.New("/assets/**", apptest.Files())).Get("/").WantBody("X")
}

func TestUnderASchemeAndWithTags(t *testing.T) {
	type user struct{}
	s := newSite(t, mvc.Config{}, apptest.Files("open.js", "open"),
		auth.Bearer("bearer", func(context.Context, string) (user, error) { return user{}, nil }),
		mvc.Tagged(`security:"bearer"`, assets.New("/staff/**", apptest.Files("staff.js", "closed"))),
		mvc.Tagged(`cacheControl:"max-age=60"`, assets.New("/brief/**", apptest.Files("brief.js", "brief"))),
		assets.SPA("/app/**", apptest.Files("index.html", "shell")))
	s.Get(s.url("open.js")).WantBody("open")
	s.Get("/app/orders").WantBody("shell")
	s.Get(s.url("brief.js")).WantHeader("Cache-Control", "max-age=60")
	s.Get(s.url("staff.js")).WantStatus(401)
	s.Get(s.url("staff.js"), mvctest.Header("Authorization", "Bearer x")).
		WantBody("closed").WantHeader("Cache-Control", "private, max-age=31536000, immutable")
}

func TestUnderASession(t *testing.T) {
	type user struct{}
	signIn := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if err := auth.SignIn(mvc.ExchangeOf(r), "ada"); err != nil {
			t.Error(err)
		}
	})
	s := newSite(t, mvc.Config{}, apptest.Files("open.js", "open"),
		auth.Session("staff", "/signin", func(context.Context, string) (user, error) { return user{}, nil }),
		mvc.Tagged(`security:"none"`, mvc.Handle("/signin", signIn)),
		mvc.Tagged(`security:"staff"`, assets.New("/staff/**", apptest.Files("staff.js", "closed"))))
	s.Get(s.url("staff.js")).WantStatus(401)
	s.Post("/signin")
	s.Get(s.url("staff.js")).WantBody("closed").WantHeader("Cache-Control", "no-store")
	s.Get(s.url("open.js")).WantHeader("Cache-Control", forAYear).WantHeader("Set-Cookie", "").WantHeader("Vary", "")
}

// unreadable has files that can be described, but not opened.
type unreadable struct{ fstest.MapFS }

func (unreadable) Open(string) (fs.File, error) { return nil, fs.ErrPermission }

func TestAFileThatCannotBeReadIsNo404(t *testing.T) {
	var log witness.Log
	s := newSite(t, mvc.Config{Logger: slog.New(&log)}, unreadable{apptest.Files("a.js", "")})
	s.Get("/assets/a-0123456789abcdef.js").WantStatus(500)
	s.link("a.js").WantStatus(500)
	log.Want(t, "reading a static file: permission denied", `the file "a.js" cannot be read: permission denied`)
}

func TestConcurrentRequests(t *testing.T) {
	fsys := apptest.Files("site.css", "a{background:url(a.png)}", "a.png", "1")
	url := newSite(t, mvc.Config{}, fsys).url("site.css")
	for _, development := range []bool{false, true} {
		app := apptest.New(t, mvc.Config{Development: development}, assets.New("/assets/**", fsys))
		var all sync.WaitGroup
		for i := range 16 {
			all.Go(func() {
				for target, want := range map[string]int{url: 200, fmt.Sprintf("/assets/a-%016d.png", i): 404} {
					w := httptest.NewRecorder()
					app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, target, nil))
					if w.Code != want {
						t.Errorf("%s: status = %d, want %d", target, w.Code, want)
					}
				}
			})
		}
		all.Wait()
	}
}
