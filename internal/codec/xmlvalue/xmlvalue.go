// Package xmlvalue says what a single value looks like in XML: when it is
// null, when it is blank, and how its text converts. The XML converter and
// web.Optional both use it.
package xmlvalue

import (
	"bytes"
	"encoding"
	"encoding/xml"
	"errors"
	"io"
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
func IsBlank(text []byte) bool { return len(bytes.TrimLeft(text, space)) == 0 }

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

	holder   reflect.Type // struct{ V *T `xml:",chardata"` }
	verbatim bool         // a string or bytes, without a parser of its own
	time     bool         // a time.Time, which has more spellings than its UnmarshalText takes
	decimal  bool         // a float, without a parser of its own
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
		holder:   reflect.StructOf([]reflect.StructField{{Name: "V", Type: pointer, Tag: `xml:",chardata"`}}),
		verbatim: !parses && (t.Kind() == reflect.String || t.Kind() == reflect.Slice),
		Number:   scalar.BigNumberOf(t),
		time:     t == reflect.TypeFor[time.Time](),
		decimal:  !parses && (t.Kind() == reflect.Float32 || t.Kind() == reflect.Float64),
	}
}

// Absent reports whether text counts as no value: blank, for all but a string.
func (t *Text) Absent(text []byte) bool { return !t.verbatim && IsBlank(text) }

// Converter has encoding/xml convert one text after another. The zero
// Converter is ready to use; it must not be copied after that.
type Converter struct {
	decoder *xml.Decoder
	element replay
}

var (
	errNotFinite  = errors.New("xml: number is not finite")
	errNotDecimal = errors.New("xml: number is not decimal")
)

// Convert stores text in dst, which is addressable and of t's type. NaN and
// the infinities are refused, since they slip through rules on ranges.
func (c *Converter) Convert(t *Text, dst reflect.Value, text []byte) error {
	if t.Listed != nil {
		return t.Listed.Parse(nil, string(text), dst)
	}
	if t.verbatim && dst.Kind() == reflect.String {
		dst.SetString(string(text))
		return nil
	}
	if t.decimal && bytes.ContainsAny(text, "xX_") { // strconv takes Go's literals
		return errNotDecimal
	}
	if t.time {
		return setTime(dst, bytes.Trim(text, space))
	}
	if t.Number != scalar.NotBig {
		if err := t.Number.Check(string(text)); err != nil {
			return err
		}
	}
	if c.decoder == nil {
		c.decoder = xml.NewTokenDecoder(&c.element)
	}
	c.element = replay{tokens: [...]xml.Token{replayStart, xml.CharData(text), replayEnd}}
	holder := reflect.New(t.holder)
	holder.Elem().Field(0).Set(dst.Addr())
	if err := c.decoder.Decode(holder.Interface()); err != nil {
		return err
	}
	if dst.CanFloat() && (math.IsNaN(dst.Float()) || math.IsInf(dst.Float(), 0)) {
		return errNotFinite
	}
	return nil
}

func setTime(dst reflect.Value, text []byte) (err error) {
	t, _ := reflect.TypeAssert[*time.Time](dst.Addr())
	if t.UnmarshalText(text) != nil {
		*t, err = scalar.ParseBodyTime(string(text))
	}
	return err
}

var (
	replayStart xml.Token = xml.StartElement{Name: xml.Name{Local: "v"}}
	replayEnd   xml.Token = xml.EndElement{Name: xml.Name{Local: "v"}}
)

// replay is an [xml.TokenReader] of one element that holds text.
type replay struct {
	tokens [3]xml.Token
	next   int
}

func (r *replay) Token() (xml.Token, error) {
	if r.next == len(r.tokens) {
		return nil, io.EOF
	}
	r.next++
	return r.tokens[r.next-1], nil
}
