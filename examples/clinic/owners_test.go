package main

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

var validOwner = []string{"name", "Zoe <Test>", "phone", "555-0199", "city", "Testbury"}

func owner(changes ...string) mvctest.Option { return form(slices.Concat(validOwner, changes)...) }

func TestAnOwnersLife(t *testing.T) {
	c := newSite(t).as("manager")
	res := c.Submit(c.Get("/owners/new"), editor, values(slices.Concat(validOwner, []string{"email", "zoe@example.com", "reminders", "true"})...))
	landing(c, res, "/owners/19").WantText(".notice", "The owner has been saved.").WantText("h1", "Zoe <Test>").WantText(".facts", "By email")
	c.Get("/owners/19").WantCount(".notice", 0)

	edit := c.Get("/owners/19/edit").WantCount("#reminders[checked]", 1)
	wantInputs(edit, validOwner...)
	page := landing(c, c.Submit(edit, editor, url.Values{"city": {"Mockford"}, "reminders": {}}), "/owners/19").
		WantText(".facts", "Mockford").WantText(".facts", "Not wanted")

	landing(c, c.Submit(page, "#question", nil), "/owners").WantText(".notice", "The owner has been deleted.")
	c.Get("/owners/19").WantStatus(404)
	c.Submit(edit, editor, nil).WantStatus(404).WantText("#unsaved", "Nothing was saved.")
}

func TestAnEditThatWasOvertakenComesBack(t *testing.T) {
	s := newSite(t)
	first, second := s.as("vet"), s.as("manager")
	for path, field := range map[string]string{"/owners/1": "name", "/pets/1": "name", "/visits/1": "reason"} {
		slow := first.Get(path + "/edit")
		second.Submit(second.Get(path+"/edit"), editor, values(field, "Quick")).WantStatus(303)

		slow = first.Submit(slow, editor, values(field, "Slow")).WantStatus(422).WantText(".failure", "changed after you opened it")
		second.Get(path).WantText("h1", "Quick")
		landing(first, first.Submit(slow, editor, nil), path).WantText("h1", "Slow")
	}
}

func TestPhoneNumbers(t *testing.T) {
	c := newSite(t).as("reception")
	for _, number := range []string{"112", "+49 (0)30 / 555 01-00", "(555) 010.0100 ext. 12", "010–5550–0100"} {
		c.Post("/owners/new", owner("phone", number)).WantStatus(303)
	}
	for _, number := range []string{"abc", "1", "---", "555+0100", "555-01OO"} {
		wantErrors(c.Post("/owners/new", owner("phone", number)).WantStatus(422), "phone", "Enter a number such as 555-0100.")
	}
}

func TestAFailedOwnerFormComesBack(t *testing.T) {
	c := newSite(t).as("reception")
	typed := []string{"name", " ", "phone", "555", "email", `"zoe"@`, "city", strings.Repeat("x", 61)}
	for language, want := range map[string][]string{
		"en": {"name", "Please enter a name.", "email", "Enter an address such as name@example.com.", "city", "Use at most 60 characters."},
		"de": {"name", "Bitte geben Sie einen Namen ein.", "email", "Geben Sie eine Adresse wie name@example.com ein.", "city", "Höchstens 60 Zeichen sind erlaubt."},
		"ko": {"name", "이름을 입력해 주세요.", "email", "name@example.com 형식으로 입력해 주세요.", "city", "60자 이내로 입력해 주세요."},
	} {
		res := c.Post("/owners/new", form(typed...), mvctest.Header("Accept-Language", language)).WantStatus(422).
			WantBodyContains(`name="email" aria-invalid="true" aria-describedby="email-error"`)
		wantErrors(res, want...)
		wantInputs(res, typed...)
	}

	res := c.Post("/owners/1/edit", owner("_method", "PUT", "reminders", "true")).WantStatus(422).
		WantBodyContains(`value="PUT"`).WantBodyContains(" checked")
	wantErrors(res, "email", "Reminders need an email address.")
	c.Get("/owners/1").WantBodyContains("<h1>Alice Example</h1>")
}

func TestSearchAndPaging(t *testing.T) {
	c := newSite(t).as("reception")
	page := c.Get("/owners").WantText("#count", "18 owners").WantText(".paging nav", "Page 1 of 3").WantCount("[rel=prev]", 0)
	c.Submit(page, ".search", values("q", "BISCUIT")).WantText("tbody", "Alice Example").WantCount("tbody tr", 1)
	c.Submit(page, ".search", values("q", "unicorn")).WantText("#count", "No owner was found.")
	c.Get("/owners?q=example.com&page=2").WantText("tbody tr", "Iris Imaginary").WantCount(`[rel=next][href*="q=example.com"]`, 1)
}

func TestTheFragmentIsPartOfThePage(t *testing.T) {
	c := newSite(t).as("reception")
	fragment := c.Get("/owners?q=mockford", mvctest.Header("Accept", "*/*"), mvctest.Header("HX-Request", "true")).
		WantStatus(200).WantText("tbody", "Ben Placeholder").WantCount("main", 0)
	c.Get("/owners?q=mockford").WantCount("main", 1).WantBodyContains(fragment.Body)
	c.Get("/owners/results?q=mockford").WantBody(fragment.Body)
}
