package main

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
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

// editor selects the form of a page that edits something.
const editor = "form[data-editor]"

// site is a clinic. A new one has only its samples.
type site struct {
	t   *testing.T
	app *mvc.App
	db  *store.Store
}

func newSite(t *testing.T, changes ...func(*options)) site {
	t.Helper()
	return openSite(t, filepath.Join(t.TempDir(), "clinic.db"), changes...)
}

func openSite(t *testing.T, database string, changes ...func(*options)) site {
	t.Helper()
	db, err := store.Open(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	opts := options{
		files: embedded, baseURL: "https://clinic.example",
		passwordCost: password.Cost{MemoryKiB: 8, Passes: 1}, logger: slog.New(slog.NewTextHandler(t.Output(), nil)),
	}
	for _, change := range changes {
		change(&opts)
	}
	app, err := newApp(t.Context(), db, opts)
	if err != nil {
		t.Fatal(err)
	}
	return site{t: t, app: app, db: db}
}

func quietly(o *options) { o.logger = slog.New(slog.DiscardHandler) }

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

// wantErrors takes pairs of field and message: all that the page has.
func wantErrors(res *mvctest.Response, pairs ...string) {
	res.WantCount(".error", len(pairs)/2)
	for pair := range slices.Chunk(pairs, 2) {
		res.WantText(fmt.Sprintf(`[id="%s-error"]`, pair[0]), pair[1])
	}
}

// wantInputs takes pairs of name and value, which the page must have among others.
func wantInputs(res *mvctest.Response, pairs ...string) {
	for pair := range slices.Chunk(pairs, 2) {
		res.WantCount(fmt.Sprintf("input[name=%q][value=%q]", pair[0], pair[1]), 1)
	}
}

func TestStartUpWarnsOfNothing(t *testing.T) {
	for _, development := range []bool{false, true} {
		if err := newSite(t, func(o *options) { o.development = development }).app.Check(); err != nil {
			t.Error(err)
		}
	}
}

// The checks of start-up reach the clinic's forms, partials and mail.
func TestStartUpFindsAMisspeltField(t *testing.T) {
	for file, mistake := range map[string][2]string{
		"owners/form.html":     {".Revision", ".Revison"},
		"visits/form.html":     {".Added", ".Addded"},
		"partials/values.html": {".HasPhoto", ".HasFoto"},
		"mail/reminder.txt":    {".Species", ".Specie"},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "templates", file)
		text, err := embedded.ReadFile("templates/" + file)
		err = errors.Join(err, os.CopyFS(dir, embedded), os.WriteFile(path, bytes.Replace(text, []byte(mistake[0]), []byte(mistake[1]), 1), 0o600))
		if err != nil {
			t.Fatal(err)
		}
		s := newSite(t, quietly, func(o *options) { o.files = os.DirFS(dir) })
		if err := s.app.Check(); err == nil || !strings.Contains(err.Error(), file) || !strings.Contains(err.Error(), mistake[1][1:]) {
			t.Errorf("with %s in %s, the warnings are %v", mistake[1], file, err)
		}
	}
}

func TestErrorPages(t *testing.T) {
	s := newSite(t, quietly)
	c := s.as("reception")
	for _, path := range []string{"/nowhere", "/owners/999", "/owners/abc", "/pets/1/photo", "/static/absent.css", "/assets/absent.css"} {
		c.Get(path).WantStatus(404).WantText("h1", "This page has wandered off").WantText(".who", "Robin Sample").WantCount("#unsaved", 0)
	}
	c.Get("/nowhere", mvctest.Header("Accept-Language", "ko")).WantStatus(404).WantBodyContains("페이지를 찾을 수 없습니다")
	c.Get("/nowhere", mvctest.Header("Accept", "application/json")).WantStatus(404).WantJSONAt("status", 404)
	c.Get("/owners?page=last").WantStatus(400).WantBodyContains("could not be read")
	c.Get("/signout").WantStatus(405).WantBodyContains("That cannot be done here")

	_ = s.db.Close()
	if res := c.Get("/owners").WantStatus(500).WantText("h1", "Something went wrong"); strings.Contains(res.Body, "sql") {
		t.Errorf("the page gives the cause:\n%s", res.Body)
	}
}

func TestAssetsAreHashedUnderAStrictPolicy(t *testing.T) {
	c := newSite(t).stranger()
	page := c.Get("/signin").WantHeader("Content-Security-Policy", contentSecurityPolicy).WantCount(`link[href^="/assets/"]`, 5)
	for _, asset := range regexp.MustCompile(`/assets/[^"#]+`).FindAllString(page.Body, -1) {
		if caching := c.Get(asset).WantStatus(200).Header.Get("Cache-Control"); !strings.Contains(caching, "max-age=31536000") {
			t.Errorf("%s has the Cache-Control %q, want a year", asset, caching)
		}
	}
}

func TestStaticFilesAreRevalidated(t *testing.T) {
	c := newSite(t).stranger()
	res := c.Get("/static/light.css").WantStatus(200).WantHeader("Cache-Control", "no-cache").WantHeader("Set-Cookie", "")
	c.Get("/static/light.css", mvctest.Header("If-None-Match", res.Header.Get("ETag"))).WantStatus(304)
}
