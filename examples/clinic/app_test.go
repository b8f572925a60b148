package main

import (
	"html"
	"log/slog"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/mvctest"
)

// pages are all the pages, on the sample records.
var pages = []string{
	"/", "/signin", "/vets", "/settings",
	"/owners", "/owners/new", "/owners/1", "/owners/1/edit", "/owners/11", "/owners/1/pets/new",
	"/pets/1", "/pets/1/edit", "/pets/1/visits/new", "/visits/1", "/visits/1/edit",
}

// site is a clinic that has only its samples.
type site struct {
	t   *testing.T
	app *mvc.App
	db  *store.Store
}

func newSite(t *testing.T, changes ...func(*options)) site {
	t.Helper()
	db, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "clinic.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	opts := options{files: embedded, passwordCost: password.Cost{MemoryKiB: 8, Passes: 1}, logger: slog.New(slog.NewTextHandler(t.Output(), nil))}
	for _, change := range changes {
		change(&opts)
	}
	app, err := newApp(t.Context(), db, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := app.Check(); err != nil {
		t.Fatal(err)
	}
	return site{t: t, app: app, db: db}
}

// stranger returns a client that asks for pages as a browser does.
func (s site) stranger() *mvctest.Client {
	return mvctest.New(s.t, s.app, mvctest.Header("Accept", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"))
}

func (s site) as(username string) *mvctest.Client {
	s.t.Helper()
	c := s.stranger()
	c.Post("/signin", form("username", username, "password", samplePassword)).WantStatus(303)
	return c
}

// values takes pairs of name and value. The later of two with one name wins.
func values(pairs ...string) url.Values {
	v := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		v.Set(pair[0], pair[1])
	}
	return v
}

func form(pairs ...string) mvctest.Option { return mvctest.Form(values(pairs...)) }

// landing checks for a 303 to target, and returns the page there.
func landing(c *mvctest.Client, res *mvctest.Response, target string) *mvctest.Response {
	return c.Follow(res.WantStatus(303).WantHeader("Location", target)).WantStatus(200)
}

func wantAbsent(t *testing.T, res *mvctest.Response, text string) {
	t.Helper()
	if strings.Contains(res.Body, text) {
		t.Errorf("the page has %q:\n%s", text, res.Body)
	}
}

var (
	errorPattern = regexp.MustCompile(`<p class="error" id="([^"]+)-error">([^<]*)</p>`)
	inputPattern = regexp.MustCompile(`<input id="([^"]+)"[^>]* value="([^"]*)"`)
)

// found returns what a pattern finds in a page, as pairs of name and text.
func found(pattern *regexp.Regexp, res *mvctest.Response) []string {
	var pairs []string
	for _, match := range pattern.FindAllStringSubmatch(res.Body, -1) {
		pairs = append(pairs, match[1], html.UnescapeString(match[2]))
	}
	return pairs
}

// wantErrors takes pairs of field and message: all that the page has, in its order.
func wantErrors(t *testing.T, res *mvctest.Response, want ...string) {
	t.Helper()
	if got := found(errorPattern, res); !slices.Equal(got, want) {
		t.Errorf("the errors are\n%q, want\n%q", got, want)
	}
}

// wantInputs takes pairs of name and value, which the page must have among others.
func wantInputs(t *testing.T, res *mvctest.Response, want ...string) {
	t.Helper()
	got := values(found(inputPattern, res)...)
	for name, value := range values(want...) {
		if !slices.Equal(got[name], value) {
			t.Errorf("the input %s holds %q, want %q", name, got[name], value)
		}
	}
}

func TestErrorPages(t *testing.T) {
	s := newSite(t, func(o *options) { o.logger = slog.New(slog.DiscardHandler) })
	c := s.as("reception")
	for _, path := range []string{"/nowhere", "/owners/999", "/owners/abc", "/pets/1/photo", "/static/absent.css"} {
		c.Get(path).WantStatus(404).WantBodyContains("<h1>This page has wandered off</h1>").WantBodyContains("Robin Sample")
	}
	c.Get("/nowhere", mvctest.Header("Accept-Language", "ko")).WantStatus(404).WantBodyContains("페이지를 찾을 수 없습니다")
	c.Get("/nowhere", mvctest.Header("Accept", "application/json")).WantStatus(404).WantJSONAt("status", 404)
	c.Get("/owners?page=last").WantStatus(400).WantBodyContains("could not be read")
	c.Get("/signout").WantStatus(405).WantBodyContains("That cannot be done here")

	_ = s.db.Close()
	res := c.Get("/owners").WantStatus(500).WantBodyContains("<h1>Something went wrong</h1>")
	wantAbsent(t, res, "sql")
}

func TestStaticFilesAreRevalidated(t *testing.T) {
	c := newSite(t).stranger()
	res := c.Get("/static/light.css").WantStatus(200).WantHeader("Cache-Control", "no-cache").WantHeader("Set-Cookie", "")
	c.Get("/static/light.css", mvctest.Header("If-None-Match", res.Header.Get("ETag"))).WantStatus(304)
}
