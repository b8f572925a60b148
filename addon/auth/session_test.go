package auth_test

import (
	"cmp"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/session"
)

type accounts struct {
	mvc.Controller `security:"none"`

	_ mvc.Post `path:"/signin" handler:"SignIn"`
	_ mvc.Post `path:"/renew" handler:"Renew"`
	_ mvc.Post `path:"/signout" handler:"SignOut"`
}

type signInForm struct {
	Name    string        `form:"name"`
	Before  time.Duration `form:"before"`
	After   time.Duration `form:"after"`
	Forward string        `form:"forward"`
}

func (*accounts) SignIn(x *mvc.Exchange, in signInForm) (string, error) {
	var errs [3]error
	if in.Before != 0 {
		errs[0] = auth.Remember(x, in.Before)
	}
	errs[1] = auth.SignIn(x, in.Name)
	if in.After != 0 {
		errs[2] = auth.Remember(x, in.After)
	}
	return cmp.Or(in.Forward, "redirect:"+auth.Next(x)), errors.Join(errs[:]...)
}

func (*accounts) Renew(s *mvc.Session) mvc.View {
	s.Renew()
	return mvc.Redirect("/")
}

func (*accounts) SignOut(x *mvc.Exchange) (mvc.View, error) {
	return mvc.Redirect("/"), auth.SignOut(x)
}

type leaving struct {
	mvc.Controller `security:"staff"`

	_ mvc.Post `path:"/leave" handler:"Leave"`
}

func (*leaving) Leave(x *mvc.Exchange) (string, error) { return "forward:/desk", auth.SignOut(x) }

func office(t *testing.T, cfg mvc.Config, more ...any) *mvc.App {
	t.Helper()
	return apptest.New(t, cfg, append(more, &accounts{}, &leaving{}, auth.Session("staff", "/signin", findUser),
		secured("staff", mvc.Handle("/desk/**", whoami)),
		secured("staff:admin", mvc.Handle("/admin", whoami)),
		secured("staff none", mvc.Handle("/lobby", whoami)),
		secured("none", mvc.ViewController("/home", "forward:/desk")))...)
}

func form(query string) mvctest.Option { return mvctest.Body(apptest.FormType, query) }

func cookieOf(t *testing.T, res *mvctest.Response) *http.Cookie {
	t.Helper()
	cookie, err := http.ParseSetCookie(res.Header.Get("Set-Cookie"))
	if err != nil {
		t.Fatalf("status %d: %v", res.Status, err)
	}
	return cookie
}

func holding(t *testing.T, app http.Handler, cookie *http.Cookie) *mvctest.Client {
	return mvctest.New(t, app, mvctest.Cookie(cookie.Name, cookie.Value))
}

func TestSigningInAndOut(t *testing.T) {
	app := office(t, mvc.Config{})
	c := mvctest.New(t, app)
	wantChallenges(t, c.Get("/desk").WantStatus(401).Header, `Session realm="staff"`)
	c.Get("/lobby", asBrowser).WantBody("/")
	first := cookieOf(t, c.Post("/signin", form("name=ann")))
	c.Get("/desk").WantBody("ann/").WantHeader("Cache-Control", "no-store")
	c.Get("/admin", asBrowser).WantStatus(http.StatusForbidden)

	second := cookieOf(t, c.Post("/signin", form("name=bob.admin")))
	c.Get("/admin").WantBody("bob/")
	holding(t, app, first).Get("/desk").WantStatus(401)
	c.Post("/signout")
	holding(t, app, second).Get("/desk").WantStatus(401)
	c.Post("/signin", form("name=")).WantStatus(500)
	c.Post("/signin", form("name=ann&after=-1s")).WantStatus(500)
}

func TestAForwardSeesASignInOrASignOut(t *testing.T) {
	c := mvctest.New(t, office(t, mvc.Config{}))
	c.Post("/signin", form("name=ann&forward=forward:/desk")).WantBody("ann/")
	c.Post("/leave").WantStatus(401)
}

func TestAnInvalidIDEndsTheSessionAndAnOutageDoesNot(t *testing.T) {
	c := mvctest.New(t, office(t, mvc.Config{}), asBrowser)
	c.Post("/signin", form("name=wrong"))
	if cookie := cookieOf(t, c.Get("/lobby").WantBody("/")); cookie.MaxAge >= 0 {
		t.Errorf("the cookie stays: %v", cookie)
	}
	c.Post("/signin", form("name=wrong"))
	c.Get("/desk").WantStatus(http.StatusSeeOther)
	c.Post("/signin", form("name=outage"))
	c.Get("/desk").WantStatus(500).WantHeader("Set-Cookie", "")
}

func TestAnIDCountsOnlyForItsScheme(t *testing.T) {
	store := session.Memory(0)
	cookie := cookieOf(t, mvctest.New(t, office(t, mvc.Config{}, store)).Post("/signin", form("name=ann")))
	shop := apptest.New(t, mvc.Config{}, store, auth.Session("customer", "/signin", findUser), secured("customer", mvc.Handle("/desk", whoami)))
	holding(t, shop, cookie).Get("/desk").WantStatus(401)
	holding(t, office(t, mvc.Config{}, store), cookie).Get("/desk").WantBody("ann/")
}

func TestABrowserIsSentToSignInAndBack(t *testing.T) {
	for _, prefix := range []string{"", "/shop/eu"} {
		app := office(t, mvc.Config{Prefix: prefix})
		for _, c := range []struct{ method, path, referer, next string }{
			{"GET", "/desk/a%2Bb?q=1&r=%26", "", "/desk/a%2Bb?q=1&r=%26"},
			{"HEAD", "/desk", "", "/desk"},
			{"GET", "/home?q=1", "", "/home?q=1"},
			{"POST", "/desk", "http://example.com" + prefix + "/desk/edit?id=7", "/desk/edit?id=7"},
			{"DELETE", "/desk", "http://other.example" + prefix + "/desk/edit", ""},
			{"POST", "/desk", "http://example.com" + prefix + "//other.example", ""},
			{"POST", "/desk", "", ""},
		} {
			want := url.Values{}
			if c.next != "" {
				want.Set("next", c.next)
			}
			if c.method != "GET" && c.method != "HEAD" {
				want.Set("unsaved", "1")
			}
			client, location := mvctest.New(t, app, asBrowser), prefix+"/signin?"+want.Encode()
			client.Do(c.method, prefix+c.path, mvctest.Header("Referer", c.referer)).
				WantStatus(http.StatusSeeOther).WantHeader("Location", location).WantHeader("Cache-Control", "no-store")
			client.Post(location, form("name=ann")).WantHeader("Location", prefix+cmp.Or(c.next, "/"))
		}
	}
}

func TestNextStaysOnTheSite(t *testing.T) {
	c := mvctest.New(t, office(t, mvc.Config{RedirectHosts: []string{"other.example"}}))
	for next, want := range map[string]string{
		"/desk?a=//b": "/desk?a=//b", "": "/", "desk": "/", "//other.example": "/", `/\other.example`: "/",
		"/\t/other.example": "/", "https://other.example/": "/", "javascript:alert(1)": "/", " //other.example": "/",
		"http://example.com/desk?a=1": "/desk?a=1", "http://example.com//other.example": "/", "http://example.com@other.example/": "/",
	} {
		values := url.Values{"name": {"ann"}, "next": {next}}
		c.Post("/signin", mvctest.Form(values)).WantHeader("Location", want)
		c.Post("/signin", mvctest.Multipart(values)).WantHeader("Location", want)
		c.Post("/signin?"+values.Encode(), form("name=ann")).WantHeader("Location", want)
	}
}

func TestNextStaysUnderThePrefix(t *testing.T) {
	c := mvctest.New(t, office(t, mvc.Config{Prefix: "/app"}))
	wantNext := func(next, want string) {
		t.Helper()
		c.Post("/app/signin", mvctest.Form(url.Values{"name": {"ann"}, "next": {next}})).WantHeader("Location", "/app"+want)
	}
	for _, next := range []string{
		"/../x", "/..", "/..?a", "/..#a", "/a/../../x", "/%2e%2E/x", "/.%2e/x", "/..%2Fx", "/..%5cx", "/..;a/x",
		"/.//other.example", "http://example.com/app/../x", "http://example.com/app/%2e%2e/x",
	} {
		wantNext(next, "/")
	}
	for _, next := range []string{"/a..b/.../.well-known", "/desk?back=/../x", "/desk#/../x"} {
		wantNext(next, next)
	}
}

func TestARouteMaySetItsOwnCacheControl(t *testing.T) {
	files := apptest.Files("a.txt", "text")
	c := mvctest.New(t, office(t, mvc.Config{},
		secured("staff", mvc.Static("/files/**", files)),
		mvc.Tagged(`security:"staff" cacheControl:"private"`, mvc.Static("/kept/**", files)),
		secured("staff", mvc.Handle("/own", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Cache-Control", "private") })))))
	c.Post("/signin", form("name=ann"))
	c.Get("/files/a.txt").WantBody("text").WantHeader("Cache-Control", "no-store")
	c.Get("/kept/a.txt").WantHeader("Cache-Control", "private")
	c.Get("/own").WantHeader("Cache-Control", "private")
}

func TestAForwardToFilesStaysOutOfCaches(t *testing.T) {
	files := apptest.Files("a.txt", "text")
	c := mvctest.New(t, office(t, mvc.Config{},
		mvc.Static("/files/**", files),
		mvc.Tagged(`cacheControl:"max-age=60"`, mvc.Static("/kept/**", files)),
		secured("staff", mvc.ViewController("/to/files", "forward:/files/a.txt")),
		secured("staff", mvc.ViewController("/to/kept", "forward:/kept/a.txt")),
		secured("none", mvc.ViewController("/open", "forward:/kept/a.txt"))))
	c.Post("/signin", form("name=ann"))
	for path, want := range map[string]string{
		"/to/files": "no-store", "/to/kept": "no-store", "/files/a.txt": "no-cache", "/kept/a.txt": "max-age=60", "/open": "max-age=60",
	} {
		c.Get(path).WantBody("text").WantHeader("Cache-Control", want)
	}
}

func TestARememberedSessionOutlastsTheOthers(t *testing.T) {
	for _, when := range []string{"before", "after"} {
		synctest.Test(t, func(t *testing.T) {
			app := office(t, mvc.Config{})
			remembered, usual := mvctest.New(t, app), mvctest.New(t, app)
			cookie := cookieOf(t, remembered.Post("/signin", form("name=ann&"+when+"=100h")))
			if other := cookieOf(t, usual.Post("/signin", form("name=bob"))); cookie.MaxAge != 100*3600 || other.MaxAge != 0 {
				t.Errorf("Max-Age is %d, and the other's %d", cookie.MaxAge, other.MaxAge)
			}
			for range 2 {
				time.Sleep(40 * time.Hour)
				remembered.Get("/desk").WantBody("ann/")
			}
			usual.Get("/desk").WantStatus(401)
			if cookie = cookieOf(t, remembered.Post("/renew")); cookie.MaxAge != 20*3600 {
				t.Errorf("Max-Age is %d after a renewal", cookie.MaxAge)
			}
			time.Sleep(20*time.Hour - time.Second)
			holding(t, app, cookie).Get("/desk").WantBody("ann/")
			time.Sleep(time.Second)
			holding(t, app, cookie).Get("/desk").WantStatus(401)
		})
	}
}

func TestTheNextSignInIsNotRemembered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := mvctest.New(t, office(t, mvc.Config{}))
		c.Post("/signin", form("name=ann&after=100h"))
		if cookie := cookieOf(t, c.Post("/signin", form("name=bob"))); cookie.MaxAge != 0 {
			t.Errorf("the cookie outlasts the browser: %v", cookie)
		}
		time.Sleep(time.Hour)
		c.Get("/desk").WantStatus(401)
	})
}

func TestAnEditedCookieDoesNotEscapeTheIdleTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		app := office(t, mvc.Config{})
		cookie := cookieOf(t, mvctest.New(t, app).Post("/signin", form("name=ann")))
		edited := &http.Cookie{Name: cookie.Name, Value: strings.Replace(cookie.Value, "v1.", "v2.", 1) + ".4000000000"} //nolint:gosec // a request's cookie
		holding(t, app, edited).Get("/desk").WantStatus(401)
		time.Sleep(time.Hour)
		holding(t, app, cookie).Get("/desk").WantStatus(401)
	})
}

func TestExpiredSessionsDoNotEvictARememberedOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		app := office(t, mvc.Config{}, session.Memory(16<<10))
		visit := func(query string) *mvctest.Client {
			c := mvctest.New(t, app)
			c.Post("/signin", form(query))
			c.Get("/desk").WantStatus(http.StatusOK)
			return c
		}
		remembered := visit("name=ann&after=100h")
		for range 50 {
			visit("name=bob")
			time.Sleep(time.Hour)
		}
		remembered.Get("/desk").WantBody("ann/")
	})
}

func TestSignInWithoutTheSchemeIsAnError(t *testing.T) {
	var log witness.Log
	apptest.Client(t, mvc.Config{Logger: slog.New(&log)}, &accounts{}).Post("/signin", form("name=ann")).WantStatus(500)
	log.Want(t, "auth.SignIn: the application has no auth.Session; pass one to mvc.New")
}

type layout struct {
	mvc.ControllerAdvice

	_ mvc.ModelAttribute `name:"me" handler:"Me"`
}

func (*layout) Me(u mvc.Optional[user]) string {
	known, _ := u.Get()
	return known.Name
}

func TestAModelAttributeTakesThePrincipal(t *testing.T) {
	c := mvctest.New(t, office(t, mvc.Config{}, &layout{}, render.Templates(apptest.Files("page.html", `[{{attr "me"}}]`)),
		secured("staff none", mvc.ViewController("/page", "page"))))
	c.Get("/page").WantBody("[]")
	c.Post("/signin", form("name=ann"))
	c.Get("/page").WantBody("[ann]")
}
