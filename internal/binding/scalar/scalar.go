// Package scalar is the table of the types that travel as one piece of text: in
// a path, a query, a header, a cookie, a form or a default tag. The binders, the
// template function field, the URL builder, mvcvet and the OpenAPI document all
// look a type up here, so a new one needs only a row in table.go.
//
// JSON and XML have their own rules for numbers, booleans and times. They use a
// row only if it names them.
package scalar

import (
	"encoding"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"
)

// Type converts between text and one Go type, or all the types of one kind.
type Type struct {
	// Parse stores text in dst, which is addressable. It leaves dst alone if it fails.
	Parse func(r Request, text string, dst reflect.Value) error
	// Format is the inverse of Parse, or nil if the function [Format] needs no help.
	Format func(v reflect.Value) string
	// Message tells the client what the text should have been.
	Message string
	// KeepsBlank says that blank text is a value. For other types it means absent.
	KeepsBlank bool

	// These are set only for a listed type.
	goType reflect.Type
	schema map[string]any
	bodies Bodies
}

// Request is what a conversion may ask of the request that sent the text. It is
// nil for text of any other origin, and for that of a body.
type Request interface {
	// TimeZone returns the zone of a time that is sent without an offset.
	TimeZone() *time.Location
}

// Bodies is a set of body formats.
type Bodies uint8

// The formats that a row can name.
const (
	// JSON reads and writes the type as a string, also as the key of a map.
	JSON Bodies = 1 << iota
	// XML reads the type as the text of an element or an attribute. encoding/xml
	// does the writing and knows only a type's own methods, so a response whose
	// type has no MarshalText is refused rather than written in another form.
	XML
)

// NotValid is the message for a type that only user code knows the text of.
const NotValid = "is not valid"

// ErrSyntax is the error of text that a built-in conversion refuses.
var ErrSyntax = errors.New("invalid syntax")

// Refusal is the error of a built-in check that knows more than a type's Message says.
// Its text goes to the client in place of that.
type Refusal string

func (r Refusal) Error() string { return string(r) }

var unmarshalerType = reflect.TypeFor[encoding.TextUnmarshaler]()

// For returns the conversion to t, or nil if t is not a scalar. A listed row
// comes first, then t's UnmarshalText, and then the row of its kind.
func For(t reflect.Type) *Type {
	if row := Listed(t); row != nil {
		return row
	}
	switch {
	case usedByPointer(t), reflect.PointerTo(t).Implements(unmarshalerType):
		return (&Type{Parse: unmarshalText, Message: NotValid}).LimitedAs(t)
	case t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]():
		return &Type{Parse: setBytes, Message: NotValid, KeepsBlank: true}
	default:
		return OfKind(t.Kind())
	}
}

// usedByPointer reports whether t is a scalar such as *big.Int. A pointer to a
// listed type is only an optional value of that type.
func usedByPointer(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct && t.Implements(unmarshalerType) && Listed(t.Elem()) == nil
}

// OfKind returns the row of a kind, or nil if text does not convert to it.
func OfKind(kind reflect.Kind) *Type { return kinds[kind] }

// Listed returns the row of exactly t, or nil.
func Listed(t reflect.Type) *Type {
	for _, row := range listed {
		if row.goType == t {
			return row
		}
	}
	return nil
}

// ListedIn returns the row of t if it applies to bodies of the given format, or nil.
func ListedIn(format Bodies, t reflect.Type) *Type {
	if row := Listed(t); row != nil && row.bodies&format != 0 {
		return row
	}
	return nil
}

// IsListedName is [Listed] for a tool that reads source code. name has the
// package's full path, as in encoding/json.Number.
func IsListedName(name string) bool {
	return slices.ContainsFunc(listed, func(row *Type) bool {
		return name == strings.TrimPrefix(row.goType.PkgPath()+"."+row.goType.Name(), ".")
	})
}

// Schema returns the JSON Schema of a listed type's text. The caller may add keys to it.
func (t *Type) Schema() map[string]any { return maps.Clone(t.schema) }
