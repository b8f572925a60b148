package guards_test

import (
	"bufio"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/filter"
)

var (
	secretTargets = []string{
		"GET /admin/home", "DELETE /admin/users/7", "GET /inner/a/notes", "PUT /outer/notes", "GET /files/private/a", "GET /assets/private/a.txt",
		"GET /assets/private/", "GET /api/keys", "GET /metrics", "GET /audit", "GET /desk", "GET /legacy/a", "GET /plugin/a", "GET /error",
	}
	openTargets = []string{
		"GET /admin/login", "GET /outer/notes", "GET /files/a", "GET /assets/a.txt", "GET /assets/private/a.css", "GET /api/health",
		"GET /legacy/open", "GET /plugin/open",
	}
	// Each of these may stand where a slash was.
	separators = []string{
		"//", "%2F", "%2f", `\`, "%5C", "/./", "/%2e/", "/x/../", "/x/%2e%2e/", "/x/..;/", "/x%2F..%2F", "/x/..%2F", `/x\..\`, "/..%2F", "/.%2F",
		";/", ";a=b/", ";%2F/", ";x%2F..%2F", "/;/", "%3B/", "%252F", "/%2F", "%00/", "%20/", "./",
	}
	endings = []string{
		"/", "//", "/.", "/..", "%2F", ";", ";x", ";.css", "%3B.css", "/;", ";x/", ".css", "%2F..%2Fa", "%2F..%2Fa.css", "?", "%3F", "#", "%23.css", "%00", "%20", ".", "é",
	}
)

// mutator generates random variants of paths, requests and applications.
type mutator struct{ *rand.Rand }

func pick[T any](m mutator, from ...T) T { return from[m.IntN(len(from))] }

func (m mutator) oneIn(n int) bool { return m.IntN(n) == 0 }

// mutate changes a decoded path in a few places.
func (m mutator) mutate(decoded string) string {
	var b strings.Builder
	for i, c := range []byte(decoded) {
		switch {
		case c == '/' && i > 0 && m.oneIn(5):
			b.WriteString(pick(m, separators...))
		case c == '/' && i == 0 && m.oneIn(10):
			b.WriteString("/" + pick(m, "x", "admin/login", "files/a", "") + pick(m, separators...))
		case c == ' ' || c != '/' && m.oneIn(12):
			fmt.Fprintf(&b, pick(m, "%%%02x", "%%%02X"), c)
		case c >= 'a' && c <= 'z' && m.oneIn(80):
			b.WriteByte(c - 'a' + 'A')
		default:
			b.WriteByte(c)
		}
	}
	if m.oneIn(3) {
		b.WriteString(pick(m, endings...))
	}
	return b.String()
}

// request returns one way to ask for target, as it goes on the wire, and the way's name.
func (m mutator) request(prefix, target string) (wire, way string) {
	method, path, _ := strings.Cut(target, " ")
	uri, form, way := m.mutate(prefix+path), "", "direct"
	if m.oneIn(4) {
		to := m.mutate(path)
		if m.oneIn(3) {
			to = pick(m, "", "./", "../", "x/../") + to[1:]
		}
		uri, way = (&url.URL{Path: prefix + "/go", RawQuery: url.Values{"to": {to}}.Encode()}).String(), "forward"
	}
	if m.oneIn(10) {
		uri = "http://example.com" + uri
	}
	switch {
	case m.oneIn(2):
	case method == http.MethodGet:
		method, way = http.MethodHead, "HEAD"
	default:
		method, form, way = http.MethodPost, "_method="+pick(m, method, strings.ToLower(method)), "_method"
	}
	const format = "%s %s HTTP/1.1\r\nHost: example.com\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n%s"
	return fmt.Sprintf(format, method, uri, len(form), form), way
}

// application returns the site with some of the features that change how a path is read.
func (m mutator) application(t *testing.T, seen *watch) (app *mvc.App, prefix, description string) {
	cfg := mvc.Config{Prefix: pick(m, "", "", "/shop", "/admin", "/a b/é"), Logger: slog.New(slog.DiscardHandler)}
	components := append(site(seen), filter.HiddenMethod())
	for _, feature := range []struct {
		name string
		add  func()
	}{
		{"MatchTrailingSlash", func() { components = append(components, filter.MatchTrailingSlash()) }},
		{"RedirectTrailingSlash", func() { components = append(components, filter.RedirectTrailingSlash()) }},
		{"mapping", func() { components = append(components, plugins{seen}) }},
		{"DefaultHandler", func() {
			cfg.DefaultHandler = seen.handler("DefaultHandler", func(r *http.Request) bool {
				return under("/legacy", cleaned(r.URL.Path)) && cleaned(r.URL.Path) != "/legacy/open"
			})
		}},
		{"ErrorPath", func() {
			// It has no guard, so only a failure may reach it.
			cfg.ErrorPath = "/error"
			components = append(components, mvc.Handle("/error", seen.handler("ErrorPath", func(r *http.Request) bool { return mvc.ExchangeOf(r).Err() == nil })))
		}},
	} {
		if m.oneIn(2) {
			feature.add()
			description += " " + feature.name
		}
	}
	return apptest.New(t, cfg, components...), cfg.Prefix, fmt.Sprintf("Prefix %q%s", cfg.Prefix, description)
}

func TestNoPathVariantGetsPastAGuard(t *testing.T) {
	m := mutator{rand.New(rand.NewPCG(5, 7))} //nolint:gosec // the same cases on every run
	targets, served := append(secretTargets, openTargets...), map[string]int{}
	for range 40 {
		seen := new(watch)
		app, prefix, description := m.application(t, seen)
		for range 1500 {
			wire, way := m.request(prefix, pick(m, targets...))
			r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(wire)))
			if err != nil {
				continue // as a server would refuse it
			}
			*seen = watch{refuse: m.oneIn(2)}
			app.ServeHTTP(httptest.NewRecorder(), r)
			if seen.exposed || seen.refuse && seen.secret != "" {
				t.Fatalf("%s: %s got past its guard:\n%s", description, seen.secret, wire)
			}
			if seen.secret != "" {
				served[seen.secret]++
				served[way]++
			}
		}
	}
	// Variants that were all refused would prove nothing.
	for _, kind := range []string{
		"controller", "DELETE", "Mount", "tag", "catch-all", "Static", "inner router", "Handle", "Tagged", "DefaultHandler", "mapping",
		"direct", "forward", "HEAD", "_method",
	} {
		if served[kind] < 50 {
			t.Errorf("%s served a secret only %d times", kind, served[kind])
		}
	}
}

// TestOddPaths has the paths that the property test found, and those that must stay open.
func TestOddPaths(t *testing.T) {
	seen := &watch{refuse: true}
	c := apptest.Client(t, mvc.Config{DefaultHandler: seen.handler("DefaultHandler", always)}, append(site(seen), plugins{seen})...)
	for _, path := range []string{
		"/files/private%2Fa", "/files/private%5Ca", "/files/x%2F..%2Fprivate/a", "/files/..%2Fprivate/a", "/files/%2Fprivate/a",
		"/api/health;x", "/legacy/open;x", "/plugin/open;x", "/plugin%2Fa", "/x%2F..%2Fplugin/a",
	} {
		c.Get(path).WantStatus(http.StatusForbidden)
	}
	open := []string{"GET /files/a%2Fb", "GET /files/a;v=1", "GET /admin/login;v=1", "GET /assets/private/a.css;v=1", "GET /other;v=1", "GET /api/%68ealth"}
	for _, target := range append(open, openTargets...) {
		if res := c.Get(strings.TrimPrefix(target, "GET ")); res.Status/100 != 2 {
			t.Errorf("%s is %d", target, res.Status)
		}
	}
}
