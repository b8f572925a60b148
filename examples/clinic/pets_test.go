package main

import (
	"image"
	"image/png"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/mvctest"
)

// picture returns a square PNG.
func picture(t *testing.T, side int) string {
	t.Helper()
	var b strings.Builder
	if err := png.Encode(&b, image.NewGray(image.Rect(0, 0, side, side))); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// pet is a valid form. Its photo claims to be a JPEG; "" is an untouched input.
func pet(photo string, changes ...string) mvctest.Option {
	file := mvctest.File{Field: "photo"}
	if photo != "" {
		file.Name, file.ContentType, file.Content = "rex.jpg", "image/jpeg", photo
	}
	return mvctest.Multipart(values(append([]string{"name", "Rex", "species", "dog", "born", "2020-03-31"}, changes...)...), file)
}

func TestAPetsLife(t *testing.T) {
	c := newSite(t).as("manager")
	first, second := picture(t, 8), picture(t, 9)
	landing(c, c.Post("/owners/1/pets/new", pet(first)), "/pets/21").
		WantBodyContains("born Mar 31, 2020").WantBodyContains(`src="/pets/21/photo"`)
	photo := c.Get("/pets/21/photo").WantStatus(200).WantBody(first).
		WantHeader("Content-Type", "image/png").WantHeader("Cache-Control", "private, no-cache")
	cached := mvctest.Header("If-None-Match", photo.Header.Get("ETag"))
	c.Get("/pets/21/photo", mvctest.Header("Range", "bytes=1-3")).WantStatus(206).WantBody("PNG")

	wantInputs(c.Get("/pets/21/edit").WantBodyContains(`value="dog" selected`), "name", "Rex", "born", "2020-03-31")
	landing(c, c.Submit(c.Get("/pets/21/edit"), editor, values("name", "Regina", "born", "")), "/pets/21").WantText("h1", "Regina")
	c.Get("/pets/21/photo", cached).WantStatus(304)

	c.Post("/pets/21/edit", pet(second, "_method", "PUT")).WantStatus(303)
	c.Get("/pets/21/photo", cached).WantStatus(200).WantBody(second)

	landing(c, c.Post("/pets/21", form("_method", "DELETE")), "/owners/1").WantBodyContains("The pet has been deleted.")
	c.Get("/pets/21/photo").WantStatus(404)
	c.Post("/owners/999/pets/new", pet("")).WantStatus(404)
}

func TestAFailedPetFormComesBack(t *testing.T) {
	c := newSite(t).as("reception")
	const create = "/owners/1/pets/new"
	res := c.Post(create, pet("<svg/>", "species", "", "born", "2999-01-01")).WantStatus(422)
	wantErrors(res, "species", "Please choose a species.", "born", "The date must not be in the future.",
		"photo", "This file is not a JPEG, PNG or GIF image.")
	wantInputs(res, "name", "Rex", "born", "2999-01-01")

	res = c.Post("/pets/1/edit", pet(picture(t, 8)+strings.Repeat("x", 5<<20), "_method", "PUT", "born", "2020-02-30", "species", "cat"))
	wantErrors(res.WantStatus(422).WantBodyContains(`value="cat" selected`),
		"born", "Enter a date such as 2020-03-31.", "photo", "This photo is larger than 5 MB.")

	wantErrors(c.Post(create, pet("", "born", "0020-03-31")).WantStatus(422), "born", "Please check the year.")
	yesterday := time.Now().UTC().AddDate(0, 0, -1).Format(time.DateOnly)
	wantErrors(c.Post("/pets/1/edit", pet("", "_method", "PUT", "born", yesterday)).WantStatus(422), "born", "The pet had a visit before this day.")
	c.Get("/pets/21").WantStatus(404)
}

func TestABirthdayIsTheSameInEveryZone(t *testing.T) {
	c := newSite(t).as("reception")
	for _, zone := range zones {
		c.Post("/settings", settings("language", "de", "zone", zone)).WantStatus(303)
		c.Get("/pets/1").WantText(".heading p", "12.04.2019")
	}
}
