package main

import (
	"fmt"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// maxItems is also in the validate tag of [VisitForm.Items].
const maxItems = 20

// clockLayout is what an input of the type datetime-local sends.
const clockLayout = "2006-01-02T15:04"

// VisitForm has a row of fields for each item, named as in items[0].price.
type VisitForm struct {
	Vet    int64      `form:"vet" validate:"required"`
	Reason string     `form:"reason" validate:"notblank,max=120"`
	Notes  string     `form:"notes" validate:"max=2000"`
	Items  []ItemForm `form:"items" validate:"max=20"`

	// At is a time in Zone, which is the user's when the form is first shown. A time.Time
	// would be read in the zone of the moment, which another tab may have changed.
	At   string `form:"at" validate:"required,datetime=2006-01-02T15:04"`
	Zone string `form:"zone" validate:"omitempty,timezone"`

	// The buttons that add and remove a row send the form like the one that saves it.
	AddRow    bool `form:"add"`
	RemoveRow *int `form:"remove"`
}

// ItemForm is one row.
type ItemForm struct {
	Description string `form:"description" validate:"notblank,max=80"`
	Quantity    int    `form:"quantity" validate:"min=1,max=999"`
	// Price is a pointer, so that 0.00 is a price and a blank is not.
	Price *store.Cents `form:"price" localized:"true" validate:"required"`
}

// VisitEditor is the dot of the form. ID is zero for a new visit.
type VisitEditor struct {
	ID       int64
	Pet      store.Pet
	Vets     []store.Vet
	Form     VisitForm
	Revision string

	savedAt time.Time // zero for a new visit
}

func newRow() ItemForm { return ItemForm{Quantity: 1} }

func visitForm(t store.Treatment, zone *time.Location) VisitForm {
	f := VisitForm{Vet: t.VetID, At: t.At.In(zone).Format(clockLayout), Zone: zone.String(), Reason: t.Reason, Notes: t.Notes}
	for _, item := range t.Items {
		f.Items = append(f.Items, ItemForm{Description: item.Description, Quantity: item.Quantity, Price: &item.Price})
	}
	return f
}

// treatment converts the form, which must have passed validation.
func (f VisitForm) treatment(at time.Time) store.Treatment {
	t := store.Treatment{VetID: f.Vet, At: at, Reason: f.Reason, Notes: f.Notes}
	for _, row := range f.Items {
		t.Items = append(t.Items, store.Item{Description: row.Description, Quantity: row.Quantity, Price: *row.Price})
	}
	return t
}

// checkTime returns the visit's time, and rejects one that cannot be right.
func (e VisitEditor) checkTime(errs *mvc.BindingResult) time.Time {
	zone, err := time.LoadLocation(e.Form.Zone)
	if err != nil {
		return time.Time{} // its rule has rejected it
	}
	at, err := time.ParseInLocation(clockLayout, e.Form.At, zone)
	switch day := store.DayOf(at); {
	case err != nil: // likewise
	case day < earliestDay:
		errs.Reject("at", "ancient")
	case day < e.Pet.Born:
		errs.Reject("at", "beforeBirth")
	case at.After(time.Now().AddDate(1, 0, 0)):
		errs.Reject("at", "farAhead")
	case e.Form.At == e.savedAt.In(zone).Format(clockLayout):
		return e.savedAt // when the clocks go back, the text fits two times
	}
	return at
}

// changeRows does what a row's button asks, and reports whether one was pressed.
func (f *VisitForm) changeRows() bool {
	if f.AddRow && !f.Full() {
		f.Items = append(f.Items, newRow())
	}
	return f.Unsaved()
}

// Row is how the form shows an item.
type Row struct {
	// Index is the position in Items. Number counts the rows that are shown, from 1.
	Index, Number int
	// Added says that the button has just added the row.
	Added bool
}

// Field returns the name of one of the row's controls.
func (r Row) Field(name string) string { return fmt.Sprintf("items[%d].%s", r.Index, name) }

// Rows returns the rows to show. A removed row is left out here and not cut from
// Items, because the template's field function finds what was typed by position.
// The gap closes when the form is next bound.
func (f VisitForm) Rows() []Row {
	var rows []Row
	for i := range f.Items {
		if f.RemoveRow == nil || i != *f.RemoveRow {
			rows = append(rows, Row{Index: i, Number: len(rows) + 1, Added: f.AddRow && i == len(f.Items)-1})
		}
	}
	return rows
}

// Unsaved reports whether a row's button has sent the form, which saves nothing.
func (f VisitForm) Unsaved() bool { return f.AddRow || f.RemoveRow != nil }

// Full reports whether there is no room for another row.
func (f VisitForm) Full() bool { return len(f.Rows()) >= maxItems }
