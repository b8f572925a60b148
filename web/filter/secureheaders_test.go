package filter_test

import (
	"errors"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/openapi/swaggerui"
	"github.com/mvc/mvc/web/filter"
)

const (
	policyHeader = "Content-Security-Policy"
	ownFiles     = "default-src 'self'"
)

type secured struct {
	mvc.RestController

	_ mvc.Get `path:"/fails" handler:"Fail"`
	_ mvc.Get `path:"/panics" handler:"Panic"`
	_ mvc.Get `path:"/upload" handler:"Upload"`
}

func (*secured) Fail() error { return errors.New("broken") }
func (*secured) Panic()      { panic("broken") }
func (*secured) Upload() mvc.File {
	return mvc.File{Name: "a.svg", Content: strings.NewReader("<svg/>")}
}

func TestSecureHeadersAreOnEveryResponse(t *testing.T) {
	c := shop(t, filter.SecureHeaders(ownFiles), &secured{}, mvc.Static("/files/**", apptest.Files("a/index.html", "")))
	for target, status := range map[string]int{"/items": 200, "/missing": 404, "/fails": 500, "/panics": 500, "/files/a": 301, "/files/a/": 200} {
		for _, accept := range []string{"*/*", "text/html, */*;q=0.1"} {
			c.Get(target, headers("Accept", accept)).WantStatus(status).
				WantHeader("X-Content-Type-Options", "nosniff").WantHeader("Referrer-Policy", "same-origin").
				WantHeader("X-Frame-Options", "DENY").WantHeader(policyHeader, ownFiles).WantHeader("Strict-Transport-Security", "")
		}
	}
	c.Get("/upload").WantHeader(policyHeader, ownFiles+", sandbox")
}

func TestSecureHeadersUnderTLS(t *testing.T) {
	c := shop(t, filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"192.0.2.1"}}), filter.SecureHeaders(""))
	proxied := headers("X-Forwarded-For", "203.0.113.9", "X-Forwarded-Proto", "https")
	c.Get("https://example.com/items").WantHeader("Strict-Transport-Security", "max-age=31536000").WantHeader(policyHeader, "")
	c.Get("/items", proxied).WantHeader("Strict-Transport-Security", "max-age=31536000")
	c.Get("/items", proxied, from("198.51.100.1:1")).WantHeader("Strict-Transport-Security", "")
}

func TestEachRequestHasItsOwnNonce(t *testing.T) {
	show := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, filter.NonceOf(r.Context())) })
	c := mvctest.New(t, filter.SecureHeaders("script-src {nonce}; style-src 'self' {nonce}")(show))
	res := c.Get("/")
	res.WantHeader(policyHeader, "script-src 'nonce-"+res.Body+"'; style-src 'self' 'nonce-"+res.Body+"'")
	if next := c.Get("/").Body; next == res.Body || !regexp.MustCompile(`^[0-9a-f]{32}$`).MatchString(next) {
		t.Errorf("nonces = %q and %q, want two of 128 bits", res.Body, next)
	}
	mvctest.New(t, filter.SecureHeaders(ownFiles)(show)).Get("/").WantBody("")
}

func TestA304HasNoPolicy(t *testing.T) {
	secure, files := filter.SecureHeaders("script-src {nonce}"), mvc.Static("/files/**", apptest.Files("a.txt", "a"))
	for _, filters := range [][]any{{secure, filter.ETag()}, {filter.ETag(), secure}} {
		c := shop(t, append(filters, files)...)
		for _, target := range []string{"/items", "/files/a.txt"} {
			etag := c.Get(target).Header.Get("Etag")
			c.Get(target, headers("If-None-Match", etag)).WantStatus(304).WantHeader(policyHeader, "").WantHeader("X-Frame-Options", "DENY")
		}
	}
}

func TestAHandlerMayReplaceSecureHeaders(t *testing.T) {
	widget := mvc.Handle("/widget", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Del("X-Frame-Options")
		w.Header().Set(policyHeader, "frame-ancestors *")
	}))
	shop(t, filter.SecureHeaders(ownFiles), widget).Get("/widget").WantHeader("X-Frame-Options", "").WantHeader(policyHeader, "frame-ancestors *")
}

func TestSwaggerUIKeepsItsOwnPolicyButIsNotFramed(t *testing.T) {
	c := shop(t, filter.SecureHeaders("default-src 'none'"), openapi.Endpoint("/openapi.json", openapi.Info{Title: "Shop", Version: "1"}),
		swaggerui.Endpoint("/docs", "/openapi.json"))
	policies := c.Get("/docs/").WantStatus(200).Header.Values(policyHeader)
	if len(policies) != 1 || !strings.HasPrefix(policies[0], ownFiles) || !strings.HasSuffix(policies[0], "frame-ancestors 'none'") {
		t.Errorf("policies = %q", policies)
	}
}

func TestPoliciesThatPass(t *testing.T) {
	for _, policy := range []string{
		"default-src 'none'; script-src {nonce} 'strict-dynamic' https: 'unsafe-inline'; base-uri 'none';",
		"img-src * data: blob: *.example.com:443 https://example.com/a/; upgrade-insecure-requests; report-uri /csp; report-to main",
		"style-src 'SELF' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; sandbox allow-forms allow-scripts",
		"require-trusted-types-for 'script'; trusted-types default 'allow-duplicates', default-src 'self'",
		"a-future-directive x; script-src 'a-future-keyword'",
	} {
		if _, err := mvc.New(mvc.Config{}, filter.SecureHeaders(policy), &items{}); err != nil {
			t.Errorf("%s: %v", policy, err)
		}
	}
}

func TestMistakesInAPolicyStopStartUp(t *testing.T) {
	for policy, want := range map[string]string{
		"default-src self":                  `default-src: self needs single quotes; write 'self'`,
		"default-src 'slef'":                `default-src: 'slef' is not a keyword; did you mean "self"?`,
		"scirpt-src 'self'":                 `"scirpt-src" is not a directive; did you mean "script-src"?`,
		"'self'":                            `"'self'" is not a directive; begin each with a name such as script-src, and put spaces between its sources`,
		"default-src 'self' img-src *":      `default-src: img-src is a directive; put a semicolon before it`,
		"img-src *; img-src data:":          `img-src is there twice, and browsers ignore the second; join them`,
		"img-src 'data:'":                   `img-src: 'data:' has quotes, which only a keyword or a hash takes; write data:`,
		"script-src 'nonce-{nonce}'":        `script-src: 'nonce-{nonce}' is not the nonce; write {nonce} by itself, without quotes`,
		"default-src 'self'\r\nSet-Cookie:": `the policy has the character '\r'; write it on one line, in ASCII`,
		" ; ":                               `the policy has no directive; write one such as "default-src 'self'", or pass "" for no policy`,
	} {
		_, err := mvc.New(mvc.Config{}, filter.SecureHeaders(policy), &items{})
		if err == nil || !strings.HasSuffix(err.Error(), "filter.SecureHeaders: "+want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}
