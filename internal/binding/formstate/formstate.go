// Package formstate holds what a page needs to show a submitted form again: the
// text that was typed, and the errors. argresolve fills it, the frame keeps it, and
// the template function field returns it.
package formstate

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Bound is what a request's forms leave for the page that shows them again.
type Bound struct {
	// Dot is the form that is a page's dot by default.
	Dot any
	// Values are all the structs that were bound, and Texts their queries and forms.
	Values []any
	Texts  []urlencoded.Text
	// Typed is what was sent for each place. It is empty for a marker alone.
	Typed  map[Place][]string
	SentAs SentNames
	Errors []PlacedError
	// Cleared says that BindingResult.Clear was called, so the form that was sent is not shown.
	Cleared bool
}

// Place is a field of a query or a form. Its name has a dot between levels, and
// rows counted from 0: lines.0.qty.
type Place struct{ In, Name string }

// PlacedError is a field error with the name of its Place. Its own Field has
// the indices that were sent.
type PlacedError struct {
	web.FieldError
	Place string
}

// Field is what the template function field returns.
type Field struct {
	Name string
	// Values are as typed, or else the form's own. Value is the first, or the
	// whole text of a field that splits.
	Value  string
	Values []string
	// Errors are the translated messages.
	Errors []string

	// ListOptions gives the result of Options. It is nil for a field that has none.
	ListOptions func() []string
	// FormatOwn writes a value of the field's own type, and reports whether v is one. It is
	// nil unless a declaration or a tag gives that type its text.
	FormatOwn func(v reflect.Value) (string, bool)

	// isBool makes Has take on, yes and 1 for true.
	isBool bool
	// moment is the form's own time, unless something was typed.
	moment time.Time
}

// NewField returns a field with values, and with moment if they are the text of a time.
func NewField(name string, values []string, isBool bool, moment time.Time) *Field {
	f := &Field{Name: name, Values: values, isBool: isBool, moment: moment}
	if len(values) > 0 {
		f.Value = values[0]
	}
	return f
}

// Has reports whether v is among the values, as for an option or a box in a group.
func (f *Field) Has(v any) bool {
	text := scalar.Format(reflect.ValueOf(v), false)
	if f.FormatOwn != nil {
		if own, ok := f.FormatOwn(reflect.ValueOf(v)); ok {
			text = own
		}
	}
	if f.isBool {
		return f.Value != "" && isOn(text) == isOn(f.Value)
	}
	// A type with a mvc.Convert is formatted by its String method.
	named, ok := v.(fmt.Stringer)
	return slices.Contains(f.Values, text) || (ok && !reflectx.IsNil(v) && slices.Contains(f.Values, named.String()))
}

// Options returns the texts of the field's mvc.Enum, in the order of its declaration.
func (f *Field) Options() []string {
	if f.ListOptions == nil {
		return nil
	}
	return f.ListOptions()
}

// Checked reports whether a single box is ticked.
func (f *Field) Checked() bool { return isOn(f.Value) }

// Time returns the value as typed, or else the form's time in a layout.
func (f *Field) Time(layout string) string {
	if f.moment.IsZero() {
		return f.Value
	}
	return f.moment.Format(layout)
}

func isOn(text string) bool {
	on, _ := scalar.ParseBool(text)
	return on
}
