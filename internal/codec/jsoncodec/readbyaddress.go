//go:build !purego

package jsoncodec

import (
	"reflect"
	"unsafe"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/optional"
)

// This file has all that reading does by address. byaddress.go has the same for writing.

// fillSlot is the fast path that skips reflect for the commonest fields. It fills m in the
// struct v from the next value, or reports false and leaves the value unread.
//
// Invariant: v is addressable and has the type that m's slot was made for, so the slot's
// offsets, which reflect gave, lead to memory of the kind that its access names.
func (r *reader) fillSlot(m *member, v reflect.Value) bool {
	s, first := &m.slot, r.peek()
	base := unsafe.Pointer(v.UnsafeAddr())
	p, state := unsafe.Add(base, s.offset), optional.Set
	switch {
	case s.access == reflect.String && first == '"':
		*(*string)(p) = r.readString()
	case s.access == reflect.Bool && (first == 't' || first == 'f'):
		*(*bool)(p) = r.readBool()
	case first == 'n' && s.stateOffset > 0 && *(*optional.State)(unsafe.Add(base, s.stateOffset)) == optional.Absent:
		r.pos += len("null")
		state = optional.Null
	case !startsNumber(first) || !r.fillNumber(s.access, p):
		return false
	}
	if s.stateOffset > 0 {
		*(*optional.State)(unsafe.Add(base, s.stateOffset)) = state
	}
	return true
}

// fillNumber reads a number into p, if it is short and p can hold it.
func (r *reader) fillNumber(access reflect.Kind, p unsafe.Pointer) bool {
	if access == reflect.Float64 {
		f, length := jsonscalar.ShortFloat(r.text[r.pos:])
		if length > 0 {
			*(*float64)(p) = f
			r.pos += length
		}
		return length > 0
	}
	n, length := jsonscalar.ShortInt(r.text[r.pos:])
	switch short := int32(n); { //nolint:gosec // it is compared with n
	case length > 0 && access == reflect.Int64:
		*(*int64)(p) = n
	case length > 0 && access == reflect.Int32 && int64(short) == n:
		*(*int32)(p) = short
	default:
		return false
	}
	r.pos += length
	return true
}

// boxes puts the strings and numbers of one body into interfaces. Go would allocate for
// each; here neighbours share an allocation, as the texts of strings do.
//
// Invariant: an interface points to an element of exactly its own type, which is written
// once, before the interface is made.
type boxes struct {
	strings []string
	floats  []float64
}

// boxesAtOnce is how many values share an allocation.
const boxesAtOnce = 16

func (b *boxes) string(s string) any {
	if len(s) > windowSize/4 { // a neighbour that is kept would keep it too
		return s
	}
	return pointingTo[any]("", nextBox(&b.strings, s))
}

func (b *boxes) float(f float64) any { return pointingTo[any](0.0, nextBox(&b.floats, f)) }

// nextBox appends value to the current boxes, or to new ones if they are full, and returns its address.
func nextBox[T any](current *[]T, value T) unsafe.Pointer {
	if len(*current) == cap(*current) {
		*current = make([]T, 0, boxesAtOnce)
	}
	*current = append(*current, value)
	return unsafe.Pointer(&(*current)[len(*current)-1])
}
