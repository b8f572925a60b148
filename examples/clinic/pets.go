package main

import (
	"bytes"
	"context"
	"fmt"
	"net/http"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// Pets serves the clinic's patients.
type Pets struct {
	mvc.Controller `security:"staff:reception" idempotent:"1h"`

	_ mvc.Get    `path:"/owners/{owner:[0-9]+}/pets/new" handler:"New" view:"pets/form" name:"pet.new"`
	_ mvc.Post   `path:"/owners/{owner:[0-9]+}/pets/new" handler:"Create"`
	_ mvc.Get    `path:"/pets/{id:[0-9]+}" handler:"Show" view:"pets/show" name:"pet"`
	_ mvc.Get    `path:"/pets/{id:[0-9]+}/photo" handler:"Photo" name:"pet.photo"`
	_ mvc.Get    `path:"/pets/{id:[0-9]+}/edit" handler:"Edit" view:"pets/form" name:"pet.edit"`
	_ mvc.Put    `path:"/pets/{id:[0-9]+}/edit" handler:"Update"`
	_ mvc.Delete `path:"/pets/{id:[0-9]+}" handler:"Delete" security:"staff:manager"`

	Store *store.Store
}

// PetRecord is the dot of a pet's page.
type PetRecord struct {
	store.Pet
	Visits []store.Visit
}

// Show shows a pet with its visits.
func (c *Pets) Show(ctx context.Context, id int64) (PetRecord, error) {
	pet, err := c.Store.Pet(ctx, id)
	if err != nil {
		return PetRecord{}, err
	}
	visits, err := c.Store.VisitsOf(ctx, id)
	return PetRecord{Pet: pet, Visits: visits}, err
}

// Photo sends a pet's picture. A browser may cache it, but must revalidate it on
// each use, and so pass the guard again.
func (c *Pets) Photo(ctx context.Context, id int64) (mvc.Entity[mvc.File], error) {
	photo, err := c.Store.Photo(ctx, id)
	if err != nil {
		return mvc.Entity[mvc.File]{}, err
	}
	header := http.Header{}
	header.Set("Cache-Control", "private, no-cache")
	header.Set("ETag", fmt.Sprintf(`"%d"`, photo.Saved.UnixMicro()))
	return mvc.Entity[mvc.File]{Header: header, Body: mvc.File{
		Name:        fmt.Sprintf("pet-%d.%s", id, photo.Format),
		ContentType: "image/" + photo.Format,
		ModTime:     photo.Saved,
		Content:     bytes.NewReader(photo.Content),
	}}, nil
}

// New shows an empty form.
func (c *Pets) New(ctx context.Context, ownerID int64) (PetEditor, error) {
	owner, err := c.Store.Owner(ctx, ownerID)
	return PetEditor{Pet: store.Pet{OwnerID: owner.ID, OwnerName: owner.Name}}, err
}

// Create adds a pet to an owner.
func (c *Pets) Create(x *mvc.Exchange, ownerID int64, form PetForm, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	form.checkBirth(x.TimeZone(), nil, errs)
	if errs.HasErrors() {
		page, err := c.New(x.Context(), ownerID)
		return failed("pets/form", page), err
	}
	photo, err := form.photo()
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	id, err := c.Store.CreatePet(x.Context(), ownerID, form.animal(), photo)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.petSaved", "pet", id)
}

// Edit shows the form, filled in.
func (c *Pets) Edit(ctx context.Context, id int64) (PetEditor, error) {
	pet, err := c.Store.Pet(ctx, id)
	return editorOf(pet), err
}

func editorOf(pet store.Pet) PetEditor {
	return PetEditor{Pet: pet, Form: PetForm{Name: pet.Name, Species: pet.Species, Born: pet.Born}, Revision: revisionOf(pet.Animal)}
}

// Update saves a pet's details, and its photo if there is a new one.
func (c *Pets) Update(x *mvc.Exchange, id int64, form PetForm, r Revision, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	record, err := c.Show(x.Context(), id)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	page := editorOf(record.Pet)
	r.check(page.Revision, errs)
	form.checkBirth(x.TimeZone(), record.Visits, errs)
	if errs.HasErrors() {
		return failed("pets/form", page), nil
	}
	photo, err := form.photo()
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	if err := c.Store.UpdatePet(x.Context(), id, form.animal(), photo); err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.petSaved", "pet", id)
}

// Delete removes a pet with its visits.
func (c *Pets) Delete(x *mvc.Exchange, id int64) (mvc.ModelAndView, error) {
	owner, err := c.Store.DeletePet(x.Context(), id)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.petDeleted", "owner", owner)
}
