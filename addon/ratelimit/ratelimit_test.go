package ratelimit_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

// route returns a route with the given rate and any further tags.
func route(pattern, rate string, tags ...string) mvc.Component {
	nothing := http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	return mvc.Tagged(strings.Join(append(tags, fmt.Sprintf("rate:%q", rate)), " "), mvc.Handle(pattern, nothing))
}

func from(addr string) mvctest.Option { return func(r *http.Request) { r.RemoteAddr = addr } }

// byHeader takes the header Key as the key, and fails if that is "bad".
var byHeader = ratelimit.Key(func(x *mvc.Exchange) (string, error) {
	key := x.Request().Header.Get("Key")
	if key == "bad" {
		return key, errors.New("a bad key")
	}
	return key, nil
})

// wantBurst checks that exactly n requests pass, and returns the refusal of the next.
func wantBurst(t *testing.T, c *mvctest.Client, path string, n int, options ...mvctest.Option) *mvctest.Response {
	t.Helper()
	for range n {
		c.Get(path, options...).WantStatus(200)
	}
	return c.Get(path, options...).WantStatus(429)
}

func TestABurstRefillsEvenly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := apptest.Serve(t, ratelimit.New(), route("/", "5/1m"))
		wantBurst(t, c, "/", 5).WantHeader("Retry-After", "12").WantHeader("Content-Type", "application/problem+json")

		time.Sleep(500 * time.Millisecond)
		for range 20 { // refusals take no token
			wantBurst(t, c, "/", 0).WantHeader("Retry-After", "12")
		}
		time.Sleep(11500*time.Millisecond - time.Nanosecond)
		wantBurst(t, c, "/", 0).WantHeader("Retry-After", "1")
		time.Sleep(time.Nanosecond)
		wantBurst(t, c, "/", 1).WantHeader("Retry-After", "12")

		time.Sleep(24 * time.Second)
		wantBurst(t, c, "/", 2)
		time.Sleep(24 * time.Hour)
		wantBurst(t, c, "/", 5)
	})
}

func TestTheBurstIsExactWhateverThePeriod(t *testing.T) {
	for rate, n := range map[string]int{"1/1ns": 1, "3/1s": 3, "7/1ms": 7, "9/2ns": 9, "7/8784h": 7, " 2/1.5s  a.b ": 2} {
		synctest.Test(t, func(t *testing.T) {
			wantBurst(t, apptest.Serve(t, ratelimit.New(), route("/", rate)), "/", n)
		})
	}
	apptest.Serve(t, ratelimit.New(), route("/", "9223372036854775807/1s")).Get("/").WantStatus(200)
}

func TestConcurrentRequestsGetNoMoreThanTheBurst(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, ratelimit.New(), route("/", "100/1000h"))
	var passed atomic.Int64
	var clients sync.WaitGroup
	for range 16 {
		clients.Go(func() {
			for range 20 {
				if mvctest.New(t, app).Get("/").Status == 200 {
					passed.Add(1)
				}
			}
		})
	}
	clients.Wait()
	if passed.Load() != 100 {
		t.Errorf("%d requests passed, want 100", passed.Load())
	}
}

func TestWhoIsOneClient(t *testing.T) {
	long := strings.Repeat("k", 1<<16)
	key := func(key string) mvctest.Option { return mvctest.Header("Key", key) }
	for _, row := range []struct {
		name string
		a, b mvctest.Option
		same bool
	}{
		{"two ports", from("192.0.2.1:1"), from("192.0.2.1:2"), true},
		{"no port", from("192.0.2.1:1"), from("192.0.2.1"), true},
		{"two addresses", from("192.0.2.1:1"), from("192.0.2.2:1"), false},
		{"mapped", from("192.0.2.1:1"), from("[::ffff:192.0.2.1]:1"), true},
		{"two mapped", from("[::ffff:192.0.2.1]:1"), from("[::ffff:192.0.2.2]:1"), false},
		{"one /64", from("[2001:db8:0:1::1]:1"), from("[2001:db8:0:1:ffff::2]:1"), true},
		{"two /64s", from("[2001:db8:0:2::1]:1"), from("[2001:db8:0:3::1]:1"), false},
		{"zones", from("[fe80::1%eth0]:1"), from("fe80::2%eth1"), true},
		{"Unix sockets", from("@"), from("/tmp/chosen"), true},
		{"a socket and an address", from("@"), from("192.0.2.1:1"), false},
		{"a forged header", from("192.0.2.1:1"), mvctest.Header("X-Forwarded-For", "192.0.2.9"), true},
		{"one key at two addresses", key("a"), func(r *http.Request) { key("a")(r); from("192.0.2.9:1")(r) }, true},
		{"two keys", key("a"), key("b"), false},
		{"a key like an address", key("192.0.2.1"), from("192.0.2.1:1"), false},
		{"a failed key", key("bad"), from("192.0.2.1:1"), true},
		{"one long key", key(long), key(long), true},
		{"two long keys", key(long + "a"), key(long + "b"), false},
	} {
		t.Run(row.name, func(t *testing.T) {
			c := apptest.Serve(t, ratelimit.New(byHeader), route("/", "1/1h")).With(from("192.0.2.1:1"))
			wantBurst(t, c, "/", 1, row.a)
			if refused := c.Get("/", row.b).Status == 429; refused != row.same {
				t.Errorf("the second was refused: %t, want %t", refused, row.same)
			}
		})
	}
}

func TestClientsBehindAProxy(t *testing.T) {
	proxy := filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"10.0.0.0/8"}})
	c := apptest.Serve(t, proxy, ratelimit.New(), route("/", "1/1h")).With(from("10.0.0.1:1"))
	wantBurst(t, c, "/", 1, mvctest.Header("X-Forwarded-For", "192.0.2.1"))
	wantBurst(t, c, "/", 1, mvctest.Header("X-Forwarded-For", "192.0.2.2"))
	wantBurst(t, c, "/", 0, mvctest.Header("X-Forwarded-For", "192.0.2.3, 192.0.2.2"))
}

func TestClientsWithoutAnAddressAreLoggedOnce(t *testing.T) {
	var log witness.Log
	c := apptest.Client(t, mvc.Config{Logger: slog.New(&log)}, ratelimit.New(), route("/", "2/1h"))
	wantBurst(t, c, "/", 2, from("@"))
	log.Want(t, "add filter.Forwarded or ratelimit.Key")
}

type notes struct {
	mvc.RestController `rate:"2/1h"`

	_ mvc.Get  `path:"/notes/{id}" handler:"Show"`
	_ mvc.Put  `path:"/notes/{id}" handler:"Show"`
	_ mvc.Get  `path:"/notes/{id}" handler:"Show" params:"draft"`
	_ mvc.Get  `path:"/own/{id}" handler:"Show" rate:"3/1h"`
	_ mvc.Get  `path:"/free/{id}" handler:"Show" rate:"none"`
	_ mvc.Get  `path:"/v/{id}" handler:"Show" version:"1"`
	_ mvc.Get  `path:"/v/{id}" handler:"Show" version:"2"`
	_ mvc.Post `path:"/notes" handler:"Create"`
}

func (*notes) Show(int) string             { return "note" }
func (*notes) Create(mvc.Body[int]) string { return "made" }

var versions = mvc.Versions{Header: "Version"}

func TestEachRouteHasItsOwnBucket(t *testing.T) {
	c := apptest.Serve(t, ratelimit.New(), versions, &notes{}, mvc.Mount("/copy", &notes{}))
	c.Head("/notes/1").WantStatus(200)
	c.Get("/notes/x").WantStatus(400) // which counts, as does HEAD, and any id
	wantBurst(t, c, "/notes/2", 0)
	c.Head("/notes/3").WantStatus(429)
	c.Options("/notes/1").WantStatus(200)

	c.Put("/notes/1").WantStatus(200)
	wantBurst(t, c, "/notes/1?draft", 2)
	wantBurst(t, c, "/copy/notes/1", 2)
	wantBurst(t, c, "/own/1", 3)
	wantBurst(t, c, "/v/1", 2, mvctest.Header("Version", "1"))
	wantBurst(t, c, "/v/1", 2, mvctest.Header("Version", "2"))
}

func TestNoneTakesAControllersRateOffARoute(t *testing.T) {
	c := apptest.Serve(t, ratelimit.New(), versions, &notes{})
	for range 5 {
		c.Get("/free/1").WantStatus(200)
	}
	wantBurst(t, c, "/notes/1", 2)
}

type lists struct{}

func (lists) List() string { return "list" }

func TestRoutesThatOnlyTheirControllersSetApart(t *testing.T) {
	var first, second any
	{
		type twin struct {
			mvc.RestController `params:"a" rate:"1/1h"`
			lists

			_ mvc.Get `handler:"List" params:"c"`
		}
		first = &twin{}
	}
	{
		type twin struct {
			mvc.RestController `params:"b" rate:"1/1h"`
			lists

			_ mvc.Get `handler:"List" params:"c"`
		}
		second = &twin{}
	}
	c := apptest.Serve(t, ratelimit.New(), first, second)
	wantBurst(t, c, "/?a&c", 1)
	wantBurst(t, c, "/?b&c", 1)
}

func TestANameSharesTheBucket(t *testing.T) {
	c := apptest.Serve(t, ratelimit.New(), route("/a", "3/1h api"), route("/b", "3/60m api"), route("/c", "3/1h other"))
	c.Get("/a").WantStatus(200)
	wantBurst(t, c, "/b", 2)
	wantBurst(t, c, "/a", 0)
	wantBurst(t, c, "/c", 3)
	wantBurst(t, c, "/a", 3, from("192.0.2.9:1"))
}

type forwards struct {
	mvc.Controller

	_ mvc.Get `path:"/free" handler:"Forward"`
	_ mvc.Get `path:"/same" handler:"Forward" rate:"2/1h api"`
	_ mvc.Get `path:"/other" handler:"Forward" rate:"9/1h"`
}

func (*forwards) Forward() string { return "forward:/target" }

func TestAForwardTakesOneTokenOfEachBucket(t *testing.T) {
	for _, path := range []string{"/free", "/same", "/other"} {
		c := apptest.Serve(t, ratelimit.New(), &forwards{}, route("/target", "2/1h api"))
		wantBurst(t, c, path, 2)
		wantBurst(t, c, "/target", 0)
	}
}

type refuser struct{}

func (refuser) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

type unreadable struct{ t *testing.T }

func (u unreadable) Read([]byte) (int, error) {
	u.t.Error("the body was read")
	return 0, errors.New("unreadable")
}

func TestTheLimitComesBeforeInterceptorsAndTheBody(t *testing.T) {
	c := apptest.Serve(t, refuser{}, ratelimit.New(), route("/", "1/1h"))
	c.Get("/").WantStatus(403)
	c.Get("/").WantStatus(429)

	app := apptest.New(t, mvc.Config{}, ratelimit.New(), versions, &notes{})
	for range 2 {
		mvctest.New(t, app).Post("/notes", mvctest.JSON("1"), from("192.0.2.1:1")).WantStatus(200)
	}
	w := httptest.NewRecorder()
	r := httptest.NewRequest(http.MethodPost, "/notes", unreadable{t})
	r.Header.Set("Content-Type", "application/json")
	app.ServeHTTP(w, r)
	if w.Code != 429 {
		t.Errorf("status = %d, want 429", w.Code)
	}
}

type rewording struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Reword"`
}

func (*rewording) Reword(x *mvc.Exchange, err error) mvc.Entity[string] {
	return mvc.Entity[string]{Status: mvc.ProblemOf(x, err).Status, Body: "reworded"}
}

func TestAnExceptionHandlerKeepsRetryAfter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := apptest.Serve(t, ratelimit.New(), &rewording{}, versions, &notes{})
		wantBurst(t, c, "/notes/1", 2).WantBody("reworded").WantHeader("Retry-After", "1800")
	})
}

type files struct {
	mvc.RestController

	_ mvc.Get `path:"/files/{*rest}" handler:"Read"`
	_ mvc.Get `path:"/files/large/{name}" handler:"Read" rate:"2/1h"`
}

func (*files) Read(name string) string { return name }

func TestAnEncodedSlashDoesNotGetPastALimit(t *testing.T) {
	c := apptest.Serve(t, ratelimit.New(), &files{})
	wantBurst(t, c, "/files/large%2Fa", 2)
	wantBurst(t, c, "/files/large/a", 0)
	c.Get("/files/small%2Fa").WantStatus(200)
}
