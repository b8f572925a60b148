package ratelimit_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/openapi"
)

func wantRefused(t *testing.T, want string, components ...any) {
	t.Helper()
	if _, err := mvc.New(mvc.Config{}, components...); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("New returned %v, want %q", err, want)
	}
}

func TestBadTags(t *testing.T) {
	for want, tags := range map[string][]string{
		`is not a rate; write a count and a period, such as "5/1m"`: {"5", "fast", "api 5/1m", "5 / 1m"},
		"has no count; write a whole number above 0":                {"/1m", "0/1m", "-1/1m", "+1/1m", "1.5/1m", "9223372036854775808/1m"},
		"has no period; write a positive one":                       {"5/", "5/m", "5/1", "5/0s", "5/-1s", "5/1d", "5/1m,api"},
		"has a period of more than a year":                          {"5/9000h"},
		`ends in "100/1h", which is no name of a bucket`:            {"5/1m 100/1h"},
		`ends in "a b", which is no name of a bucket`:               {"5/1m a b"},
	} {
		for _, tag := range tags {
			wantRefused(t, `rate:"`+tag+`" `+want, ratelimit.New(), route("/", tag))
		}
	}
}

func TestMistakesOfTheComponent(t *testing.T) {
	limited, twice := route("/a", "5/1m api"), ratelimit.New()
	wantRefused(t, `rate:"6/1m api" differs from the rate "5/1m" that /a gives the bucket api; give them one rate, or two names`,
		ratelimit.New(), limited, route("/b", "6/1m api"))
	wantRefused(t, "the application has another ratelimit.New", ratelimit.New(), ratelimit.New(), limited)
	wantRefused(t, "the application has another ratelimit.New", twice, twice, limited)
	wantRefused(t, "pass ratelimit.New()", limited)
	wantRefused(t, "the tag rate is empty", ratelimit.New(), route("/", ""))
	wantRefused(t, "the function of Key is nil", ratelimit.New(ratelimit.Key(nil)), limited)
	wantRefused(t, "the Store is nil", ratelimit.New(ratelimit.Store(nil)), limited)
	wantRefused(t, "the Store is nil", ratelimit.New(ratelimit.Store((*fakeStore)(nil))), limited)
}

func TestATagOnTheErrorPathIsAWarning(t *testing.T) {
	err := apptest.New(t, mvc.Config{ErrorPath: "/error"}, ratelimit.New(), route("/error", "1/1h")).Check()
	if err == nil || strings.Count(err.Error(), "the tag rate does nothing here") != 1 {
		t.Errorf("Check returned %v, want one warning", err)
	}
}

func TestTheDocument(t *testing.T) {
	document := openapi.Endpoint("/openapi.json", openapi.Info{Title: "Shops", Version: "1"})
	app := apptest.New(t, mvc.Config{}, ratelimit.New(), &Shops{}, &unlimited{}, document)
	if err := app.Check(); err != nil {
		t.Error(err)
	}
	var got struct {
		Paths map[string]map[string]struct {
			Responses map[string]struct {
				Description string
				Headers     map[string]struct{ Schema struct{ Type string } }
			}
		}
	}
	mvctest.New(t, app).Get("/openapi.json").WantStatus(200).Decode(&got)

	refusal := got.Paths["/shops/{shop}/sales"]["get"].Responses["429"]
	const want = "Too many requests. A client may send a burst of 2, which refills over 1h. The operations of the bucket `reports` share that limit."
	if refusal.Description != want || refusal.Headers["Retry-After"].Schema.Type != "integer" {
		t.Errorf("the 429 is %+v", refusal)
	}
	if responses := got.Paths["/free"]["get"].Responses; len(responses) == 0 || responses["429"].Description != "" {
		t.Errorf("a route without the tag has the responses %+v", responses)
	}
}

type unlimited struct {
	mvc.RestController
	lists

	_ mvc.Get `path:"/free" handler:"List"`
}

func TestAParentsComponent(t *testing.T) {
	parent, err := inject.New(nil, ratelimit.New(byHeader))
	if err != nil {
		t.Fatal(err)
	}
	child := func(components ...any) *mvctest.Client {
		return apptest.Client(t, mvc.Config{Parent: parent}, append(components, route("/", "2/1h api"))...)
	}
	key := mvctest.Header("Key", "acme")
	wantBurst(t, child(), "/", 2, key)
	wantBurst(t, child(), "/", 0, key)
	wantBurst(t, child(ratelimit.New()), "/", 2, key)
}

func TestANilOptionChangesNothing(t *testing.T) {
	c := mvctest.New(t, apptest.New(t, mvc.Config{}, ratelimit.New(nil), route("/a", "1/1h")))
	c.Get("/a")
	c.Get("/a").WantStatus(http.StatusTooManyRequests)
}
