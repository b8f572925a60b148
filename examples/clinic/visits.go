package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// Visits serves the records of treatment. All staff read them; vets write them.
type Visits struct {
	mvc.Controller `security:"staff:vet" idempotent:"1h"`

	_ mvc.Get    `path:"/pets/{pet:[0-9]+}/visits/new" handler:"New" view:"visits/form" name:"visit.new"`
	_ mvc.Post   `path:"/pets/{pet:[0-9]+}/visits/new" handler:"Create"`
	_ mvc.Get    `path:"/visits/{id:[0-9]+}" handler:"Show" view:"visits/show" name:"visit" security:"staff:reception"`
	_ mvc.Get    `path:"/visits/{id:[0-9]+}/edit" handler:"Edit" view:"visits/form" name:"visit.edit"`
	_ mvc.Put    `path:"/visits/{id:[0-9]+}/edit" handler:"Update"`
	_ mvc.Delete `path:"/visits/{id:[0-9]+}" handler:"Delete" security:"staff:manager"`

	Store *store.Store
}

// Show shows a visit with its bill.
func (c *Visits) Show(ctx context.Context, id int64) (store.Visit, error) {
	return c.Store.Visit(ctx, id)
}

// New shows a form with the present time and one empty row.
func (c *Visits) New(ctx context.Context, zone *time.Location, petID int64) (VisitEditor, error) {
	pet, err := c.Store.Pet(ctx, petID)
	if err != nil {
		return VisitEditor{}, err
	}
	vets, err := c.Store.Vets(ctx)
	form := visitForm(store.Treatment{At: time.Now()}, zone)
	form.Items = []ItemForm{newRow()}
	return VisitEditor{Pet: pet, Vets: vets, Form: form}, err
}

// Create adds a visit to a pet.
func (c *Visits) Create(x *mvc.Exchange, petID int64, form VisitForm, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	page, err := c.New(x.Context(), x.TimeZone(), petID)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	page.Form = form
	return submitVisit(x, page, errs, func(t store.Treatment) (int64, error) {
		return c.Store.CreateVisit(x.Context(), petID, t)
	})
}

// Edit shows the form, filled in.
func (c *Visits) Edit(ctx context.Context, zone *time.Location, id int64) (VisitEditor, error) {
	visit, err := c.Store.Visit(ctx, id)
	if err != nil {
		return VisitEditor{}, err
	}
	vets, err := c.Store.Vets(ctx)
	return VisitEditor{
		ID: id, Pet: visit.Pet, Vets: vets, Form: visitForm(visit.Treatment, zone),
		Revision: revisionOf(visit.Treatment), savedAt: visit.At,
	}, err
}

// Update saves a visit.
func (c *Visits) Update(x *mvc.Exchange, id int64, form VisitForm, r Revision, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	page, err := c.Edit(x.Context(), x.TimeZone(), id)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	page.Form = form
	if form.Unsaved() {
		page.Revision = r.Seen // it is checked when the user saves
	}
	r.check(page.Revision, errs)
	return submitVisit(x, page, errs, func(t store.Treatment) (int64, error) {
		return id, c.Store.UpdateVisit(x.Context(), id, t)
	})
}

// submitVisit handles any of the form's buttons. Adding or removing a row saves
// nothing, and shows no errors, as the user has not finished.
func submitVisit(
	x *mvc.Exchange, page VisitEditor, errs *mvc.BindingResult, save func(store.Treatment) (int64, error),
) (mvc.ModelAndView, error) {
	page.Form.Zone = cmp.Or(page.Form.Zone, x.TimeZone().String())
	if page.Form.changeRows() {
		return mvc.ModelAndView{Name: "visits/form", Data: page}, nil
	}
	at := page.checkTime(errs)
	if errs.HasErrors() {
		return failed("visits/form", page), nil
	}
	id, err := save(page.Form.treatment(at))
	if errors.Is(err, store.ErrUnknownVet) {
		errs.Reject("vet", "oneof")
		return failed("visits/form", page), nil
	}
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.visitSaved", "visit", id)
}

// Delete removes a visit.
func (c *Visits) Delete(x *mvc.Exchange, id int64) (mvc.ModelAndView, error) {
	pet, err := c.Store.DeleteVisit(x.Context(), id)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.visitDeleted", "pet", pet)
}
