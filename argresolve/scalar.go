package argresolve

import (
	"encoding"
	"encoding/json"
	"errors"
	"math"
	"mime/multipart"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// scalar converts text to one type.
type scalar struct {
	// parse leaves dst alone if it fails. f is nil for a default.
	parse func(f *frame.Frame, text string, dst reflect.Value) error
	// keepsBlank marks the types for which a blank is a value.
	keepsBlank bool
	// message says what the text should have been.
	message string
}

var (
	errSyntax       = errors.New("invalid syntax")
	fileType        = reflect.TypeFor[*multipart.FileHeader]()
	unmarshalerType = reflect.TypeFor[encoding.TextUnmarshaler]()
)

func (c *Compiler) isScalar(t reflect.Type) bool { return c.scalarFor(t) != nil }

// usedByPointer reports whether t is a scalar such as *big.Int. A pointer to a
// type that has a conversion of its own is only an optional one of those.
func (c *Compiler) usedByPointer(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct && t.Implements(unmarshalerType) &&
		t.Elem() != reflect.TypeFor[time.Time]() && c.conversions[t.Elem()] == nil
}

// scalarFor returns the conversion to t, or nil if t is not a scalar.
func (c *Compiler) scalarFor(t reflect.Type) *scalar {
	if conversion, ok := c.conversions[t]; ok {
		parse := func(_ *frame.Frame, text string, dst reflect.Value) error { return conversion.Parse(text, dst) }
		return &scalar{parse: parse, keepsBlank: t == reflect.TypeFor[string](), message: "is not valid"}
	}
	s := &scalar{message: binding.Expect(t)}
	switch {
	case t == reflect.TypeFor[time.Time]():
		s.parse, s.message = parseTime, "must be a date or a time, such as 2026-03-04 or 2026-03-04T09:30"
	case t == fileType:
		s.parse, s.message = parseFile, `must be a file, in a form with enctype="multipart/form-data"`
	case t == reflect.TypeFor[time.Duration]():
		s.parse, s.message = parseDuration, "must be a duration, such as 90s or 1h30m"
	case t == reflect.TypeFor[json.Number]():
		s.parse, s.message = parseNumber, "must be a number"
	case c.usedByPointer(t):
		s.parse = func(_ *frame.Frame, text string, dst reflect.Value) error {
			return unmarshal(text, t.Elem(), dst, false)
		}
	case reflect.PointerTo(t).Implements(unmarshalerType):
		s.parse = func(_ *frame.Frame, text string, dst reflect.Value) error { return unmarshal(text, t, dst, true) }
	case t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]():
		s.parse, s.keepsBlank = parseBytes, true
	default:
		s.parse, s.keepsBlank = parserOfKind(t.Kind()), t.Kind() == reflect.String
	}
	if s.parse == nil {
		return nil
	}
	return s
}

func parserOfKind(kind reflect.Kind) func(*frame.Frame, string, reflect.Value) error {
	switch kind {
	case reflect.String:
		return parseString
	case reflect.Bool:
		return parseBool
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return parseInt
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return parseUint
	case reflect.Float32, reflect.Float64:
		return parseFloat
	default:
		return nil
	}
}

// unmarshal gives UnmarshalText a receiver of its own, since dst may be pooled.
func unmarshal(text string, t reflect.Type, dst reflect.Value, byValue bool) error {
	fresh := reflect.New(t)
	u, _ := reflect.TypeAssert[encoding.TextUnmarshaler](fresh)
	if err := reflectx.ErrorOrNil(u.UnmarshalText([]byte(text))); err != nil {
		return err
	}
	if byValue {
		fresh = fresh.Elem()
	}
	dst.Set(fresh)
	return nil
}

func parseFile(f *frame.Frame, ticket string, dst reflect.Value) error {
	file := input.Upload(f, ticket)
	if file == nil {
		return errSyntax
	}
	dst.Set(reflect.ValueOf(file))
	return nil
}

func parseString(_ *frame.Frame, text string, dst reflect.Value) error {
	dst.SetString(text)
	return nil
}

func parseBytes(_ *frame.Frame, text string, dst reflect.Value) error {
	dst.SetBytes([]byte(text))
	return nil
}

func parseBool(_ *frame.Frame, text string, dst reflect.Value) error {
	value, ok := plan.Truth(text)
	if !ok {
		return errSyntax
	}
	dst.SetBool(value)
	return nil
}

func parseInt(_ *frame.Frame, text string, dst reflect.Value) error {
	n, err := parseInt64(text)
	if err != nil {
		n, err = parseInt64(strings.TrimSpace(text))
	}
	if err != nil || dst.OverflowInt(n) {
		return errSyntax
	}
	dst.SetInt(n)
	return nil
}

func parseInt64(text string) (int64, error) {
	if len(text) < 10 { // which fits any int, and Atoi reads faster
		n, err := strconv.Atoi(text)
		return int64(n), err
	}
	return strconv.ParseInt(text, 10, 64)
}

func parseUint(_ *frame.Frame, text string, dst reflect.Value) error {
	n, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimSpace(text), "+"), 10, 64)
	if err != nil || dst.OverflowUint(n) {
		return errSyntax
	}
	dst.SetUint(n)
	return nil
}

func parseFloat(_ *frame.Frame, text string, dst reflect.Value) error {
	n, err := strconv.ParseFloat(strings.TrimSpace(text), dst.Type().Bits())
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) || strings.ContainsAny(text, "xX_") {
		return errSyntax
	}
	dst.SetFloat(n)
	return nil
}

func parseNumber(_ *frame.Frame, text string, dst reflect.Value) error {
	if text = strings.TrimSpace(text); !jsonguard.IsNumber([]byte(text)) {
		return errSyntax
	}
	dst.SetString(text)
	return nil
}

func parseDuration(_ *frame.Frame, text string, dst reflect.Value) error {
	d, err := time.ParseDuration(strings.TrimSpace(text))
	if err != nil {
		return errSyntax
	}
	dst.SetInt(int64(d))
	return nil
}
