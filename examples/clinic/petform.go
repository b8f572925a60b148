package main

import (
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// earliestDay is before the birth of any living animal, and after a year that was typed with two digits.
const earliestDay store.Day = "1900-01-01"

// PetForm is sent as multipart/form-data.
type PetForm struct {
	Name    string                `form:"name" validate:"notblank,max=60"`
	Species string                `form:"species" validate:"required,oneof=dog cat rabbit bird other"`
	Born    store.Day             `form:"born" validate:"omitempty,datetime=2006-01-02"`
	Photo   *multipart.FileHeader `form:"photo" validate:"omitempty,maxsize=5MiB,filetype=image/jpeg image/png image/gif"`
}

// PetEditor is the dot of the form. A new pet has only its owner.
type PetEditor struct {
	Pet      store.Pet
	Form     PetForm
	Revision string
}

// AllSpecies lists the choices that [PetForm] allows.
func (PetEditor) AllSpecies() []string { return []string{"dog", "cat", "rabbit", "bird", "other"} }

// checkBirth rejects a day that cannot be the birthday of a pet with these visits, the latest first.
func (f PetForm) checkBirth(zone *time.Location, visits []store.Visit, errs *mvc.BindingResult) {
	switch {
	case !f.Born.Exists(): // it is blank, or has broken its rule
	case f.Born < earliestDay:
		errs.Reject("born", "ancient")
	case f.Born > store.DayOf(time.Now().In(zone)):
		errs.Reject("born", "past")
	case len(visits) > 0 && f.Born > store.DayOf(visits[len(visits)-1].At.In(zone)):
		errs.Reject("born", "afterVisit")
	}
}

func (f PetForm) animal() store.Animal {
	return store.Animal{Name: strings.TrimSpace(f.Name), Species: f.Species, Born: f.Born}
}

// photo reads the upload, which must have passed validation. It returns nil if there is none.
func (f PetForm) photo() (*store.Photo, error) {
	if f.Photo == nil {
		return nil, nil
	}
	file, err := f.Photo.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	content, err := io.ReadAll(file)
	return &store.Photo{Format: strings.TrimPrefix(http.DetectContentType(content), "image/"), Content: content}, err
}
