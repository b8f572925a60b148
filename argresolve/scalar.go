package argresolve

import (
	"encoding"
	"encoding/json"
	"mime/multipart"
	"reflect"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
)

// conversion converts text to one type.
type conversion struct {
	// parse leaves dst alone if it fails. r is nil for a default.
	parse func(r scalar.Request, text string, dst reflect.Value) error
	// keepsBlank marks the types for which a blank is a value.
	keepsBlank bool
	// message says what the text should have been.
	message string
}

var (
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
func (c *Compiler) scalarFor(t reflect.Type) *conversion {
	if own, ok := c.conversions[t]; ok {
		parse := func(_ scalar.Request, text string, dst reflect.Value) error { return own.Parse(text, dst) }
		return &conversion{parse: parse, keepsBlank: t == reflect.TypeFor[string](), message: "is not valid"}
	}
	s := &conversion{message: binding.Expect(t)}
	switch {
	case t == reflect.TypeFor[time.Time]():
		s.parse, s.message = scalar.SetTime, "must be a date or a time, such as 2026-03-04 or 2026-03-04T09:30"
	case t == fileType:
		s.parse, s.message = parseFile, `must be a file, in a form with enctype="multipart/form-data"`
	case t == reflect.TypeFor[time.Duration]():
		s.parse, s.message = scalar.SetDuration, "must be a duration, such as 90s or 1h30m"
	case t == reflect.TypeFor[json.Number]():
		s.parse, s.message = scalar.SetNumber, "must be a number"
	case c.usedByPointer(t):
		s.parse = func(_ scalar.Request, text string, dst reflect.Value) error {
			return unmarshal(text, t.Elem(), dst, false)
		}
	case reflect.PointerTo(t).Implements(unmarshalerType):
		s.parse = func(_ scalar.Request, text string, dst reflect.Value) error { return unmarshal(text, t, dst, true) }
	case t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]():
		s.parse, s.keepsBlank = scalar.SetBytes, true
	default:
		s.parse, s.keepsBlank = parserOfKind(t.Kind()), t.Kind() == reflect.String
	}
	if s.parse == nil {
		return nil
	}
	return s
}

func parserOfKind(kind reflect.Kind) func(scalar.Request, string, reflect.Value) error {
	switch kind {
	case reflect.String:
		return scalar.SetString
	case reflect.Bool:
		return scalar.SetBool
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return scalar.SetInt
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return scalar.SetUint
	case reflect.Float32, reflect.Float64:
		return scalar.SetFloat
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

// scalarRequest offers a request to the conversions. Its frame is nil for a default.
type scalarRequest struct{ frame *frame.Frame }

func (r scalarRequest) TimeZone() *time.Location {
	if r.frame == nil {
		return time.UTC
	}
	return preference.TimeZone(r.frame)
}

func parseFile(r scalar.Request, ticket string, dst reflect.Value) error {
	request, _ := r.(scalarRequest)
	file := input.Upload(request.frame, ticket)
	if file == nil {
		return scalar.ErrSyntax
	}
	dst.Set(reflect.ValueOf(file))
	return nil
}
