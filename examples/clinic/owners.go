package main

import (
	"context"
	"regexp"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// Owners serves the clinic's clients.
type Owners struct {
	mvc.Controller `path:"/owners" security:"staff:reception" idempotent:"1h"`

	_ mvc.Get    `handler:"Search" view:"owners/list" fragment:"results" name:"owners"`
	_ mvc.Get    `path:"/results" handler:"Search" view:"owners/list#results"`
	_ mvc.Get    `path:"/new" handler:"New" view:"owners/form" name:"owner.new"`
	_ mvc.Post   `path:"/new" handler:"Create"`
	_ mvc.Get    `path:"/{id:[0-9]+}" handler:"Show" view:"owners/show" name:"owner"`
	_ mvc.Get    `path:"/{id:[0-9]+}/edit" handler:"Edit" view:"owners/form" name:"owner.edit"`
	_ mvc.Put    `path:"/{id:[0-9]+}/edit" handler:"Update"`
	_ mvc.Delete `path:"/{id:[0-9]+}" handler:"Delete" security:"staff:manager"`

	Store *store.Store
}

// OwnerSearch is the query of the list.
type OwnerSearch struct {
	Text string `query:"q" validate:"max=200"`
	Page int    `query:"page" default:"1"`
}

// OwnerList is the dot of the list.
type OwnerList struct {
	store.OwnerPage
	Text string
}

// OwnerForm has the fields of a [store.Contact], so each converts to the other.
type OwnerForm struct {
	Name      string `form:"name" validate:"notblank,max=80"`
	Email     string `form:"email" validate:"omitempty,max=254,email"`
	Phone     string `form:"phone" validate:"notblank,max=30,phone"`
	Address   string `form:"address" validate:"max=120"`
	City      string `form:"city" validate:"notblank,max=60"`
	Reminders bool   `form:"reminders"`
}

// Validate is the rule that spans two fields. It runs once the validate tags have passed.
func (f OwnerForm) Validate() error {
	if f.Reminders && f.Email == "" {
		return mvc.Invalid(mvc.FieldError{Field: "email", Code: "reminders"})
	}
	return nil
}

// phone matches at least three digits with the usual separators, and perhaps an extension.
var phone = regexp.MustCompile(`(?i)^[\s(]*\+?([\s()./\p{Pd}]*\d){3,}[\s)]*((x|ext\.?)\s*\d+\s*)?$`)

// isPhone is the rule "phone".
func isPhone(text, _ string) bool { return phone.MatchString(text) }

func (f OwnerForm) contact() store.Contact {
	f.Name = strings.TrimSpace(f.Name) // a leading space would sort first
	return store.Contact(f)
}

// OwnerEditor is the dot of the form. ID is zero for a new owner.
type OwnerEditor struct {
	ID       int64
	Form     OwnerForm
	Revision string
}

// Search serves the whole list, and the part of it that a live search replaces.
func (c *Owners) Search(ctx context.Context, s OwnerSearch) (OwnerList, error) {
	page, err := c.Store.SearchOwners(ctx, s.Text, s.Page)
	return OwnerList{OwnerPage: page, Text: s.Text}, err
}

// Show shows an owner with their pets.
func (c *Owners) Show(ctx context.Context, id int64) (store.Owner, error) {
	return c.Store.Owner(ctx, id)
}

// New shows an empty form.
func (*Owners) New() OwnerEditor { return OwnerEditor{} }

// Create adds an owner.
func (c *Owners) Create(x *mvc.Exchange, form OwnerForm, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	if errs.HasErrors() {
		return failed("owners/form", OwnerEditor{Form: form}), nil
	}
	id, err := c.Store.CreateOwner(x.Context(), form.contact())
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.ownerSaved", "owner", id)
}

// Edit shows the form, filled in.
func (c *Owners) Edit(ctx context.Context, id int64) (OwnerEditor, error) {
	owner, err := c.Store.Owner(ctx, id)
	return OwnerEditor{ID: id, Form: OwnerForm(owner.Contact), Revision: revisionOf(owner.Contact)}, err
}

// Update saves an owner's details.
func (c *Owners) Update(x *mvc.Exchange, id int64, form OwnerForm, r Revision, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	page, err := c.Edit(x.Context(), id)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	r.check(page.Revision, errs)
	if errs.HasErrors() {
		page.Form = form
		return failed("owners/form", page), nil
	}
	if err := c.Store.UpdateOwner(x.Context(), id, form.contact()); err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.ownerSaved", "owner", id)
}

// Delete removes an owner with all their records.
func (c *Owners) Delete(x *mvc.Exchange, id int64) (mvc.ModelAndView, error) {
	if err := c.Store.DeleteOwner(x.Context(), id); err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.ownerDeleted", "owners")
}
