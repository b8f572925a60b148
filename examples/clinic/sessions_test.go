package main

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc/mvctest"
)

func TestSignInReturnsToThePageAskedFor(t *testing.T) {
	c := newSite(t).stranger()
	const signIn = "/signin?next=%2Fowners%3Fq%3Dalice"
	landing(c, c.Get("/owners?q=alice"), signIn)
	res := c.Post(signIn, form("username", " Vet ", "password", samplePassword))
	landing(c, res, "/owners?q=alice").WantBodyContains("Dr. Vera Example").WantHeader("Cache-Control", "no-store")
}

func TestSignInNeverLeadsOffTheSite(t *testing.T) {
	c := newSite(t).stranger()
	for _, next := range []string{"https://example.org/", "//example.org", `/\example.org`, "/\t/example.org", "owners", ""} {
		c.Post("/signin?next="+url.QueryEscape(next), form("username", "vet", "password", samplePassword)).
			WantStatus(303).WantHeader("Location", "/")
	}
}

func TestFailedSignIn(t *testing.T) {
	c := newSite(t).stranger()
	for _, username := range []string{"vet", "nobody"} {
		res := c.Post("/signin", form("username", username, "password", "mistyped")).
			WantStatus(422).WantBodyContains("The user name or the password is wrong.").WantHeader("Set-Cookie", "")
		wantInputs(res, "username", username)
		res.WantCount("#password[value]", 0)
	}
	wantErrors(c.Post("/signin", form("username", "vet", "password", "")).WantStatus(422), "password", "Please fill this in.")
	c.Get("/").WantStatus(303)
}

func TestOldSessionIDsAreWorthless(t *testing.T) {
	s := newSite(t)
	c := s.stranger()
	signIn := func(username string) mvctest.Option {
		res := c.Post("/signin", form("username", username, "password", samplePassword)).WantStatus(303)
		return mvctest.Header("Cookie", cookieOf(t, res))
	}
	first, second := signIn("reception"), signIn("manager")
	s.stranger().Get("/", first).WantStatus(303)
	s.stranger().Get("/", second).WantStatus(200)

	landing(c, c.Post("/signout"), "/signin").WantBodyContains("You have signed out.")
	c.Get("/").WantStatus(303)
	s.stranger().Get("/", second).WantStatus(303)
}

func TestStrangersSeeOnlyThePublicPages(t *testing.T) {
	c := newSite(t).stranger()
	for _, path := range append([]string{"/owners/results", "/pets/1/photo"}, pages...) {
		want := 303
		if slices.Contains([]string{"/signin", "/vets", "/settings"}, path) {
			want = 200
		}
		c.Get(path).WantStatus(want)
	}
	c.Post("/owners/new", form(validOwner...)).WantStatus(303).WantHeader("Location", "/signin?unsaved=1")
}

func TestSignInsAreThrottled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newSite(t).stranger()
		page := c.Get("/signin")
		for range 10 {
			c.Submit(page, "main form", values("username", "vet", "password", "mistyped")).WantStatus(422)
		}
		right := values("username", "vet", "password", samplePassword)
		c.Submit(page, "main form", right).WantStatus(429).WantText("h1", "Too many attempts")
		time.Sleep(time.Minute)
		c.Submit(page, "main form", right).WantStatus(303)
	})
}

func TestRememberMeLastsThirtyDays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		forgotten, c := s.as("vet"), s.stranger()
		res := c.Submit(c.Get("/signin"), "main form", values("username", "vet", "password", samplePassword, "remember", "true"))
		if cookie := res.Header.Get("Set-Cookie"); !strings.Contains(cookie, "Max-Age=2592000") {
			t.Errorf("the cookie %s does not outlive the browser by 30 days", cookie)
		}
		remembered := s.stranger().With(mvctest.Header("Cookie", cookieOf(t, res)))

		time.Sleep(31 * time.Minute)
		forgotten.Get("/").WantStatus(303)
		time.Sleep(29 * 24 * time.Hour)
		remembered.Get("/").WantStatus(200)
		time.Sleep(24 * time.Hour)
		remembered.Get("/").WantStatus(303)
	})
}

func TestRoles(t *testing.T) {
	s := newSite(t)
	reception, vet := s.as("reception"), s.as("vet")
	reception.Get("/pets/1/visits/new").WantStatus(403).WantBodyContains("You are signed in as Robin Sample (Reception).")
	reception.Post("/pets/1/visits/new", visit()).WantStatus(403).WantText("#unsaved", "Nothing was saved.")
	reception.Post("/visits/1/edit", visit("_method", "PUT")).WantStatus(403)
	reception.Get("/visits/1").WantStatus(200).WantCount("#edit", 0)

	for _, path := range []string{"/visits/1", "/pets/1", "/owners/1"} {
		vet.Post(path, form("_method", "DELETE")).WantStatus(403)
		vet.Get(path).WantStatus(200).WantCount("#delete", 0)
	}
}

func TestAnotherSiteCannotWrite(t *testing.T) {
	c := newSite(t).as("manager")
	c.Post("/owners/1", form("_method", "DELETE"), mvctest.Header("Sec-Fetch-Site", "cross-site")).WantStatus(403)
	c.Get("/owners/1").WantStatus(200)
}

// cookieOf returns the cookie that a response sets, as a request would send it.
func cookieOf(t *testing.T, res *mvctest.Response) string {
	t.Helper()
	cookie, err := http.ParseSetCookie(res.Header.Get("Set-Cookie"))
	if err != nil {
		t.Fatal(err)
	}
	return cookie.Name + "=" + cookie.Value
}
