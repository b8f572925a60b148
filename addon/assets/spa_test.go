package assets_test

import (
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

var build = apptest.Files("index.html", "shell", "index.html.br", "small shell", "js/main.js", "main", "js/main.js.gz", "small main",
	"LICENSE", "terms", "help/index.html", "help", ".env", "secret", ".git/config", "secret")

func TestSPA(t *testing.T) {
	c := apptest.Client(t, mvc.Config{Prefix: "/shop"}, assets.SPA("/app/**", build))
	for _, path := range []string{"", "index.html", "orders", "orders/7/", "v1.2/notes", "js", "js/", "orders?sort=a.b"} {
		c.Get("/shop/app/"+path).WantStatus(200).WantBody("shell").
			WantHeader("Content-Type", "text/html; charset=utf-8").WantHeader("Cache-Control", "no-cache")
	}
	for _, path := range []string{"js/old.js", "orders/a.png", ".env", ".git/config", ".git", "orders/a%2Fb"} {
		c.Get("/shop/app/" + path).WantStatus(404)
	}
	c.Get("/shop/app").WantStatus(301).WantHeader("Location", "/shop/app/")
	c.Get("/shop/app/js/main.js").WantBody("main")
	c.Get("/shop/app/LICENSE").WantBody("terms")
	c.Get("/shop/app/help/").WantBody("help")
	c.Post("/shop/app/orders").WantStatus(405)
	c.Get("/shop/app/orders", accepting("br")).WantBody("small shell").WantHeader("Content-Type", "text/html; charset=utf-8")
	c.Get("/shop/app/js/main.js", accepting("gzip")).WantBody("small main")
	etag := c.Get("/shop/app/").Header.Get("Etag")
	c.Get("/shop/app/orders", mvctest.Header("If-None-Match", etag)).WantStatus(304)
}

func TestSPAAtTheRootYieldsToOtherRoutes(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.js", "asset"), assets.SPA("/**", build))
	s.Get(s.url("a.js")).WantBody("asset")
	s.Get("/").WantBody("shell")
	s.Get("/orders/7").WantBody("shell")
}

func TestTheIndexPageIsNeverKeptLong(t *testing.T) {
	for tag, want := range map[string]string{"max-age=3600": "no-cache", "private, max-age=60": "private, no-cache", "no-store": "no-store", "No-Store": "no-store"} {
		c := apptest.Serve(t, mvc.Tagged(`cacheControl:"`+tag+`"`, assets.SPA("/**", build)))
		c.Get("/js/main.js").WantHeader("Cache-Control", tag)
		c.Get("/").WantHeader("Cache-Control", want)
		c.Get("/orders").WantHeader("Cache-Control", want)
	}
}
