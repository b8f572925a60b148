package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

var validOwner = []string{"name", "Zoe <Test>", "phone", "555-0199", "city", "Testbury"}

func owner(changes ...string) mvctest.Option { return form(slices.Concat(validOwner, changes)...) }

func TestAnOwnersLife(t *testing.T) {
	c := newSite(t).as("manager")
	const saved = "The owner has been saved."
	landing(c, c.Post("/owners/new", owner("email", "zoe@example.com", "reminders", "true")), "/owners/19").
		WantBodyContains(saved).WantBodyContains("<h1>Zoe &lt;Test&gt;</h1>").WantBodyContains("By email")
	wantAbsent(t, c.Get("/owners/19"), saved)

	res := c.Get("/owners/19/edit").WantStatus(200).WantBodyContains(`value="PUT"`).WantBodyContains(" checked")
	wantInputs(t, res, validOwner...)
	landing(c, c.Post("/owners/19/edit", owner("_method", "PUT", "city", "Mockford", "_reminders", "")), "/owners/19").
		WantBodyContains("Mockford").WantBodyContains("Not wanted")

	landing(c, c.Post("/owners/19", form("_method", "DELETE")), "/owners").WantBodyContains("The owner has been deleted.")
	c.Get("/owners/19").WantStatus(404)
	c.Post("/owners/19/edit", owner("_method", "PUT")).WantStatus(404)
}

func TestAFailedOwnerFormComesBack(t *testing.T) {
	c := newSite(t).as("reception")
	typed := []string{"name", " ", "phone", `"555"`, "email", "zoe@", "city", strings.Repeat("x", 61)}
	for language, want := range map[string][]string{
		"en": {"name", "Please enter a name.", "email", "Enter an address such as name@example.com.", "city", "Use at most 60 characters."},
		"de": {"name", "Bitte geben Sie einen Namen ein.", "email", "Geben Sie eine Adresse wie name@example.com ein.", "city", "Höchstens 60 Zeichen sind erlaubt."},
		"ko": {"name", "이름을 입력해 주세요.", "email", "name@example.com 형식으로 입력해 주세요.", "city", "60자 이내로 입력해 주세요."},
	} {
		res := c.Post("/owners/new", form(typed...), mvctest.Header("Accept-Language", language)).WantStatus(422).
			WantBodyContains(`name="email" aria-invalid="true" aria-describedby="email-error"`)
		wantErrors(t, res, want...)
		wantInputs(t, res, typed...)
	}

	res := c.Post("/owners/1/edit", owner("_method", "PUT", "reminders", "true")).WantStatus(422).
		WantBodyContains(`value="PUT"`).WantBodyContains(" checked")
	wantErrors(t, res, "email", "Reminders need an email address.")
	c.Get("/owners/1").WantBodyContains("<h1>Alice Example</h1>")
}

func TestSearchAndPaging(t *testing.T) {
	c := newSite(t).as("reception")
	res := c.Get("/owners").WantStatus(200).WantBodyContains("18 owners").WantBodyContains("Page 1 of 3")
	wantAbsent(t, res, `rel="prev"`)
	res = c.Get("/owners?q=example.com&page=2").WantBodyContains("Iris Imaginary").WantBodyContains("q=example.com")
	wantAbsent(t, res, "Alice Example")
	c.Get("/owners?q=BISCUIT").WantBodyContains("Alice Example").WantBodyContains(">1 owner<")
	c.Get("/owners?q=unicorn").WantStatus(200).WantBodyContains("No owner was found.")
}

func TestTheFragmentIsPartOfThePage(t *testing.T) {
	c := newSite(t).as("reception")
	fragment := c.Get("/owners/results?q=mockford", mvctest.Header("Accept", "*/*")).WantStatus(200).WantBodyContains("Ben Placeholder")
	wantAbsent(t, fragment, "<main")
	c.Get("/owners?q=mockford").WantBodyContains(fragment.Body)
}
