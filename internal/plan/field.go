package plan

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/urlencoded"
	"github.com/mvc/mvc/web"
)

// Bound is what a request's forms leave for the page that shows them again.
type Bound struct {
	// Dot is the form that is a page's dot by default, and Values all that were bound.
	Dot    any
	Values []any
	// Texts are the queries and forms as they were sent.
	Texts []urlencoded.Text
	// SentAs maps the names of nested values, with their rows counted from 0,
	// to what the client called them.
	SentAs  map[string]string
	Results []*web.BindingResult
}

// Bound returns what has been bound so far.
func (f *Frame) Bound() *Bound {
	m := f.extra()
	if m.bound == nil {
		m.bound = new(Bound)
	}
	return m.bound
}

// Field is what the template function field returns.
type Field struct {
	Name string
	// Value is the first of Values, which are as typed, or else the form's own.
	Value  string
	Values []string
	// Errors are the translated messages.
	Errors []string

	// isBool makes Has take on, yes and 1 for true.
	isBool bool
	// moment is the form's own time, unless something was typed.
	moment time.Time
}

// NewField returns a field with values, and with moment if they spell a time.
func NewField(name string, values []string, isBool bool, moment time.Time) *Field {
	f := &Field{Name: name, Values: values, isBool: isBool, moment: moment}
	if len(values) > 0 {
		f.Value = values[0]
	}
	return f
}

// Has reports whether v is among the values, as for an option or a box in a group.
func (f *Field) Has(v any) bool {
	text := Spell(reflect.ValueOf(v))
	if f.isBool {
		return f.Value != "" && isOn(text) == isOn(f.Value)
	}
	return slices.Contains(f.Values, text)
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
	return slices.Contains([]string{"true", "on", "yes", "1"}, strings.ToLower(strings.TrimSpace(text)))
}

// Spell writes a scalar so that binding reads it back. A nil is "".
func Spell(v reflect.Value) string {
	if !v.IsValid() || IsNil(v.Interface()) {
		return ""
	}
	copied := reflect.New(v.Type())
	copied.Elem().Set(v)
	for _, value := range []any{v.Interface(), copied.Interface()} {
		if m, ok := value.(interface{ MarshalText() ([]byte, error) }); ok {
			text, _ := m.MarshalText()
			return string(text)
		}
	}
	switch value := v.Interface().(type) {
	case []byte:
		return string(value)
	case time.Duration:
		return value.String()
	}
	switch {
	case v.Kind() == reflect.Pointer && v.Elem().Kind() != reflect.Struct:
		return Spell(v.Elem())
	case v.Kind() == reflect.String:
		return v.String()
	case v.CanInt():
		return fmt.Sprint(v.Int())
	case v.CanUint():
		return fmt.Sprint(v.Uint())
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits())
	default:
		return fmt.Sprint(v.Interface())
	}
}
