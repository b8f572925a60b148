package mapping

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
)

// text formats a value so that binding reads it back.
func (l *linker) text(arg any) (string, error) {
	if own, ok := arg.(string); ok {
		return own, nil
	}
	text, err := l.appendText(make([]byte, 0, 64), arg)
	return string(text), err
}

func (l *linker) appendText(out []byte, arg any) ([]byte, error) {
	switch own := arg.(type) {
	case string:
		return append(out, own...), nil
	case int:
		return strconv.AppendInt(out, int64(own), 10), nil
	case int64:
		return strconv.AppendInt(out, own, 10), nil
	}
	if reflectx.IsNil(arg) {
		return out, errors.New("a value is nil")
	}
	if inner, ok := l.travelsAs(reflect.ValueOf(arg)); ok {
		if inner == nil {
			return out, nil // a blank is read as null
		}
		return l.appendText(out, inner)
	}
	v := reflect.Indirect(reflect.ValueOf(arg))
	row := scalar.Listed(v.Type())
	hasFormat := row != nil && row.Format != nil
	if own, ok := arg.(encoding.TextMarshaler); ok && !hasFormat {
		b, err := own.MarshalText()
		return append(out, b...), err
	}
	if row != nil || scalar.OfKind(v.Kind()) != nil || v.CanUint() {
		return append(out, scalar.Format(v, l.converted[v.Type()])...), nil
	}
	if own, ok := arg.(fmt.Stringer); ok {
		return append(out, own.String()...), nil
	}
	return out, fmt.Errorf("a %s has no form as text; pass a string, a number or a type with MarshalText", reflectx.TypeName(v.Type()))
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

// inFormats returns the arguments of a link to r, with text in place of each time that a
// field of the route reads in a timeLayout, and of each number that one reads as localized.
func (l *linker) inFormats(f *frame.Frame, r *plan.Route, args []any) []any {
	variables := r.Pattern.Variables()
	copied := false
	for i, arg := range args {
		if _, isText := arg.(string); isText {
			continue
		}
		t, isZoneless, isTime := timeIn(arg)
		var format fieldFormat
		switch {
		case i < len(variables) && isTime:
			format = formatIn(r, variables[i].Name, "path")
		case i > len(variables) && (i-len(variables))%2 == 1:
			key, _ := args[i-1].(string)
			format = formatIn(r, key, "query", "form")
		}
		var text string
		switch {
		case isTime && format.layout != "":
			text = formatTime(f, t, isZoneless, format.layout)
		case format.localized:
			plain, err := l.text(arg)
			if err != nil {
				continue // it is reported with the other arguments' mistakes
			}
			text = formatNumber(f, plain)
		default:
			continue
		}
		if !copied { // they are the caller's
			args = slices.Clone(args)
			copied = true
		}
		args[i] = text
	}
	return args
}

// formatNumber writes a plain number as the user's language does.
func formatNumber(f *frame.Frame, plain string) string {
	return locales.NumbersOf(preference.Locale(f)).Format(plain)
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

// formatIn returns how r's method reads a time or a number that it takes under name from one of the sources.
func formatIn(r *plan.Route, name string, sources ...string) fieldFormat {
	if r == nil || r.Compiled == nil {
		return fieldFormat{}
	}
	for _, argument := range r.Compiled.Arguments {
		if argument.Plan == nil {
			continue
		}
		if p := planOfKey(argument.Plan, name, sources); p != nil {
			format := fieldFormat{layout: p.Layout, localized: p.Localized}
			if p.Held != nil {
				format.layout = p.Held.Layout
			}
			return format
		}
	}
	return fieldFormat{}
}

// planOfKey returns the innermost plan of the field of p that a key such as rows[0].price fills, or nil.
func planOfKey(p *binding.Plan, key string, sources []string) *binding.Plan {
	var nested *binding.Plan // a field with the whole key for its name comes first
	for _, field := range p.Fields {
		rest, ok := strings.CutPrefix(key, field.Name)
		if !ok || !slices.Contains(sources, field.In) {
			continue
		}
		for strings.HasPrefix(rest, "[") {
			_, rest, _ = strings.Cut(rest, "]")
		}
		if rest == "" {
			return field.Plan.Innermost()
		}
		if inner, ok := strings.CutPrefix(rest, "."); ok && nested == nil {
			nested = planOfKey(field.Plan.Innermost(), inner, sources)
		}
	}
	return nested
}
