package declared

import (
	"database/sql/driver"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

// Nullable describes a type for a column that may be NULL, such as sql.Null[T] or
// pgtype.Text: a struct with the field Valid and the methods Scan and Value.
type Nullable struct {
	Type reflect.Type
	// Elem is the type of the value that it holds.
	Elem reflect.Type
	// Field is the index of the field that has the value. It is nil if no field has the
	// value as a client knows it, as in pgtype.UUID or pgtype.Numeric. Such a type is read
	// by Scan, and its value is the result of Value.
	Field []int
	// IsDate says that the value is a time.Time of which only the day counts, as in pgtype.Date.
	IsDate bool
	// IsZoneless says that the value is a time.Time which reads the same in every zone: a date,
	// or a pgtype.Timestamp. It is read in UTC, as a driver gives it, and is shown as it is.
	IsZoneless bool
	valid      []int
	// flag is the index of a field that qualifies the time, as pgtype's for infinity does, or nil.
	flag []int
}

// scanner is sql.Scanner. Package database/sql is not linked for its sake.
type scanner interface{ Scan(src any) error }

// nullables caches NullableOf, which depends on nothing but the type.
var nullables reflectx.Cache[*Nullable]

// NullableOf returns the description of t, or nil if t is not a nullable type.
func NullableOf(t reflect.Type) *Nullable {
	if t.Kind() != reflect.Struct {
		return nil
	}
	return nullables.Get(t, inspectNullable)
}

func inspectNullable(t reflect.Type) *Nullable {
	pointer := reflect.PointerTo(t)
	if !pointer.Implements(reflect.TypeFor[scanner]()) || !pointer.Implements(reflect.TypeFor[driver.Valuer]()) {
		return nil
	}
	n := &Nullable{Type: t}
	var others []reflect.StructField
	for _, f := range ownFields(t) {
		switch {
		case slices.ContainsFunc(tags.Sources, func(key string) bool { return f.Tag.Get(key) != "" }):
			return nil // it is bound field by field, whatever its methods are
		case f.Name == "Valid" && f.Type.Kind() == reflect.Bool:
			n.valid = f.Index
		default:
			others = append(others, f)
		}
	}
	if n.valid == nil {
		return nil
	}
	driverType := n.driverType()
	if len(others) > 0 && holdsValue(others, driverType) {
		n.Field, n.Elem = others[0].Index, others[0].Type
		if len(others) > 1 {
			n.flag = others[1].Index
		}
		written := n.sampleJSON()
		n.IsDate = written == sampleTime.Format(`"2006-01-02"`)
		n.IsZoneless = n.IsDate || written == sampleTime.Format(`"2006-01-02T15:04:05"`)
	} else {
		n.Elem = driverType
	}
	return n
}

// ownFields returns the fields of t. An embedded struct that has Valid, as null.String
// has sql.NullString, is replaced by its own fields.
func ownFields(t reflect.Type) []reflect.StructField {
	var fields []reflect.StructField
	for f := range t.Fields() {
		if !f.Anonymous || f.Type.Kind() != reflect.Struct {
			fields = append(fields, f)
			continue
		}
		if _, hasValid := f.Type.FieldByName("Valid"); !hasValid {
			fields = append(fields, f)
			continue
		}
		for _, inner := range ownFields(f.Type) {
			inner.Index = slices.Concat(f.Index, inner.Index)
			fields = append(fields, inner)
		}
	}
	return fields
}

// holdsValue reports whether the first of fields, which are those beside Valid, is the
// value as a client knows it. driverType is the type that the method Value returns.
func holdsValue(fields []reflect.StructField, driverType reflect.Type) bool {
	first := fields[0]
	switch {
	case !first.IsExported():
		return false
	case len(fields) > 1: // pgtype's times have a flag for infinity too
		return len(fields) == 2 && first.Type == reflect.TypeFor[time.Time]()
	case first.Type.PkgPath() != "" || first.Type.Kind() == reflect.String:
		return true
	default: // pgtype.Time holds microseconds, and gives 09:30:00
		return driverType.Kind() != reflect.String
	}
}

// driverType returns the type that Value gives for a valid zero value. If Value does
// not take that, it is string, which every Scan is expected to read.
func (n *Nullable) driverType() (t reflect.Type) {
	t = reflect.TypeFor[string]()
	defer func() { _ = recover() }() // Value need not expect a value that Scan did not make
	probe := reflect.New(n.Type).Elem()
	n.SetValid(probe, true)
	if value := driverValue(probe); value.IsValid() {
		return value.Type()
	}
	if _, holdsOne := n.Type.FieldByName("V"); holdsOne { // sql.Null of what no driver takes
		return reflect.TypeFor[any]()
	}
	return t
}

// sampleJSON returns what the type's own MarshalJSON writes for sampleTime, or "".
func (n *Nullable) sampleJSON() (text string) {
	defer func() { _ = recover() }() // MarshalJSON need not expect a value that Scan did not make
	probe := reflect.New(n.Type)
	marshaler, ok := reflect.TypeAssert[json.Marshaler](probe)
	if !ok || n.Elem != timeType {
		return ""
	}
	n.SetValid(probe.Elem(), true)
	probe.Elem().FieldByIndex(n.Field).Set(reflect.ValueOf(sampleTime))
	written, _ := marshaler.MarshalJSON() // what cannot be written says nothing of the type
	return string(written)
}

// driverValue returns the result of v's method Value, or the invalid Value if there is none.
func driverValue(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()) // v may be pooled
	copied.Elem().Set(v)
	valuer, _ := reflect.TypeAssert[driver.Valuer](copied)
	value, err := valuer.Value()
	if reflectx.ErrorOrNil(err) != nil {
		return reflect.Value{}
	}
	return reflect.ValueOf(value)
}

// IsValid reports whether v has a value.
func (n *Nullable) IsValid(v reflect.Value) bool { return v.FieldByIndex(n.valid).Bool() }

// IsNull reports whether v is, or points to, a value of a nullable type that is not valid.
func IsNull(v reflect.Value) bool {
	v = reflect.Indirect(v)
	if !v.IsValid() {
		return false
	}
	n := NullableOf(v.Type())
	return n != nil && !n.IsValid(v)
}

// SetValid sets the field Valid of v, which is addressable.
func (n *Nullable) SetValid(v reflect.Value, valid bool) { v.FieldByIndex(n.valid).SetBool(valid) }

// Get returns the Elem that v holds, or the invalid Value if v is null. It allocates
// only for a type without a Field.
func (n *Nullable) Get(v reflect.Value) reflect.Value {
	switch {
	case !n.IsValid(v):
		return reflect.Value{}
	case n.Field != nil:
		return v.FieldByIndex(n.Field)
	}
	if value := driverValue(v); value.IsValid() && value.Type().AssignableTo(n.Elem) {
		return value
	}
	return reflect.Zero(n.Elem)
}

// infinities stand for an infinite time, by the sign of its flag. They lie beyond every
// time that a client can write.
var infinities = map[int64]reflect.Value{
	-1: reflect.ValueOf(time.Date(-1e6, time.January, 1, 0, 0, 0, 0, time.UTC)),
	1:  reflect.ValueOf(time.Date(1e6, time.January, 1, 0, 0, 0, 0, time.UTC)),
}

// Judged is Get for rules, to which an infinite time is later or earlier than any other.
// Its field has the zero time, with which it would pass for one in the past.
func (n *Nullable) Judged(v reflect.Value) reflect.Value {
	held := n.Get(v)
	if n.flag == nil || !held.IsValid() || !held.IsZero() {
		return held
	}
	if flag := v.FieldByIndex(n.flag); flag.CanInt() && infinities[flag.Int()].IsValid() {
		return infinities[flag.Int()]
	}
	return held
}

// Scan stores elem, an Elem, in dst by the type's method Scan. It is for a type without
// a Field, and leaves dst alone if it fails.
func (n *Nullable) Scan(elem, dst reflect.Value) (err error) {
	defer func() {
		if recover() != nil { // Scan is written for a database's text, not for a client's
			err = scalar.ErrSyntax
		}
	}()
	fresh := reflect.New(n.Type) // dst may be pooled
	s, _ := reflect.TypeAssert[scanner](fresh)
	if err := reflectx.ErrorOrNil(s.Scan(elem.Interface())); err != nil {
		return err
	}
	dst.Set(fresh.Elem())
	return nil
}

// Scalar returns the conversion from text to Type, given that to Elem. Blank text is null.
// It is also absent, unless it would be a value of Elem, as of a string.
func (n *Nullable) Scalar(held *scalar.Type) *scalar.Type {
	s := &scalar.Type{Message: held.Message, KeepsBlank: held.KeepsBlank}
	parse := n.parseField
	switch {
	case n.Field != nil:
	case scalar.BigNumberOf(n.Type) != scalar.NotBig:
		parse = n.scanNumber
		s = &scalar.Type{Message: scalar.OfKind(reflect.Float64).Message}
	default:
		parse = n.scanText
		s = &scalar.Type{Message: scalar.NotValid}
	}
	s.Parse = func(r scalar.Request, text string, dst reflect.Value) error {
		if strings.TrimSpace(text) == "" {
			dst.SetZero()
			return nil
		}
		return parse(held, r, text, dst)
	}
	return s
}

// parseField reads the value in place, which allocates nothing.
func (n *Nullable) parseField(held *scalar.Type, r scalar.Request, text string, dst reflect.Value) error {
	value := dst.FieldByIndex(n.Field)
	if err := held.Parse(r, text, value); err != nil {
		return err
	}
	if n.flag != nil { // a loaded value may have it set
		p, _ := reflect.TypeAssert[*time.Time](value.Addr())
		parsed := *p
		dst.SetZero()
		*p = parsed
	}
	n.SetValid(dst, true)
	return nil
}

// scanText gives Scan the value that text stands for.
func (n *Nullable) scanText(held *scalar.Type, r scalar.Request, text string, dst reflect.Value) error {
	elem := reflect.New(n.Elem).Elem()
	if err := held.Parse(r, strings.TrimSpace(text), elem); err != nil {
		return err
	}
	return n.Scan(elem, dst)
}

// scanNumber is scanText within the limits of a number of any size. As for a float, it
// refuses NaN and the infinities, which would slip through rules on ranges.
func (n *Nullable) scanNumber(held *scalar.Type, r scalar.Request, text string, dst reflect.Value) error {
	if err := scalar.BigNumberOf(n.Type).Check(text); err != nil {
		return err
	}
	if !strings.ContainsAny(text, "0123456789") {
		return scalar.ErrSyntax
	}
	return n.scanText(held, r, text, dst)
}
