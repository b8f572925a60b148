package main

import (
	"testing"

	"github.com/mvc/mvc/mvctest"
)

func TestFrontEndOnAnotherOrigin(t *testing.T) {
	const allowOrigin = "Access-Control-Allow-Origin"
	page := newSite(t).With(mvctest.Header("Origin", "https://front.example"), mvctest.Header("Sec-Fetch-Site", "cross-site"))
	ada := register(page, "ada")
	article := publish(ada, "On Tea")

	for _, method := range []string{"GET", "POST", "PUT", "DELETE"} {
		page.Options(article, mvctest.Header("Access-Control-Request-Method", method), mvctest.Header("Access-Control-Request-Headers", "authorization,content-type")).
			WantStatus(204).
			WantHeader(allowOrigin, "*").
			WantHeader("Access-Control-Allow-Methods", method).
			WantHeader("Access-Control-Allow-Headers", "authorization,content-type").
			WantHeader("Access-Control-Allow-Credentials", "")
	}
	page.Delete(article).WantStatus(401).WantHeader(allowOrigin, "*")
	ada.Delete(article, mvctest.Cookie("any", "1")).WantStatus(403)
	ada.Delete(article).WantStatus(204).WantHeader(allowOrigin, "*")
	page.Get(article).WantStatus(404).WantHeader(allowOrigin, "*")
}
