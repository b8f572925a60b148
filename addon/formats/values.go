package formats

import (
	"database/sql/driver"
	"encoding"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc"
)

// This file finds the number or the time in what a template passes.

var optionalPackage = reflect.TypeFor[mvc.Optional[int]]().PkgPath()

// unwrap follows pointers and mvc.Optionals. It returns a pointer to a copy of the value, which has all
// its type's methods, or nil if there is no value.
func unwrap(value any) any {
	for v := reflect.ValueOf(value); v.IsValid(); {
		switch t := v.Type(); {
		case t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface:
			v = v.Elem()
		case t.PkgPath() == optionalPackage && strings.HasPrefix(t.Name(), "Optional["):
			results := v.MethodByName("Get").Call(nil)
			if !results[1].Bool() {
				return nil
			}
			v = results[0]
		default:
			pointer := reflect.New(t)
			pointer.Elem().Set(v)
			return pointer.Interface()
		}
	}
	return nil
}

// textOf returns what the value that pointer points to writes itself as, or "".
func textOf(pointer any) string {
	switch v := pointer.(type) {
	case encoding.TextMarshaler:
		text, _ := v.MarshalText() // what has no text is judged by its kind
		return string(text)
	case fmt.Stringer:
		return v.String()
	}
	if v := reflect.ValueOf(pointer).Elem(); v.Kind() == reflect.String {
		return v.String()
	}
	return ""
}

// codeOf returns the text of a currency, which may have a type of its own.
func codeOf(value any) string {
	if pointer := unwrap(value); pointer != nil {
		return textOf(pointer)
	}
	return ""
}

// decimalText bounds the digits and the exponent, since the text may be a user's.
var decimalText = regexp.MustCompile(`^[-+]?(\d{1,100}(\.\d{0,400})?|\.\d{1,400})([eE][-+]?\d{1,3})?$`)

// numberOf returns the exact value of a number, or nil if there is none. A type's own
// text comes before its kind, since an integer may count cents and write 12.50.
func numberOf(value any) (*big.Rat, error) {
	pointer := unwrap(value)
	if n, isRat := pointer.(*big.Rat); isRat || pointer == nil {
		return n, nil
	}
	if text := textOf(pointer); decimalText.MatchString(text) {
		n, _ := new(big.Rat).SetString(text)
		return n, nil
	}
	v := reflect.ValueOf(pointer).Elem()
	switch {
	case v.CanInt():
		return new(big.Rat).SetInt64(v.Int()), nil
	case v.CanUint():
		return new(big.Rat).SetUint64(v.Uint()), nil
	case v.CanFloat():
		return fromFloat(v.Float(), v.Type().Bits())
	case v.Kind() == reflect.String && v.Len() == 0:
		return nil, nil
	case v.Kind() == reflect.String:
		return nil, errors.New("the text is not a number such as 1234.5")
	}
	held, isNullable, err := heldBy(pointer)
	if !isNullable {
		return nil, fmt.Errorf("it takes a number, not a %T", value)
	}
	if err != nil {
		return nil, err
	}
	return numberOf(held)
}

// fromFloat keeps the 15 digits that a float is sure of, so that 0.1+0.2 is 0.3.
func fromFloat(f float64, bits int) (*big.Rat, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return nil, fmt.Errorf("it takes a number, not %v", f)
	}
	text := strconv.FormatFloat(f, 'e', -1, bits)
	if bits == 64 && math.Abs(f) < 1e14 {
		text = strconv.FormatFloat(f, 'e', 14, bits)
	}
	n, _ := new(big.Rat).SetString(text)
	return n, nil
}

// heldBy returns the value of a nullable type, such as sql.NullInt64, which is nil for null.
func heldBy(pointer any) (held any, isNullable bool, err error) {
	nullable, ok := pointer.(driver.Valuer)
	v := reflect.ValueOf(pointer).Elem()
	if !ok || v.Kind() != reflect.Struct {
		return nil, false, nil
	}
	// What another type stores, such as a count of cents, need not be what it means.
	if _, hasValid := v.Type().FieldByName("Valid"); !hasValid {
		return nil, false, nil
	}
	if v.Type().PkgPath() == "database/sql" { // for the same reason, as in sql.Null[Cents]
		if !v.FieldByName("Valid").Bool() {
			return nil, true, nil
		}
		return v.Field(0).Interface(), true, nil
	}
	held, err = nullable.Value()
	return held, true, err
}

// timeOf returns a time in zone, or the zero time if there is none. A date, and a time
// that names no zone, read the same everywhere, and are not moved.
func timeOf(value any, zone *time.Location) (t time.Time, isDate bool, err error) {
	pointer := unwrap(value)
	if pointer == nil {
		return time.Time{}, false, nil
	}
	if t, ok := pointer.(*time.Time); ok {
		return t.In(zone), false, nil
	}
	text := textOf(pointer)
	if v, ok := pointer.(interface{ MarshalJSON() ([]byte, error) }); ok { // how pgtype shows that it has no zone
		quoted, _ := v.MarshalJSON()
		if t, isDate, ok := parseTime(strings.Trim(string(quoted), `"`), zone); ok {
			return t, isDate, nil
		}
	}
	if t, isDate, ok := parseTime(text, zone); ok {
		return t, isDate, nil
	}
	held, isNullable, err := heldBy(pointer)
	isText := reflect.TypeOf(pointer).Elem().Kind() == reflect.String
	switch {
	case err != nil:
		return time.Time{}, false, err
	case isText && text == "":
		return time.Time{}, false, nil
	case isText:
		return time.Time{}, false, errors.New("the text is not a date such as 2026-03-04, nor a time in RFC 3339")
	case isNullable:
		return timeOf(held, zone)
	default:
		return time.Time{}, false, fmt.Errorf("it takes a time.Time or a date, not a %T", value)
	}
}

func parseTime(text string, zone *time.Location) (t time.Time, isDate, ok bool) {
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return t.In(zone), false, true
	}
	if t, err := time.Parse("2006-01-02T15:04:05", text); err == nil {
		return t, false, true
	}
	t, err := time.Parse(time.DateOnly, text)
	return t, true, err == nil
}
