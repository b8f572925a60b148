package render_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

func failingWith(err error) *dynamic {
	return &dynamic{handle: func(*mvc.Exchange) (any, error) { return nil, err }}
}

func TestWhoGetsAnErrorPage(t *testing.T) {
	s := open(t, mvc.Config{})
	for accept, want := range map[string]string{
		"text/html": html, "text/html, */*": html, "application/json;q=0.5, text/html": html,
		"": "application/problem+json", "*/*": "application/problem+json", "text/*": "application/problem+json",
		"application/json, text/html": "application/problem+json", "text/html;q=0, */*": "application/problem+json",
	} {
		s.Get("/", accepting(accept)).WantStatus(404).WantHeader("Content-Type", want).WantHeader("Vary", "Accept")
	}
}

func TestTheBuiltInPage(t *testing.T) {
	s := open(t, mvc.Config{}, failingWith(&mvc.Problem{
		Status: 422, Title: "<t>", Detail: "<d>", Errors: []mvc.FieldError{{Field: "<f>", Message: "<m>"}},
		Header: map[string][]string{"Retry-After": {"5"}, "Content-Type": {"image/png"}},
	}))
	s.Get("/", asBrowser).WantStatus(422).WantHeader("Retry-After", "5").WantHeader("Content-Type", html).
		WantBodyContains("<title>422 &lt;t&gt;</title>").WantBodyContains("<p>&lt;d&gt;</p>").
		WantBodyContains("<strong>&lt;f&gt;</strong> &lt;m&gt;")
}

func TestErrorViews(t *testing.T) {
	s := open(t, mvc.Config{}, mvc.ViewController("/a", "a"), render.Negotiating(render.JSON()), render.Templates(apptest.Files(
		"layout.html", `[{{template "content" .}}]`, "a.html", "", "error/404.html", "no {{.Instance}}", "error.html", "{{.Status}} {{.Title}}",
	)))
	s.Get("/b?format=json", asBrowser).WantStatus(404).WantBody("[no /b]")
	s.Post("/a", asBrowser).WantStatus(405).WantBody("[405 Method Not Allowed]").WantHeader("Allow", "GET, HEAD, OPTIONS")
	s.Get("/a/../b", asBrowser).WantStatus(400).WantBody("[400 Bad Request]")
	s.Head("/b", asBrowser).WantStatus(404).WantHeader("Content-Length", "7")
	s.Get("/b").WantJSONAt("status", 404)
}

func TestAnErrorViewThatFailsGivesWayToTheBuiltInPage(t *testing.T) {
	for name, resolver := range map[string]mvc.ViewResolver{
		"template": render.Templates(apptest.Files("error.html", `half {{theme "Secret"}}`)),
		"view":     only("error/404", view{"text/csv", errors.New("Secret")}, nil),
		"resolver": only("error", nil, errors.New("Secret")),
		"panic":    resolving(func(*mvc.Exchange, string) (mvc.View, error) { panic("Secret") }),
	} {
		t.Run(name, func(t *testing.T) {
			s := open(t, mvc.Config{}, resolver)
			res := s.Get("/", asBrowser).WantStatus(404).WantHeader("Content-Type", html).WantBodyContains("<title>404 Not Found")
			wantWithout(t, res, "half", "Secret")
			s.log.Want(t, "the error page failed")

			s = open(t, mvc.Config{Development: true}, resolver)
			s.Get("/", asBrowser).WantStatus(404).WantBodyContains("Secret")
			s.log.Want(t, "the error page failed")
		})
	}
}

func TestDevelopmentShowsTheTemplatesLine(t *testing.T) {
	fsys := apptest.Files("layout.html", `{{template "content" .}}`, "a/b.html", "", "error.html", "mine")
	s := open(t, mvc.Config{Development: true}, render.Templates(fsys), &showing{})
	for source, line := range map[string]string{
		"one\r\n<p>{{.q.Nope}}\r\nthree": "&lt;p&gt;{{.q.Nope}}", "one\n{{end}}\n": "{{end}}", "one\n{{template \"x\"}}": "{{template &#34;x&#34;}}",
	} {
		fsys["a/b.html"].Data = []byte(source)
		s.Get("/a/b", asBrowser).WantStatus(500).WantBodyContains("<h2>a/b.html:2</h2>").WantBodyContains("<mark>" + line + "</mark>")
		s.Get("/a/b").WantJSON(`{"title":"Internal Server Error","status":500,"instance":"/a/b"}`)
		s.log.Want(t, "a/b.html:2", "a/b.html:2")
	}
}

func TestDevelopmentShowsTheStackOfAServersFailureOnly(t *testing.T) {
	cfg, views := mvc.Config{Development: true}, render.Templates(apptest.Files("error.html", "mine"))
	s := open(t, cfg, views, &dynamic{handle: func(*mvc.Exchange) (any, error) { panic("<boom>") }})
	s.Get("/", asBrowser).WantStatus(500).WantBodyContains("&lt;boom&gt;").WantBodyContains("errorpage_test.go:")
	s.log.Want(t, "boom")
	open(t, cfg, views).Get("/", asBrowser).WantStatus(404).WantBody("mine")
}

func TestTheBuiltinPageObeysTheContentSecurityPolicy(t *testing.T) {
	for policy, want := range map[string]string{
		"":                                       "style:not([nonce])",
		"script-src {nonce}":                     "style:not([nonce])",
		"style-src 'unsafe-inline'":              "style:not([nonce])",
		"default-src 'self' {nonce}":             "style[nonce]",
		"default-src 'none'; style-src {nonce}":  "style[nonce]",
		"default-src 'self'":                     "",
		"default-src 'self'; script-src {nonce}": "",
	} {
		res := apptest.Serve(t, filter.SecureHeaders(policy)).Get("/missing", accepting("text/html")).WantText("h1", "Not Found")
		if want == "" {
			res.WantCount("style", 0)
			continue
		}
		res.WantCount(want, 1)
		if _, rest, ok := strings.Cut(res.Header.Get("Content-Security-Policy"), "'nonce-"); ok && want == "style[nonce]" {
			res.WantCount(`style[nonce="`+strings.TrimSuffix(rest, "'")+`"]`, 1)
		}
	}
}
