package jsoncodec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// userCodec is a codec of the user's, and what has been learned of it. A codec does not
// say how it treats a type, so it is probed: tried on small values, once for each type.
type userCodec struct {
	web.JSONCodec
	jsoniter *jsoniterCodec // nil for any other codec

	// takesParts says that the codec reads and writes a part of a body as it would the whole.
	// One that wraps each body in an envelope does not.
	// writesParts says so of writing alone.
	takesParts, writesParts func() bool
	// mayAssume says that a codec which writes a struct as encoding/json does is taken to read
	// it so too, until a body has another key. DecodeJSON is then not called at start-up.
	mayAssume bool
	// refusesUnknown says that an unknown key is an error to the codec.
	refusesUnknown func() bool

	names reflectx.Cache[*structNames]
}

// probeStruct is a type of which no codec has heard.
type probeStruct struct{ N int }

func newUserCodec(codec web.JSONCodec, types *declared.Types) *userCodec {
	c := &userCodec{JSONCodec: codec}
	c.jsoniter, _ = codec.(*jsoniterCodec)
	c.mayAssume = c.jsoniter == nil && (types == nil || len(types.Unions)+len(types.Wires) == 0)
	c.writesParts = sync.OnceValue(func() bool {
		text, _ := c.tryEncode([]bool{true})
		return string(text) == "[true]"
	})
	c.takesParts = sync.OnceValue(func() bool {
		var list []bool
		kept := probeStruct{N: 1}
		return c.writesParts() && c.tryDecode("[true]", &list) == nil && len(list) == 1 &&
			c.tryDecode("{}", &kept) == nil && kept.N == 1
	})
	c.refusesUnknown = sync.OnceValue(func() bool { return c.tryDecode(`{"no such field":1}`, new(probeStruct)) != nil })
	return c
}

// encode returns what the codec writes for v.
func (c *userCodec) encode(v any) ([]byte, error) {
	out := new(bytes.Buffer) // not pooled, as the codec may keep it
	err := c.EncodeJSON(out, v)
	// Encoders like to end with a newline, which would split a stream's event.
	text := bytes.TrimRight(out.Bytes(), " \t\r\n")
	if err == nil && len(text) == 0 {
		err = errors.New("the JSON codec wrote nothing")
	}
	return text, err
}

// encodeChecked is encode for a text that will be taken apart.
func (c *userCodec) encodeChecked(v any) ([]byte, error) {
	text, err := c.encode(v)
	if err != nil || c.jsoniter != nil {
		return text, err
	}
	if _, err := jsonguard.Check(text, jsonguard.Limits{Depth: maxNesting}); err != nil {
		return nil, fmt.Errorf("the JSON codec wrote what is not JSON: %w", err)
	}
	return text, nil
}

// tryEncode returns what the codec writes for v, without white space. A codec need not expect v.
func (c *userCodec) tryEncode(v any) (text []byte, ok bool) {
	defer func() { _ = recover() }()
	written, err := c.encodeChecked(v)
	if err != nil {
		return nil, false
	}
	return appendCompact(nil, written), true
}

// tryObject returns the members that the codec writes for the struct v, by their names.
func (c *userCodec) tryObject(v reflect.Value) (values map[string]string, ok bool) {
	text, ok := c.tryEncode(v.Addr().Interface())
	if !ok {
		return nil, false
	}
	members, ok := splitObject(text)
	values = map[string]string{}
	for _, m := range members {
		values[m.name] = string(m.value)
	}
	return values, ok
}

// tryDecode has the codec read text into dst, which it need not expect.
func (c *userCodec) tryDecode(text string, dst any) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the JSON codec panicked: %v", cause)
		}
	}()
	return c.DecodeJSON([]byte(text), dst)
}

// lacksDecoder reports whether the codec is sure to read no value into a t. If owner is
// not nil, the t is its field of the given name, which may have a decoder of its own.
func (c *userCodec) lacksDecoder(t, owner reflect.Type, name string) bool {
	for _, text := range []string{`{"1":null}`, `"1"`, `1`, `[]`} {
		dst := reflect.New(t)
		if owner != nil {
			dst = reflect.New(owner)
			text = "{" + quote(name) + ":" + text + "}"
		}
		if !meansNoDecoder(c.tryDecode(text, dst.Interface()), t) {
			return false
		}
	}
	return true
}

// meansNoDecoder knows the errors of encoding/json and of jsoniter for a t that they cannot fill.
func meansNoDecoder(err error, t reflect.Type) bool {
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		blamesKey := t.Kind() == reflect.Map && mismatch.Type == t.Key() // as it does since Go 1.27
		return mismatch.Type == t || blamesKey
	}
	return err != nil && (strings.Contains(err.Error(), "can not unmarshal into nil") || strings.Contains(err.Error(), "is unsupported type") ||
		strings.Contains(err.Error(), "unsupported map key type"))
}

// writes reports whether the codec can write a t.
func (c *userCodec) writes(t reflect.Type) bool {
	v := reflect.New(t)
	fillSample(v.Elem(), sampleDepth)
	_, ok := c.tryEncode(v.Interface())
	return ok
}

// sampleDepth ends the sample of a recursive type.
const sampleDepth = 4

// fillSample makes v other than zero, and reports whether it could.
func fillSample(v reflect.Value, depth int) bool {
	switch t := v.Type(); {
	case depth == 0 || !v.CanSet():
	case t == timeType:
		v.Set(reflect.ValueOf(time.Date(2026, time.March, 4, 9, 30, 0, 0, time.UTC)))
	case t.Kind() == reflect.Bool:
		v.SetBool(true)
	case t.Kind() == reflect.String:
		v.SetString("1")
	case v.CanInt(), v.CanUint(), v.CanFloat(), t.Kind() == reflect.Interface && t.NumMethod() == 0:
		v.Set(reflect.ValueOf(1).Convert(t))
	case t.Kind() == reflect.Pointer:
		fillSample(allocated(v), depth-1)
	case t.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(t, 1, 1))
		fillSample(v.Index(0), depth-1)
	case t.Kind() == reflect.Map:
		key := reflect.New(t.Key()).Elem()
		fillSample(key, depth-1)
		v.Set(reflect.MakeMap(t))
		v.SetMapIndex(key, reflect.Zero(t.Elem()))
	case t.Kind() == reflect.Array && t.Len() > 0:
		fillSample(v.Index(0), depth-1)
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			fillSample(v.Field(i), depth-1)
		}
	}
	return !v.IsZero()
}

// isBasic reports whether t is a type such as int or string. Only the sample of such a type
// is sure to be written, and to be read as other than zero.
func isBasic(t reflect.Type) bool { return t.Name() == t.Kind().String() }
