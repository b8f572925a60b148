// Package xmlvalue says what a single value looks like in XML: when it is
// null, when it is blank, and how its text converts. The XML converter and
// web.Optional both use it.
package xmlvalue

import (
	"bytes"
	"encoding"
	"encoding/xml"
	"errors"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
)

const (
	schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"
	space          = " \t\r\n"
)

// IsSchemaInstance reports whether name is in the xsi namespace. The usual
// prefix counts even where it was not declared.
func IsSchemaInstance(name xml.Name) bool {
	return name.Space == schemaInstance || name.Space == "xsi"
}

// IsNull reports whether an element has xsi:nil="true".
func IsNull(start xml.StartElement) bool {
	for _, a := range start.Attr {
		if a.Name.Local == "nil" && IsSchemaInstance(a.Name) {
			value := strings.Trim(a.Value, space)
			return value == "true" || value == "1"
		}
	}
	return false
}

// WriteNull writes an empty element with xsi:nil="true".
func WriteNull(e *xml.Encoder, start xml.StartElement) error {
	// Given the namespace, the encoder would invent a prefix other than xsi.
	start = start.Copy()
	start.Attr = append(start.Attr,
		xml.Attr{Name: xml.Name{Local: "xmlns:xsi"}, Value: schemaInstance},
		xml.Attr{Name: xml.Name{Local: "xsi:nil"}, Value: "true"})
	if err := e.EncodeToken(start); err != nil {
		return err
	}
	return e.EncodeToken(start.End())
}

// IsBlank reports whether text is only white space, as XML defines it.
func IsBlank(text []byte) bool {
	for _, b := range text {
		if b != ' ' && b != '\n' && b != '\t' && b != '\r' {
			return false
		}
	}
	return true
}

// IsScalar reports whether t is a bool, a real number, a string or a []byte.
func IsScalar(t reflect.Type) bool {
	switch kind := t.Kind(); kind {
	case reflect.Slice:
		return t.Elem().Kind() == reflect.Uint8
	default:
		return (reflect.Bool <= kind && kind <= reflect.Float64) || kind == reflect.String
	}
}

// Text is a type that is read from text.
type Text struct {
	// Listed is the row of the table of scalars that reads the type in place of encoding/xml, or nil.
	Listed *scalar.Type
	// Number says whether the limits of a number of any size apply.
	Number scalar.BigNumber

	parses   bool // it has UnmarshalText
	verbatim bool // a string or bytes, without a parser of its own
	time     bool // a time.Time, which has more formats than its UnmarshalText takes
	decimal  bool // a float, without a parser of its own
}

// TextOf returns nil unless t is a scalar, a type that is listed for XML, or an [encoding.TextUnmarshaler].
func TextOf(t reflect.Type) *Text {
	if row := scalar.ListedIn(scalar.XML, t); row != nil {
		return &Text{Listed: row}
	}
	pointer := reflect.PointerTo(t)
	parses := pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
	if !parses && !IsScalar(t) {
		return nil
	}
	return &Text{
		parses:   parses,
		verbatim: !parses && (t.Kind() == reflect.String || t.Kind() == reflect.Slice),
		Number:   scalar.BigNumberOf(t),
		time:     t == reflect.TypeFor[time.Time](),
		decimal:  !parses && (t.Kind() == reflect.Float32 || t.Kind() == reflect.Float64),
	}
}

// Absent reports whether text counts as no value: blank, for all but a string.
func (t *Text) Absent(text []byte) bool { return !t.verbatim && IsBlank(text) }

var (
	errNotFinite  = errors.New("xml: number is not finite")
	errNotDecimal = errors.New("xml: number is not decimal")
)

// Convert stores text in dst, which is addressable and of t's type, as encoding/xml
// would. It keeps no reference to text, which must not be [Text.Absent]. NaN and the
// infinities are refused, since they slip through rules on ranges.
func (t *Text) Convert(dst reflect.Value, text []byte) error {
	switch {
	case t.Listed != nil:
		return t.Listed.Parse(nil, string(text), dst)
	case t.verbatim && dst.Kind() == reflect.String:
		dst.SetString(string(text))
		return nil
	case t.verbatim:
		dst.SetBytes(append([]byte{}, text...))
		return nil
	case t.decimal && bytes.ContainsAny(text, "xX_"): // strconv takes Go's literals
		return errNotDecimal
	case t.time:
		return setTime(dst, bytes.Trim(text, space))
	case t.Number != scalar.NotBig:
		if err := t.Number.Check(string(text)); err != nil {
			return err
		}
	}
	if err := t.parse(dst, text); err != nil {
		return err
	}
	if dst.CanFloat() && (math.IsNaN(dst.Float()) || math.IsInf(dst.Float(), 0)) {
		return errNotFinite
	}
	return nil
}

// parse reads a number, a bool, or a type with UnmarshalText.
func (t *Text) parse(dst reflect.Value, text []byte) error {
	if t.parses {
		own, _ := reflect.TypeAssert[encoding.TextUnmarshaler](dst.Addr())
		return own.UnmarshalText(bytes.Clone(text)) // the method may keep what it is given
	}
	return scalar.ParseAsStrconv(string(bytes.TrimSpace(text)), dst)
}

func setTime(dst reflect.Value, text []byte) (err error) {
	t, _ := reflect.TypeAssert[*time.Time](dst.Addr())
	if t.UnmarshalText(text) != nil {
		*t, err = scalar.ParseBodyTime(string(text))
	}
	return err
}
