package apischema

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/web"
)

// prober learns the form of an enum, a nullable or a decimal by passing a sample
// through the application's own codec. A marshaler need not expect that sample, so
// a panic counts as a refusal.
type prober struct {
	json  *jsoncodec.Converter
	types *declared.Types
}

// write returns the JSON value that a response has for v.
func (p *prober) write(v reflect.Value) (value any, ok bool) {
	defer func() { _ = recover() }()
	pointer := reflect.New(v.Type()) // has the methods of both receivers
	pointer.Elem().Set(v)
	writer, err := p.json.Writer(pointer.Type())
	var text bytes.Buffer
	if err != nil || writer(&text, pointer.Interface()) != nil {
		return nil, false
	}
	err = Decode(text.Bytes(), &value)
	return value, err == nil
}

// read returns the t that a body makes of a JSON value, or the invalid Value.
func (p *prober) read(value any, t reflect.Type) reflect.Value {
	defer func() { _ = recover() }()
	text, _ := json.Marshal(value)
	pointer := reflect.New(t)
	reader, err := p.json.Reader(t, web.ReadOptions{})
	if err != nil || reader(text, pointer.Interface()) != nil {
		return reflect.Value{}
	}
	return pointer.Elem()
}

// readsAs reports whether a body makes want of a JSON value.
func (p *prober) readsAs(value any, want reflect.Value) bool {
	got := p.read(value, want.Type())
	return got.IsValid() && got.Comparable() && got.Equal(want)
}

// parsesAs reports whether a conversion makes want of text.
func parsesAs(conversion *scalar.Type, text string, want reflect.Value) bool {
	defer func() { _ = recover() }()
	got := reflect.New(want.Type()).Elem()
	return conversion.Parse(nil, text, got) == nil && got.Equal(want)
}

// typeName returns the type of a JSON value, as a schema names it.
func typeName(value any) string {
	switch value := value.(type) {
	case string:
		return "string"
	case bool:
		return "boolean"
	case json.Number:
		if strings.ContainsAny(string(value), ".eE") {
			return "number"
		}
		return "integer"
	case []any:
		return "array"
	case Object:
		return "object"
	default:
		return "null"
	}
}
