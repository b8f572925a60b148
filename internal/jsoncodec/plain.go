//go:build !purego

package jsoncodec

import (
	"reflect"
	"unsafe"
)

// Most fields are strings, integers and bools. Reading them by their offsets
// saves up to a third of the time that writing a struct takes with reflect.
//
// Invariant: a plain slot is a field that lies within the struct itself,
// with the offset and the kind that reflect gave for it. The memory is only
// read, and no pointer to it is kept.

// memory is where a struct lies, or nil if that is not known.
type memory struct{ base unsafe.Pointer }

// memoryOf must be given a struct that has a plain field. Such a struct is not
// shaped like a pointer, so an interface holds its address.
//
//nolint:gosec // see the invariant
func memoryOf(v reflect.Value) memory {
	if v.CanAddr() {
		return memory{unsafe.Pointer(v.UnsafeAddr())}
	}
	if !v.CanInterface() {
		return memory{}
	}
	boxed := v.Interface() // not a copy, as v is not addressable
	return memory{(*[2]unsafe.Pointer)(unsafe.Pointer(&boxed))[1]}
}

// writePlain writes the plain slots that slots starts with, and counts them.
//
//nolint:gosec // see the invariant
func (m memory) writePlain(w *writer, slots []slot) int {
	if m.base == nil {
		return 0
	}
	for i := range slots {
		s := &slots[i]
		switch field := unsafe.Add(m.base, s.offset); s.plain {
		case reflect.String:
			if text := *(*string)(field); text != "" || !s.OmitEmpty {
				w.WriteRaw(s.prefix)
				w.string(text)
			}
		case reflect.Int64:
			if n := *(*int64)(field); n != 0 || !s.OmitEmpty {
				w.WriteRaw(s.prefix)
				w.WriteInt64(n)
			}
		case reflect.Int:
			if n := *(*int)(field); n != 0 || !s.OmitEmpty {
				w.WriteRaw(s.prefix)
				w.WriteInt(n)
			}
		case reflect.Bool:
			if b := *(*bool)(field); b || !s.OmitEmpty {
				w.WriteRaw(s.prefix)
				w.WriteBool(b)
			}
		default:
			return i
		}
	}
	return len(slots)
}
