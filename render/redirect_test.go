package render_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
)

func TestRedirectsThatStay(t *testing.T) {
	for target, location := range map[string]string{
		"/a?b=c#d":                           "/a?b=c#d",
		"../a":                               "../a",
		"/{id}/%41":                          "/{id}/%41",
		"/a?next=http://other.test":          "/a?next=http://other.test",
		"/é b":                               "/%C3%A9%20b",
		"/a\r\nSet-Cookie: a=1":              "/a%0D%0ASet-Cookie:%20a=1",
		"https://EXAMPLE.com/a":              "https://EXAMPLE.com/a",
		"https://accounts.example.org:444/a": "https://accounts.example.org:444/a",
	} {
		client(t, returning(mvc.Redirect(target))).Post("/").WantStatus(303).WantHeader("Location", location).WantBody("")
	}
}

func TestRedirectsThatLeave(t *testing.T) {
	for _, target := range []string{
		"https://other.test", "//other.test", "///other.test", `/\other.test`, `\\other.test`, "/\t/other.test", " //other.test",
		"https:other.test", "https:/other.test", "javascript:alert(1)", "https://example.com@other.test",
		"https://example.com.other.test", "ftp://example.com/", "http://example.com:81/", "https://example.com\t",
	} {
		client(t, returning(mvc.Redirect(target))).Get("/").WantStatus(400).WantHeader("Location", "")
		direct := &dynamic{handle: func(x *mvc.Exchange) (any, error) { return nil, x.Redirect(target) }}
		client(t, direct).Get("/").WantStatus(400).WantHeader("Location", "")
	}
	client(t, returning(mvc.ExternalRedirect("https://other.test"))).Get("/").WantStatus(303).WantHeader("Location", "https://other.test")
}

func TestARedirectInPlaceOfAResultKeepsItsCookie(t *testing.T) {
	result := mvc.Entity[string]{Header: http.Header{"Set-Cookie": {"a=1"}, "Content-Length": {"4"}}, Body: "body"}
	away := after(func(x *mvc.Exchange, _ *mvc.Result) error { return x.Redirect("/b") })
	client(t, returning(result), away).Get("/").WantStatus(303).WantHeader("Set-Cookie", "a=1").WantBody("")
}
