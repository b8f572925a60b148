package main

import (
	"errors"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/mvc/mvc/examples/internal/test/programtest"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/mvctest"
)

// testTwoInstances runs two processes on one database and one Redis, which the
// browser sees as one site.
func testTwoInstances(t *testing.T, p programtest.Program) {
	redis, dir := redistest.Start(t), t.TempDir()
	first, second := p.Start(t, dir, "-redis", redis.Addr), p.Start(t, dir, "-redis", redis.Addr)
	serving := first
	balancer := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { serving.ServeHTTP(w, r) })
	html := mvctest.Header("Accept", "text/html")
	ownPage := mvctest.Header("Sec-Fetch-Site", "same-origin") // the balancer changes Host, so Origin cannot tell
	c, stranger := mvctest.New(t, balancer, html, ownPage), mvctest.New(t, balancer, html)
	const name, saved = "Robin Sample", "The owner has been saved."
	credentials := form("username", "reception", "password", samplePassword)

	c.Post("/signin", credentials).WantStatus(303)
	serving = second
	c.Get("/owners").WantStatus(200).WantBodyContains(name)

	// The first instance dies between a redirect and its target, and the form is sent again.
	serving = first
	page := c.Get("/owners/new")
	c.Submit(page, editor, values(validOwner...)).WantStatus(303)
	_ = first.Stop(os.Kill)
	c.Get("/owners").WantStatus(502)
	serving = second
	res := c.Submit(page, editor, values(validOwner...))
	landing(c, res, "/owners/19").WantBodyContains(name).WantBodyContains(saved).WantBodyContains("Testbury")
	c.Get("/owners/19").WantStatus(200).WantCount(".notice", 0)

	redis.Kill()
	c.Get("/owners").WantStatus(503).WantBodyContains("<h1>Back in a moment</h1>").WantHeader("Set-Cookie", "")
	c.Post("/owners/new", owner()).WantStatus(503).WantText("#unsaved", "Reload this page to send the form again.")
	c.Post("/signout").WantStatus(503).WantHeader("Set-Cookie", "")
	stranger.Post("/signin", credentials).WantStatus(503).WantHeader("Set-Cookie", "")
	c.Get("/static/light.css").WantStatus(200)
	stranger.Get("/vets").WantStatus(200)

	redis.Restart()
	redistest.Eventually(t, "the clinic to recover", func() error {
		if res = c.Get("/owners"); res.Status == 503 {
			return errors.New("it still returns 503")
		}
		return nil
	})
	res.WantStatus(200).WantBodyContains(name).WantBodyContains("19 owners")
	stranger.Get("/owners").WantStatus(303)
	landing(c, c.Post("/signout"), "/signin").WantBodyContains("You have signed out.")
	c.Get("/owners").WantStatus(303)

	if log := second.Complaints(); !strings.Contains(log, "session store: redisstore:") {
		t.Errorf("the log does not give the cause of the 503s:\n%s", log)
	}
}
