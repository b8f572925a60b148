package main

import (
	"bytes"
	"image"
	_ "image/gif" // these three are the formats that a photo may have
	_ "image/jpeg"
	_ "image/png"
	"io"
	"mime/multipart"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// maxPhotoBytes is also in the texts pet.photo.hint and photoSize.
const maxPhotoBytes = 5 << 20

// PetForm is sent as multipart/form-data.
type PetForm struct {
	Name    string                `form:"name" validate:"notblank,max=60"`
	Species string                `form:"species" validate:"required,oneof=dog cat rabbit bird other"`
	Born    store.Day             `form:"born" validate:"omitempty,datetime=2006-01-02,past"`
	Photo   *multipart.FileHeader `form:"photo"`
}

// PetEditor is the dot of the form. A new pet has only its owner.
type PetEditor struct {
	Pet  store.Pet
	Form PetForm
}

// AllSpecies lists the choices that [PetForm] allows.
func (PetEditor) AllSpecies() []string { return []string{"dog", "cat", "rabbit", "bird", "other"} }

// past is the rule "past": the day has begun somewhere on earth.
func past(day store.Day, _ string) bool {
	const earliestZone = 14 * time.Hour
	return string(day) <= time.Now().UTC().Add(earliestZone).Format(time.DateOnly)
}

func (f PetForm) animal() store.Animal {
	return store.Animal{Name: strings.TrimSpace(f.Name), Species: f.Species, Born: f.Born}
}

// photo reads the upload. It returns nil if there is none, or if the photo is
// invalid, which it records in errs. The format is detected from the content, as
// the client can give a file any name and declared type.
func (f PetForm) photo(errs *mvc.BindingResult) (*store.Photo, error) {
	if f.Photo == nil {
		return nil, nil
	}
	if f.Photo.Size > maxPhotoBytes {
		errs.Reject("photo", "photoSize")
		return nil, nil
	}
	file, err := f.Photo.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	content, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	_, format, err := image.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		errs.Reject("photo", "photoFormat")
		return nil, nil
	}
	return &store.Photo{Format: format, Content: content}, nil
}
