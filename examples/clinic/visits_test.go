package main

import (
	"fmt"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

const newVisit = "/pets/1/visits/new"

// visit is a valid form with two rows.
func visit(changes ...string) mvctest.Option {
	return form(append([]string{
		"reason", "Check-up", "vet", "2", "at", "2025-07-01T09:30",
		"items[0].description", "Consultation", "items[0].quantity", "1", "items[0].price", "45",
		"items[1].description", "Tablet", "items[1].quantity", "3", "items[1].price", "2.50",
	}, changes...)...)
}

func TestAVisitsLife(t *testing.T) {
	c := newSite(t).as("manager")
	landing(c, c.Post(newVisit, visit()), "/visits/11").WantBodyContains("Dr. Felix Fictional").WantBodyContains("€52.50")
	c.Get("/visits/11", mvctest.Header("Accept-Language", "de")).WantBodyContains("52,50\u00a0€").WantBodyContains("01.07.2025, 09:30")

	res := c.Get("/visits/11/edit").WantStatus(200).WantBodyContains(`value="2" selected`)
	wantInputs(res, "items[1].description", "Tablet", "items[1].quantity", "3", "items[1].price", "2.50")
	landing(c, c.Post("/visits/11/edit", visit("_method", "PUT", "items[0].price", "0")), "/visits/11").WantBodyContains(">€7.50</td></tr>")

	landing(c, c.Submit(c.Get("/visits/11"), "#question", nil), "/pets/1").
		WantText(".notice", "The visit has been deleted.").WantCount(`[href="/visits/11"]`, 0)
}

func TestPricesAreInTheUsersLanguage(t *testing.T) {
	c := newSite(t).as("vet").With(mvctest.Header("Accept-Language", "de"))
	edit := c.Get("/visits/1/edit")
	wantInputs(edit, "items[1].price", "38,50")
	for _, unclear := range []string{"1.234", "1.5", "1,234", "-1"} {
		wantErrors(c.Submit(edit, editor, values("items[1].price", unclear)).WantStatus(422), "items[1].price", "12,50")
	}
	landing(c, c.Submit(edit, editor, values("items[1].price", "1.234,5")), "/visits/1").WantText("#total", "2.520,20\u00a0€")
	c.Get("/visits/1", mvctest.Header("Accept-Language", "ko")).WantText("#total", "€2,520.20")
}

// In Berlin, 02:30 came twice that night.
func TestAnUnchangedTimeStaysWhenTheClocksGoBack(t *testing.T) {
	s := newSite(t)
	inBerlin, inUTC := s.as("vet"), s.as("vet")
	inBerlin.Post("/settings", settings("zone", "Europe/Berlin")).WantStatus(303)
	for _, at := range []string{"2025-10-26T00:30", "2025-10-26T01:30"} {
		inUTC.Submit(inUTC.Get("/visits/1/edit"), editor, values("at", at)).WantStatus(303)
		inBerlin.Submit(inBerlin.Get("/visits/1/edit"), editor, nil).WantStatus(303)
		wantInputs(inUTC.Get("/visits/1/edit"), "at", at)
	}
}

func TestTimesAreInTheUsersZone(t *testing.T) {
	s := newSite(t)
	inSeoul, inUTC := s.as("vet"), s.as("vet")
	inSeoul.Post("/settings", settings("zone", "Asia/Seoul")).WantStatus(303)

	landing(inSeoul, inSeoul.Post(newVisit, visit()), "/visits/11").WantText("time", "Jul 1, 2025, 9:30").WantBodyContains("(Asia/Seoul)")
	wantInputs(inSeoul.Get("/visits/11/edit"), "at", "2025-07-01T09:30")
	inUTC.Get("/visits/11").WantText("time", "Jul 1, 2025, 12:30")
	wantInputs(inUTC.Get("/visits/11/edit"), "at", "2025-07-01T00:30")
}

func TestRowButtonsKeepWhatWasTypedAndSaveNothing(t *testing.T) {
	c := newSite(t).as("vet")
	res := c.Post(newVisit, visit("items[1].price", "ask", "add", "true")).WantStatus(200)
	wantInputs(res, "reason", "Check-up", "items[1].price", "ask", "items[2].description", "", "items[2].quantity", "1", "items[2].price", "")
	wantErrors(res)

	res = c.Post(newVisit, visit("items[1].price", "ask", "remove", "0")).WantStatus(200)
	wantInputs(res, "items[1].description", "Tablet", "items[1].price", "ask")
	res.WantCount(".item", 1)

	// That page sends its one row as number 1.
	row := []string{"items[1].description", "Tablet", "items[1].quantity", "3", "items[1].price", "ask"}
	res = c.Post(newVisit, form(append(row, "add", "true")...)).WantStatus(200)
	wantInputs(res, "items[0].description", "Tablet", "items[0].price", "ask", "items[1].description", "", "items[1].price", "")
	res = c.Post(newVisit, form(append(row, "reason", "Check-up", "vet", "2", "at", "2025-07-01T09:30")...)).WantStatus(422)
	wantErrors(res, "items[0].price", "Enter a price such as 12.50.")

	c.Post(newVisit, visit("remove", "7")).WantStatus(200).WantBodyContains("Consultation")
	c.Get("/visits/11").WantStatus(404)
}

func TestAFailedVisitFormComesBack(t *testing.T) {
	c := newSite(t).as("vet")
	typed := []string{"at", "noon", "items[0].quantity", "0", "items[0].price", "", "items[1].description", "", "items[1].quantity", "many"}
	res := c.Post(newVisit, visit(append(typed, "vet", "")...)).WantStatus(422)
	wantInputs(res, typed...)
	wantErrors(res, "at", "Enter a date and a time that exist.", "vet", "Please choose a vet.",
		"items[0].quantity", "At least 1.", "items[0].price", "Enter a price.",
		"items[1].description", "Please fill this in.", "items[1].quantity", "Enter a whole number.")

	wantErrors(c.Post(newVisit, visit("vet", "99")).WantStatus(422), "vet", "Please choose from the list.")
}

func TestRowsAreLimited(t *testing.T) {
	c := newSite(t).as("vet")
	rows := func(n int, more ...string) mvctest.Option {
		for i := range n {
			row := fmt.Sprintf("items[%d].", i)
			more = append(more, row+"description", "Tablet", row+"quantity", "1", row+"price", "1")
		}
		return visit(more...)
	}
	res := c.Post(newVisit, rows(maxItems, "add", "true")).WantStatus(200).WantBodyContains(" disabled>")
	res.WantCount(".item", maxItems)
	wantErrors(c.Post(newVisit, rows(maxItems+1)).WantStatus(422), "items", "A visit has at most 20 items.")
	c.Post(newVisit, rows(maxItems)).WantStatus(303)
}
