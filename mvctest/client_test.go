package mvctest_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

// echo responds with the parts of its request. It also sets the cookie that the
// query key set gives, and redirects with status to the key to.
var echo = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	query := r.URL.Query()
	w.Header()["Set-Cookie"] = query["set"]
	w.Header().Set("X-Method", r.Method)
	w.Header().Set("X-Target", fmt.Sprint(r.Host, " ", r.RequestURI, " tls=", r.TLS != nil))
	w.Header().Set("X-Length", strconv.FormatInt(r.ContentLength, 10))
	for name, values := range r.Header {
		w.Header()["X-"+name] = values
	}
	if status, err := strconv.Atoi(query.Get("status")); err == nil {
		w.Header()["Location"] = query["to"]
		w.WriteHeader(status)
	}
	_, _ = w.Write(body)
})

func TestMethods(t *testing.T) {
	c := mvctest.New(t, echo)
	for method, send := range map[string]func(string, ...mvctest.Option) *mvctest.Response{
		"GET": c.Get, "HEAD": c.Head, "POST": c.Post, "PUT": c.Put, "PATCH": c.Patch, "DELETE": c.Delete, "OPTIONS": c.Options,
	} {
		send("/", mvctest.Header("A", "1")).WantHeader("X-Method", method).WantHeader("X-A", "1")
	}
	c.Do("PURGE", "/").WantHeader("X-Method", "PURGE")
}

func TestTargets(t *testing.T) {
	for target, want := range map[string]string{
		"/a?b=c#d":                 "example.com /a?b=c tls=false",
		"//a/../b%2Fc":             "example.com //a/../b%2Fc tls=false",
		"/é b?q=a b":               "example.com /%C3%A9%20b?q=a%20b tls=false",
		"*":                        "example.com * tls=false",
		"https://shop.test:8443":   "shop.test:8443 / tls=true",
		"http://shop.test/a?b=%zz": "shop.test /a?b=%zz tls=false",
	} {
		mvctest.New(t, echo).Options(target).WantHeader("X-Target", want)
	}
}

func TestBodies(t *testing.T) {
	for _, tc := range []struct {
		option            mvctest.Option
		contentType, body string
	}{
		{mvctest.JSON(map[string]int{"a": 1}), "application/json", `{"a":1}`},
		{mvctest.JSON(`{broken`), "application/json", `{broken`},
		{mvctest.JSON([]byte(`[ ]`)), "application/json", `[ ]`},
		{mvctest.JSON(nil), "application/json", `null`},
		{mvctest.Form(url.Values{"a": {"1 2", "&"}}), "application/x-www-form-urlencoded", "a=1+2&a=%26"},
		{mvctest.Body("text/csv", "é,b"), "text/csv", "é,b"},
		{mvctest.Body("", "untyped"), "", "untyped"},
		{mvctest.Body("text/csv", ""), "text/csv", ""},
	} {
		c := mvctest.New(t, echo, tc.option)
		for range 2 { // an option is not used up
			c.Post("/").WantBody(tc.body).
				WantHeader("X-Content-Type", tc.contentType).WantHeader("X-Length", strconv.Itoa(len(tc.body)))
		}
	}
}

func TestLaterOptionsWin(t *testing.T) {
	base := mvctest.New(t, echo, mvctest.Header("A", "new"), mvctest.Header("B", "new"))
	derived := base.With(mvctest.Header("B", "with"))

	derived.Get("/").WantHeader("X-A", "new").WantHeader("X-B", "with")
	derived.Get("/", mvctest.Header("A", ""), mvctest.Header("B", "own")).WantHeader("X-A", "").WantHeader("X-B", "own")
	base.Get("/").WantHeader("X-B", "new")
	base.Get("/", mvctest.Header("host", "shop.test")).WantHeader("X-Target", "shop.test / tls=false").WantHeader("X-Host", "")
}

func setting(cookies ...string) string { return "/?" + url.Values{"set": cookies}.Encode() }

func TestCookies(t *testing.T) {
	c := mvctest.New(t, echo)
	c.With().Get("https://example.com" + setting("a=1", "s=2; Secure", "p=3; Path=/shop"))

	c.Get("/").WantHeader("X-Cookie", "a=1")
	c.Get("/shop/cart").WantHeader("X-Cookie", "p=3; a=1")
	c.Get("https://example.com/").WantHeader("X-Cookie", "a=1; s=2")
	c.Get("/", mvctest.Header("Host", "other.test")).WantHeader("X-Cookie", "")
	c.Get("/", mvctest.Cookie("a", "x"), mvctest.Cookie("b", "y"), mvctest.Cookie("a", "z")).WantHeader("X-Cookie", "b=y; a=z")
	mvctest.New(t, echo).Get("/").WantHeader("X-Cookie", "")

	c.Get(setting("a=; Max-Age=0")).WantHeader("X-Cookie", "a=1")
	c.Get("/").WantHeader("X-Cookie", "")
}

func TestFollow(t *testing.T) {
	c := mvctest.New(t, echo)
	auth := mvctest.Header("Authorization", "secret")
	for status, keeps := range map[int]bool{301: false, 302: false, 303: false, 307: true, 308: true} {
		target := fmt.Sprintf("/a/b?status=%d&to=c", status)
		res := c.Follow(c.Post(target, mvctest.JSON(`{}`), auth)).WantStatus(200).
			WantHeader("X-Target", "example.com /a/c tls=false").WantHeader("X-Authorization", "secret")
		if keeps {
			res.WantHeader("X-Method", "POST").WantHeader("X-Content-Type", "application/json").WantBody(`{}`)
		} else {
			res.WantHeader("X-Method", "GET").WantHeader("X-Content-Type", "").WantHeader("X-Content-Length", "").WantBody("")
		}
		c.Follow(c.Head(target)).WantHeader("X-Method", "HEAD")
	}

	c.Follow(c.Get("/?status=302&to=" + url.QueryEscape("/?status=303&to=/end"))).WantStatus(303)
	c.Follow(c.Get(setting("lang=fr")+"&status=303&to=/", mvctest.Cookie("lang", "de"))).WantHeader("X-Cookie", "lang=fr")
	c.Follow(c.Get("/?status=302&to=https://other.test/x", auth, mvctest.Cookie("a", "1"))).
		WantHeader("X-Target", "other.test /x tls=true").WantHeader("X-Authorization", "").WantHeader("X-Cookie", "")
}

func TestContextIsTheOptionsAndEndsWithTheRequest(t *testing.T) {
	type key struct{}
	var ctx context.Context
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx = r.Context()
		fmt.Fprint(w, ctx.Value(key{}), ctx.Err())
	})
	mvctest.New(t, handler).
		Get("/", func(r *http.Request) { *r = *r.WithContext(context.WithValue(r.Context(), key{}, 7)) }).
		WantBody("7 <nil>")
	if ctx.Err() == nil {
		t.Error("the context outlives the request")
	}
}

func TestConcurrentRequests(t *testing.T) {
	c := mvctest.New(t, echo, mvctest.Body("text/plain", "shared"))
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() { c.Post(setting(fmt.Sprintf("c%d=1", i))).WantBody("shared") })
	}
	wg.Wait()
	if got := c.Get("/").Header.Get("X-Cookie"); strings.Count(got, "=1") != 8 {
		t.Errorf("cookies = %q, want eight", got)
	}
}

func TestRequestsThatGetNoResponse(t *testing.T) {
	mux := http.NewServeMux()
	mux.Handle("/", echo)
	mux.HandleFunc("/panic", func(http.ResponseWriter, *http.Request) { panic("boom") })
	mux.HandleFunc("/status", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(0) })
	mux.HandleFunc("/abort", func(w http.ResponseWriter, r *http.Request) {
		responding("half")(w, r)
		panic(http.ErrAbortHandler)
	})
	mux.HandleFunc("/short", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", "9")
		responding("half")(w, r)
	})

	type client = *mvctest.Client
	for _, tc := range []struct {
		send func(client)
		want string
	}{
		{func(c client) { c.Get("users") },
			"GET users: cannot send the request: the target must begin with /, http:// or https://"},
		{func(c client) { c.Head("/%zz") },
			`HEAD /%zz: cannot send the request: parse "http://example.com/%zz": invalid URL escape "%zz"`},
		{func(c client) { c.Do("G(T", "/") }, `G(T /: cannot send the request: invalid method "G(T"`},
		{func(c client) { c.Post("/", mvctest.JSON(make(chan int))) },
			"POST /: cannot send the request: json: unsupported type: chan int"},
		{func(c client) { c.Put("/panic") }, "PUT /panic: before it responded, the handler panicked: boom"},
		{func(c client) { c.Patch("/status") },
			"PATCH /status: before it responded, the handler panicked: invalid WriteHeader code 0"},
		{func(c client) { c.Delete("/abort") },
			"DELETE /abort: the handler aborted the connection (http.ErrAbortHandler)\n" +
				"response: 200 OK\nContent-Type: text/plain; charset=utf-8\nhalf"},
		{func(c client) { c.Options("/short") }, "OPTIONS /short: the handler wrote 4 bytes under a Content-Length of 9"},
		{func(c client) { c.Follow(c.Get("/?status=201&to=/a")) },
			"GET /?status=201&to=/a: want a redirect to follow, got status 201\nresponse: 201 Created\nLocation: /a"},
		{func(c client) { c.Follow(c.Get("/?status=302")) }, `GET /?status=302: want a URL in header Location, got ""`},
	} {
		observe(func(t testing.TB) { tc.send(mvctest.New(t, mux)) }).wantFailure(t, tc.want, true)
	}
}

func TestFollowKeepsOtherMethodsAsFetchDoes(t *testing.T) {
	c := mvctest.New(t, echo)
	for _, method := range []string{"PUT", "PATCH", "DELETE"} {
		for _, status := range []int{301, 302, 307, 308} {
			c.Follow(c.Do(method, fmt.Sprintf("/a?status=%d&to=b", status), mvctest.JSON(`{}`))).WantHeader("X-Method", method).WantBody(`{}`)
		}
		c.Follow(c.Do(method, "/a?status=303&to=b", mvctest.JSON(`{}`))).WantHeader("X-Method", "GET").WantBody("")
	}
}
