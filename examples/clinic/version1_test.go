package main

import (
	"image"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/password"
)

// testdata/v1.sqlite was written by version 1 of the schema, and is never changed
// or made anew. It has the samples, and an invented owner, pet, photo and visit
// that seeding would not bring back.
func TestADatabaseOfVersion1Opens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	db, err := store.Open(t.Context(), filepath.Join(dir, "v1.sqlite"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	app, err := newApp(t.Context(), db, options{files: embedded, passwordCost: password.Cost{MemoryKiB: 8, Passes: 1}, logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	s := site{t: t, app: app, db: db}
	c := s.as("manager")

	c.Get("/").WantBodyContains("Morgan Mockup")
	s.as("reception").Get("/visits/11/edit").WantStatus(403)
	c.Get("/vets?format=json").
		WantJSONAt("vets[1]", map[string]any{"id": 3, "name": "Dr. Ida Invented", "specialties": []string{"dermatology", "exotics"}})

	c.Get("/owners").WantBodyContains(">19 owners<")
	c.Get("/owners?q=VORLAGE").WantBodyContains("Zoë Vorlage").WantBodyContains(">1 owner<")
	c.Get("/owners?q=REX").WantBodyContains("Zoë Vorlage").WantBodyContains(">1 owner<")
	wantInputs(t, c.Get("/owners/19/edit").WantBodyContains(" checked"),
		"name", "Zoë Vorlage", "email", "zoe@example.com", "phone", "555-0199", "address", "1 Old Road", "city", "Altstadt")
	c.Get("/owners/19").WantBodyContains(`href="/pets/21"`)
	wantInputs(t, c.Get("/pets/21/edit").WantBodyContains(`value="dog" selected`), "name", "Rex", "born", "2020-03-31")

	photo := c.Get("/pets/21/photo").WantStatus(200).
		WantHeader("Content-Type", "image/png").WantHeader("Last-Modified", "Fri, 25 Dec 2026 09:05:29 GMT")
	if decoded, _, err := image.Decode(strings.NewReader(photo.Body)); err != nil || decoded.Bounds() != image.Rect(0, 0, 8, 8) {
		t.Errorf("the photo is not the picture of 8 by 8 (%v)", err)
	}

	c.Get("/pets/21").WantBodyContains(`href="/visits/11"`)
	c.Get("/visits/11").WantBodyContains("Dr. Felix Fictional").WantBodyContains("Sehr brav.").WantBodyContains("€52.50")
	wantInputs(t, c.Get("/visits/11/edit"), "reason", "Check-up", "at", "2025-07-01T09:30",
		"items[0].description", "Consultation", "items[1].description", "Tablet", "items[1].quantity", "3", "items[1].price", "2.50")

	landing(c, c.Post("/pets/21/visits/new", visit()), "/visits/12")
	for _, path := range pages {
		c.Get(path).WantStatus(200)
	}
}
