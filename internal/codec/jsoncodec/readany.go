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
		return r.boxes.string(r.readString())
	case 't', 'f':
		return r.readBool()
	case 'n':
		r.skip()
		return nil
	case '[':
		return r.untypedList()
	case '{':
		return readEntries(r, nil, (*reader).untyped)
	default:
		return r.untypedNumber()
	}
}

// untypedList reads a list for an any. It reads the first items before it makes the list,
// so a short one is allocated once.
func (r *reader) untypedList() []any {
	var few [fewEntries]any
	more := r.nextElem()
	capacity := r.capacity(2 * len(few))
	n := 0
	for ; more && n < len(few); n++ {
		few[n] = r.untypedItem(n)
		more = r.nextElem()
	}
	if !more {
		capacity = n
	}
	list := append(make([]any, 0, capacity), few[:n]...)
	for ; more; more = r.nextElem() {
		list = append(list, r.untypedItem(len(list)))
	}
	return list
}

func (r *reader) untypedItem(i int) any {
	mark := len(r.errors)
	item := r.untyped()
	r.underIndex(mark, i)
	return item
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
	return r.boxes.float(f)
}
