package render_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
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

type leaving struct {
	mvc.Controller

	_ mvc.Route `path:"/named" handler:"Named"`
	_ mvc.Route `path:"/moved" handler:"Named" status:"301"`
	_ mvc.Route `path:"/forwarded" handler:"Forwarded"`
	_ mvc.Post  `path:"/to" handler:"To"`
	_ mvc.Get   `path:"/{*rest}" handler:"Arrived"`
}

func (*leaving) Named() string     { return "redirect:/list" }
func (*leaving) Forwarded() string { return "forward:/named" }

func (*leaving) To(x *mvc.Exchange) (mvc.View, error) {
	return mvc.Redirect(x.Request().Header.Get("To")), x.Flash().Set("notice", "saved")
}

func (*leaving) Arrived(flash *mvc.Flash, _ string) (notice mvc.Entity[string], err error) {
	_, err = flash.Get("notice", &notice.Body)
	return notice, err
}

func TestANamedRedirectIs303WhereA302WouldRepeatTheMethod(t *testing.T) {
	c := apptest.Serve(t, &leaving{})
	for method, status := range map[string]int{"GET": 302, "HEAD": 302, "POST": 302, "PUT": 303, "PATCH": 303, "DELETE": 303} {
		c.Do(method, "/named").WantStatus(status)
		c.Do(method, "/forwarded").WantStatus(status)
		c.Do(method, "/moved").WantStatus(301)
	}
}

func TestEveryTargetBecomesAValidURLThatGetsItsFlash(t *testing.T) {
	c := apptest.Client(t, mvc.Config{Prefix: "/shop"}, &leaving{})
	for target, location := range map[string]string{
		"/sales/50%-off": "/shop/sales/50%25-off",
		"/100%":          "/shop/100%25",
		"/a%20b?c=5%&d":  "/shop/a%20b?c=5%25&d",
		"/a#5%":          "/shop/a#5%25",
		"":               "/shop/to?page=2",
	} {
		res := c.Post("/shop/to?page=2", mvctest.Header("To", target)).WantStatus(303).WantHeader("Location", location)
		c.Follow(res).WantBody("saved")
	}
}
