// Package jsoncodec is the message converter for JSON.
//
// A plan is compiled once for each type: a [decodePlan] to read it and an
// [encodePlan] to write it. Common strings, numbers and times take the fast paths
// of package jsonscalar, and others go through jsoniter's Iterator and Stream.
// jsoniter's own codecs are not used, because they depart from encoding/json
// (integers wrap, keys match by hash, embedding and the string option go wrong,
// a cycle overflows the stack), stop at the first bad value, and obey whatever
// another package has registered globally.
//
// Reading is as in encoding/json, except:
//   - The body must pass jsonguard, so it must be valid UTF-8.
//   - A type that cannot be filled is refused at start-up.
//   - Every value that does not convert is reported, and the rest is filled.
//   - Absent fields get their default tags. A null for a field that cannot hold
//     one counts as absent. An absent pointer stays nil, also an embedded one.
//   - A whole number fills an integer however it is written, as 2.0 or 1e2.
//   - A time may have any format that a query takes, if it has a zone.
//   - A number of any size, such as a big.Int, has a limited length and exponent.
//   - In an any, an integer that a float64 would round is a json.Number.
//   - Of a repeated key, a list or a value that holds defaults replaces the
//     earlier one and is not merged with it.
//   - Under the string option, a float must have the syntax of a JSON number.
//   - An escaped surrogate pair right after a lone surrogate reads as U+FFFD too.
//
// Writing is as in encoding/json, except:
//   - A nil slice is [], a nil []byte is "" and a nil map is {}.
//   - A type that cannot be written is refused at start-up.
//   - A marshaler's output must be valid UTF-8.
//   - A value may be at most 10,000 pointers, slices and maps deep.
//
// Both ways, mvc.OneOf, mvc.WireType and the tag timeLayout come before a type's own methods.
//
// A user's codec replaces all of this but the limits, defaults, strict and the declared
// types. division.go says how the work is shared.
package jsoncodec

import (
	"encoding"
	"encoding/json"
	"reflect"
	"sync"
	"time"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/web"
)

// maxNesting keeps recursion within the stack where no other limit is given.
const maxNesting = 10_000

// Converter reads and writes JSON bodies. It and the functions that it returns
// are safe for concurrent use.
type Converter struct {
	// CarriesStatus reports whether an error of a wire type's parse function has an HTTP
	// status, and so is the error of the whole body. Set it before the first request.
	CarriesStatus func(error) bool

	parse  binding.DefaultParser
	custom *userCodec
	types  *declared.Types
	// wiresBuiltIns says that a type such as int has a wire type, so the fast paths
	// that know such types are off.
	wiresBuiltIns bool

	readers     sync.Pool // of *reader
	writers     sync.Pool // of *writer
	buffers     sync.Pool // of *[]byte, for a destination that has no room of its own
	encodePlans sync.Map  // from a reflect.Type to the *encodePlan of its unaddressable values
}

var _ web.MessageConverter = (*Converter)(nil)

// New returns a Converter that has default tags read by parse. If custom is
// not nil, it decodes and encodes in place of jsoniter.
func New(parse binding.DefaultParser, custom web.JSONCodec, types *declared.Types) *Converter {
	c := &Converter{parse: parse, types: types}
	if custom != nil {
		c.custom = newUserCodec(custom, types)
	}
	for _, value := range []any{"", 0, 0.0, false, []any{}, map[string]any{}} {
		c.wiresBuiltIns = c.wiresBuiltIns || types.Wire(reflect.TypeOf(value)) != nil
	}
	engine := jsoniter.Config{}.Froze()
	c.readers.New = func() any { return &reader{cursor: cursor{iter: jsoniter.NewIterator(engine)}, converter: c} }
	c.writers.New = func() any { return &writer{Stream: jsoniter.NewStream(engine, nil, 0), converter: c} }
	c.buffers.New = func() any { return new([]byte) }
	return c
}

// Types returns the application's declarations of types.
func (c *Converter) Types() *declared.Types { return c.types }

func (c *Converter) carriesStatus(err error) bool {
	return c.CarriesStatus != nil && c.CarriesStatus(err)
}

// IsCustom reports whether a codec of the user's decodes and encodes.
func (c *Converter) IsCustom() bool { return c.custom != nil }

// MediaTypes returns application/json and the types with the suffix +json.
func (*Converter) MediaTypes() []string {
	return []string{"application/json", "application/*+json"}
}

// kind is the way in which a type is read or written.
type kind uint8

const (
	unsupportedKind kind = iota
	boolKind
	intKind
	uintKind
	floatKind
	stringKind
	numberKind // json.Number
	bytesKind  // a slice of bytes, in base64
	timeKind
	jsonMethodKind // has MarshalJSON or UnmarshalJSON
	textMethodKind // has MarshalText or UnmarshalText, or a row in the table of scalars that stands in for them
	optionalKind
	pointerKind
	sliceKind
	arrayKind
	mapKind
	structKind
	interfaceKind
	unionKind    // the interface of a mvc.OneOf
	wireKind     // has a mvc.WireType
	layoutKind   // a time under the tag timeLayout
	nullableKind // a nullable type whose value has one of the three kinds above
	codecKind    // only a user's codec knows its form
)

var (
	numberType          = reflect.TypeFor[json.Number]()
	timeType            = reflect.TypeFor[time.Time]()
	marshalerType       = reflect.TypeFor[json.Marshaler]()
	unmarshalerType     = reflect.TypeFor[json.Unmarshaler]()
	textMarshalerType   = reflect.TypeFor[encoding.TextMarshaler]()
	textUnmarshalerType = reflect.TypeFor[encoding.TextUnmarshaler]()
)

// plainKind is the kind of t, leaving its methods aside.
func plainKind(t reflect.Type) kind {
	switch t.Kind() {
	case reflect.Bool:
		return boolKind
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return intKind
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return uintKind
	case reflect.Float32, reflect.Float64:
		return floatKind
	case reflect.String:
		if t == numberType {
			return numberKind
		}
		return stringKind
	case reflect.Pointer:
		return pointerKind
	case reflect.Slice:
		if t.Elem().Kind() == reflect.Uint8 {
			return bytesKind
		}
		return sliceKind
	case reflect.Array:
		return arrayKind
	case reflect.Map:
		return mapKind
	case reflect.Struct:
		return structKind
	case reflect.Interface:
		return interfaceKind
	default:
		return unsupportedKind
	}
}

// plainKeyKind is the kind of the map key t, leaving its methods aside.
func plainKeyKind(t reflect.Type) kind {
	switch k := plainKind(t); k {
	case intKind, uintKind:
		return k
	case stringKind, numberKind:
		return stringKind
	default:
		return unsupportedKind
	}
}
