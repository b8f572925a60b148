package mapping

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
)

// text formats a value so that binding reads it back.
func (l *linker) text(arg any) (string, error) {
	if reflectx.IsNil(arg) {
		return "", errors.New("a value is nil")
	}
	switch own := arg.(type) {
	case string:
		return own, nil
	case int:
		return strconv.Itoa(own), nil
	case int64:
		return strconv.FormatInt(own, 10), nil
	}
	if inner, ok := l.travelsAs(reflect.ValueOf(arg)); ok {
		if inner == nil {
			return "", nil // a blank is read as null
		}
		return l.text(inner)
	}
	v := reflect.Indirect(reflect.ValueOf(arg))
	row := scalar.Listed(v.Type())
	hasFormat := row != nil && row.Format != nil
	if own, ok := arg.(encoding.TextMarshaler); ok && !hasFormat {
		b, err := own.MarshalText()
		return string(b), err
	}
	if row != nil || scalar.OfKind(v.Kind()) != nil || v.CanUint() {
		return scalar.Format(v, l.converted[v.Type()]), nil
	}
	if own, ok := arg.(fmt.Stringer); ok {
		return own.String(), nil
	}
	return "", fmt.Errorf("a %s has no form as text; pass a string, a number or a type with MarshalText", reflectx.TypeName(v.Type()))
}

// travelsAs returns what is sent in place of v, or nil for null. It reports whether v has
// a mvc.WireType, or is of a nullable type that is read by way of its value.
func (l *linker) travelsAs(v reflect.Value) (sent any, ok bool) {
	t := reflectx.Pointee(v.Type())
	if l.converted[t] {
		return nil, false
	}
	if l.types.Wire(v.Type()) == nil {
		v = reflect.Indirect(v)
	}
	if wire := l.types.Wire(v.Type()); wire != nil {
		return l.types.Format(v, false), true
	}
	nullable := declared.NullableOf(t)
	if nullable == nil {
		return nil, false
	}
	if !nullable.IsValid(v) {
		return nil, true
	}
	_, writesItself := reflect.TypeAssert[encoding.TextMarshaler](v)
	if writesItself && !l.converted[nullable.Elem] && l.types.Wire(nullable.Elem) == nil {
		return nil, false
	}
	switch held := nullable.Get(v); {
	case reflectx.IsNil(held.Interface()):
		return nil, true
	case nullable.IsDate:
		return l.types.Format(v, false), true
	default:
		return held.Interface(), true
	}
}

// inLayouts returns the arguments of a link to r, with text in place of each time that a
// field of the route reads in a timeLayout.
func inLayouts(f *frame.Frame, r *plan.Route, args []any) []any {
	variables := r.Pattern.Variables()
	copied := false
	for i, arg := range args {
		t, isZoneless, isTime := timeIn(arg)
		if !isTime {
			continue
		}
		var layout declared.TimeLayout
		if i < len(variables) {
			layout = layoutOf(r, variables[i].Name, "path")
		} else if isValue := (i-len(variables))%2 == 1; isValue {
			key, _ := args[i-1].(string)
			layout = layoutOf(r, key, "query", "form")
		}
		if layout == "" {
			continue
		}
		if !copied { // they are the caller's
			args = slices.Clone(args)
			copied = true
		}
		args[i] = formatTime(f, t, isZoneless, layout)
	}
	return args
}

// formatTime writes t in the user's zone, since text without a zone is read in that.
func formatTime(f *frame.Frame, t time.Time, isZoneless bool, layout declared.TimeLayout) string {
	if !isZoneless && t.Year() != 0 {
		t = t.In(preference.TimeZone(f))
	}
	return string(layout.Append(nil, t))
}

// timeIn returns the time that arg is, points to or holds as a nullable type.
func timeIn(arg any) (t time.Time, isZoneless, ok bool) {
	v := reflect.Indirect(reflect.ValueOf(arg))
	if v.Kind() != reflect.Struct {
		return t, false, false
	}
	if nullable := declared.NullableOf(v.Type()); nullable != nil && nullable.Field != nil && nullable.IsValid(v) {
		v = nullable.Get(v)
		isZoneless = nullable.IsZoneless
	}
	t, ok = reflect.TypeAssert[time.Time](v)
	return t, isZoneless, ok
}

// layoutOf returns the layout of the field of r's method that takes name from one of the sources, or "".
func layoutOf(r *plan.Route, name string, sources ...string) declared.TimeLayout {
	if r == nil || r.Compiled == nil {
		return ""
	}
	takesName := func(field *binding.Field) bool { return field.Name == name && slices.Contains(sources, field.In) }
	for _, argument := range r.Compiled.Arguments {
		if argument.Plan == nil {
			continue
		}
		if i := slices.IndexFunc(argument.Plan.Fields, takesName); i >= 0 {
			p := argument.Plan.Fields[i].Plan.Innermost()
			if p.Held != nil {
				p = p.Held
			}
			return p.Layout
		}
	}
	return ""
}
