package jsoncodec

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strconv"
)

// untyped reads a value for an any.
func (r *reader) untyped() any {
	switch r.peek() {
	case '"':
		return r.readString()
	case 't', 'f':
		return r.readBool()
	case 'n':
		r.skip()
		return nil
	case '[':
		list := []any{}
		for r.nextElem() {
			if len(list) == 0 {
				list = make([]any, 0, r.capacity(1))
			}
			mark := len(r.errors)
			list = append(list, r.untyped())
			r.underIndex(mark, len(list)-1)
		}
		return list
	case '{':
		object := map[string]any{}
		readEntries(r, object, r.untyped)
		return object
	default:
		return r.untypedNumber()
	}
}

// untypedNumber returns a float64, or a json.Number for an integer that a
// float64 would round.
func (r *reader) untypedNumber() any {
	start := r.pos
	f, ok := r.readFloat()
	if text := r.text[start:r.pos]; len(text) > exactDigits && !bytes.ContainsAny(text, ".eE") {
		if !ok || !bytes.Equal(strconv.AppendFloat(make([]byte, 0, 32), f, 'f', 0, 64), text) {
			return json.Number(text)
		}
	}
	if !ok {
		r.mismatch(&decodePlan{kind: floatKind, typ: reflect.TypeFor[float64]()})
		return nil
	}
	return f
}
