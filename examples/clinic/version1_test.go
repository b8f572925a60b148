package main

import (
	"encoding/json"
	"errors"
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/mvctest"
)

// testdata/v1.sqlite was written by version 1 of the schema, and is never changed
// or made anew. It has the samples, and an invented owner, pet, photo and visit
// that seeding would not bring back.
func TestADatabaseOfVersion1Opens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	s := openSite(t, filepath.Join(dir, "v1.sqlite"))
	c := s.as("manager")

	c.Get("/").WantBodyContains("Morgan Mockup")
	s.as("reception").Get("/visits/11/edit").WantStatus(403)
	c.Get("/vets?format=json").
		WantJSONAt("vets[1]", map[string]any{"id": 3, "name": "Dr. Ida Invented", "specialties": []string{"dermatology", "exotics"}})

	c.Get("/owners").WantBodyContains(">19 owners<")
	c.Get("/owners?q=VORLAGE").WantBodyContains("Zoë Vorlage").WantBodyContains(">1 owner<")
	c.Get("/owners?q=REX").WantBodyContains("Zoë Vorlage").WantBodyContains(">1 owner<")
	wantInputs(c.Get("/owners/19/edit").WantBodyContains(" checked"),
		"name", "Zoë Vorlage", "email", "zoe@example.com", "phone", "555-0199", "address", "1 Old Road", "city", "Altstadt")
	c.Get("/owners/19").WantBodyContains(`href="/pets/21"`)
	wantInputs(c.Get("/pets/21/edit").WantBodyContains(`value="dog" selected`), "name", "Rex", "born", "2020-03-31")

	photo := c.Get("/pets/21/photo").WantStatus(200).
		WantHeader("Content-Type", "image/png").WantHeader("Last-Modified", "Fri, 25 Dec 2026 09:05:29 GMT")
	if decoded, _, err := image.Decode(strings.NewReader(photo.Body)); err != nil || decoded.Bounds() != image.Rect(0, 0, 8, 8) {
		t.Errorf("the photo is not the picture of 8 by 8 (%v)", err)
	}

	c.Get("/pets/21").WantBodyContains(`href="/visits/11"`)
	c.Get("/visits/11").WantBodyContains("Dr. Felix Fictional").WantBodyContains("Sehr brav.").WantBodyContains("€52.50")
	wantInputs(c.Get("/visits/11/edit"), "reason", "Check-up", "at", "2025-07-01T09:30",
		"items[0].description", "Consultation", "items[1].description", "Tablet", "items[1].quantity", "3", "items[1].price", "2.50")

	landing(c, c.Post("/pets/21/visits/new", visit()), "/visits/12")
	for _, path := range pages {
		c.Get(path).WantStatus(200)
	}
}

// testdata/v1-session.json is the cookie and the Redis hash of a vet who signed in
// before the clinic had auth.Session. It is never changed or made anew.
func TestASessionOfVersion1StaysSignedIn(t *testing.T) {
	var sample struct {
		Cookie, Key string
		Fields      map[string]string
	}
	content, err := os.ReadFile("testdata/v1-session.json")
	if err := errors.Join(err, json.Unmarshal(content, &sample)); err != nil {
		t.Fatal(err)
	}
	// A session ends a day after its sign-in, so that is moved to today.
	sample.Fields["v:mvc.record"] = strings.Replace(sample.Fields["v:mvc.record"], "2026-12-31T12:19:29", time.Now().UTC().Format("2006-01-02T15:04:05"), 1)
	client := redistest.Start(t).Client()
	if err := client.HSet(t.Context(), sample.Key, sample.Fields).Err(); err != nil {
		t.Fatal(err)
	}

	s := newSite(t, func(o *options) { o.shareThrough(client) })
	c := s.stranger().With(mvctest.Header("Cookie", sample.Cookie))
	c.Get("/").WantStatus(200).WantText(".who", "Dr. Vera Example")
	c.Post(newVisit, visit()).WantStatus(303).WantHeader("Location", "/visits/11")
	c.Post("/visits/11", form("_method", "DELETE")).WantStatus(403)
	c.Post("/signout").WantStatus(303)
	c.Get("/").WantStatus(303)
}
