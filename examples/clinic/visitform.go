package main

import (
	"time"

	"github.com/mvc/mvc/examples/clinic/store"
)

// maxItems is also in the validate tag of [VisitForm.Items].
const maxItems = 20

// VisitForm has a row of fields for each item, named as in items[0].price.
type VisitForm struct {
	Vet    int64      `form:"vet" validate:"required"`
	At     time.Time  `form:"at" validate:"required"` // typed, and shown, in the user's zone
	Reason string     `form:"reason" validate:"notblank,max=120"`
	Notes  string     `form:"notes" validate:"max=2000"`
	Items  []ItemForm `form:"items" validate:"max=20"`

	// The buttons that add and remove a row send the form like the one that saves it.
	AddRow    bool `form:"add"`
	RemoveRow *int `form:"remove"`
}

// ItemForm is one row.
type ItemForm struct {
	Description string `form:"description" validate:"notblank,max=80"`
	Quantity    int    `form:"quantity" validate:"min=1,max=999"`
	// Price is a pointer, so that 0.00 is a price and a blank is not.
	Price *store.Cents `form:"price" validate:"required"`
}

// VisitEditor is the dot of the form. ID is zero for a new visit.
type VisitEditor struct {
	ID   int64
	Pet  store.Pet
	Vets []store.Vet
	Form VisitForm
}

func newRow() ItemForm { return ItemForm{Quantity: 1} }

func visitForm(t store.Treatment) VisitForm {
	f := VisitForm{Vet: t.VetID, At: t.At, Reason: t.Reason, Notes: t.Notes}
	for _, item := range t.Items {
		f.Items = append(f.Items, ItemForm{Description: item.Description, Quantity: item.Quantity, Price: &item.Price})
	}
	return f
}

// treatment converts the form, which must have passed validation.
func (f VisitForm) treatment() store.Treatment {
	t := store.Treatment{VetID: f.Vet, At: f.At, Reason: f.Reason, Notes: f.Notes}
	for _, row := range f.Items {
		t.Items = append(t.Items, store.Item{Description: row.Description, Quantity: row.Quantity, Price: *row.Price})
	}
	return t
}

// changeRows does what a row's button asks, and reports whether one was pressed.
func (f *VisitForm) changeRows() bool {
	if f.AddRow && !f.Full() {
		f.Items = append(f.Items, newRow())
	}
	return f.AddRow || f.RemoveRow != nil
}

// Rows returns the positions of the rows to show. A removed row is left out here
// and not cut from Items, because the template's field function finds what was
// typed by position. The gap closes when the form is next bound.
func (f VisitForm) Rows() []int {
	var rows []int
	for i := range f.Items {
		if f.RemoveRow == nil || i != *f.RemoveRow {
			rows = append(rows, i)
		}
	}
	return rows
}

// Full reports whether there is no room for another row.
func (f VisitForm) Full() bool { return len(f.Rows()) >= maxItems }
