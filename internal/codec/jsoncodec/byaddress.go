//go:build !purego

package jsoncodec

import (
	"reflect"
	"time"
	"unsafe"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/optional"
)

// This file writes a value from its address, which takes about half the time
// that reflect does. Maps, interfaces and marshalers are handed back to write.go.
//
// Invariant: a pointer that goes with a layout points to a value of exactly
// that layout's type. It comes from reflect, and is moved only by the offsets
// and sizes that reflect gave for that type. The memory is only read, and no
// pointer to it is kept.

// appendByAddress appends v, of the layout l, unless its address is unknown or of
// no use. w may be nil if l is closed.
func (w *writer) appendByAddress(buf []byte, l *encodePlan, v reflect.Value) (_ []byte, done bool, err error) {
	var p unsafe.Pointer
	switch {
	case l.access == reflect.Invalid:
		return buf, false, nil
	case v.CanAddr():
		p = unsafe.Pointer(v.UnsafeAddr())
	case l.access == reflect.Pointer:
		target := v.UnsafePointer()
		buf, err = w.appendPointer(buf, l, target)
		return buf, true, err
	case l.pointerShaped || !v.CanInterface():
		return buf, false, nil
	default:
		boxed := v.Interface() // not a copy, as v is not addressable
		p = (*[2]unsafe.Pointer)(unsafe.Pointer(&boxed))[1]
	}
	buf, err = w.appendAt(buf, l, p)
	return buf, true, err
}

func (w *writer) appendAt(buf []byte, l *encodePlan, p unsafe.Pointer) ([]byte, error) {
	switch l.access {
	case reflect.Struct:
		return w.appendStruct(buf, l, p)
	case reflect.String:
		return jsonscalar.AppendString(buf, *(*string)(p)), nil
	case reflect.Bool:
		return appendBool(buf, *(*bool)(p)), nil
	case reflect.Int8:
		return jsonscalar.AppendInt(buf, int64(*(*int8)(p))), nil
	case reflect.Int16:
		return jsonscalar.AppendInt(buf, int64(*(*int16)(p))), nil
	case reflect.Int32:
		return jsonscalar.AppendInt(buf, int64(*(*int32)(p))), nil
	case reflect.Int64:
		return jsonscalar.AppendInt(buf, *(*int64)(p)), nil
	case reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return jsonscalar.AppendUint(buf, bitsAt(p, l.size)), nil
	case reflect.Float32:
		return w.appendFloat(buf, float64(*(*float32)(p)), 32)
	case reflect.Float64:
		return w.appendFloat(buf, *(*float64)(p), 64)
	case timeAccess:
		return w.appendTime(buf, *(*time.Time)(p))
	case bytesAccess:
		return appendBytes(buf, *(*[]byte)(p)), nil
	case optionalAccess:
		if *(*optional.State)(unsafe.Add(p, l.stateOffset)) != optional.Set {
			return append(buf, "null"...), nil
		}
		return w.appendAt(buf, l.elem, p) // the value comes first
	case reflect.Pointer:
		return w.appendPointer(buf, l, *(*unsafe.Pointer)(p))
	case reflect.Array:
		return w.appendElems(buf, l.elem, p, l.length)
	case reflect.Slice:
		list := *(*[]struct{})(p) // all slices have this header
		return w.appendSlice(buf, l, unsafe.Pointer(unsafe.SliceData(list)), len(list))
	default:
		w.SetBuffer(buf)
		err := w.reflected(l, reflect.NewAt(l.typ, p).Elem())
		return w.Buffer(), err
	}
}

// bitsAt returns the integer of size bytes at p, as if it were unsigned.
func bitsAt(p unsafe.Pointer, size uintptr) uint64 {
	switch size {
	case 1:
		return uint64(*(*uint8)(p))
	case 2:
		return uint64(*(*uint16)(p))
	case 4:
		return uint64(*(*uint32)(p))
	default:
		return *(*uint64)(p)
	}
}

func (w *writer) appendPointer(buf []byte, l *encodePlan, target unsafe.Pointer) ([]byte, error) {
	switch {
	case target == nil:
		return append(buf, "null"...), nil
	case l.selfContained:
		return w.appendAt(buf, l.elem, target)
	}
	if err := w.cycles.enter(l.typ, uintptr(target), 0); err != nil {
		return buf, err
	}
	buf, err := w.appendAt(buf, l.elem, target)
	w.cycles.leave()
	return buf, err
}

func (w *writer) appendSlice(buf []byte, l *encodePlan, first unsafe.Pointer, length int) ([]byte, error) {
	if l.selfContained || length == 0 {
		return w.appendElems(buf, l.elem, first, length)
	}
	if err := w.cycles.enter(l.typ, uintptr(first), length); err != nil {
		return buf, err
	}
	buf, err := w.appendElems(buf, l.elem, first, length)
	w.cycles.leave()
	return buf, err
}

func (w *writer) appendElems(buf []byte, elem *encodePlan, first unsafe.Pointer, length int) (_ []byte, err error) {
	if length == 0 {
		return append(buf, "[]"...), nil
	}
	separator := byte('[')
	for i := range uintptr(length) { //nolint:gosec // a length is not negative
		buf, separator = append(buf, separator), ','
		switch p := unsafe.Add(first, i*elem.size); elem.access {
		case reflect.String:
			buf = jsonscalar.AppendString(buf, *(*string)(p))
		case reflect.Struct:
			buf, err = w.appendStruct(buf, elem, p)
		default:
			buf, err = w.appendAt(buf, elem, p)
		}
		if err != nil {
			return buf, err
		}
	}
	return append(buf, ']'), nil
}

func (w *writer) appendStruct(buf []byte, l *encodePlan, base unsafe.Pointer) (_ []byte, err error) {
	start := len(buf)
	for i := range l.fields {
		s := &l.fields[i]
		p := unsafe.Add(base, s.offset)
		if s.optional && s.omittedAt(p) {
			continue
		}
		if n := len(buf); s.headLength > 0 && n+len(s.head) <= cap(buf) {
			*(*[len(s.head)]byte)(buf[n : n+len(s.head)]) = s.head // a copy of a fixed size needs no call
			buf = buf[:n+s.headLength]
		} else if s.byOffset {
			buf = append(buf, s.prefix...)
		} else {
			w.SetBuffer(buf)
			err = w.member(s, reflect.NewAt(l.typ, base).Elem())
			if buf = w.Buffer(); err != nil {
				return buf, err
			}
			continue
		}
		switch access := s.plan.access; { // the commonest first, and without a call
		case access == reflect.String:
			buf = jsonscalar.AppendString(buf, *(*string)(p))
		case access == reflect.Int64 && *(*int64)(p) >= 0:
			buf = jsonscalar.AppendUint(buf, *(*uint64)(p))
		case access == reflect.Bool:
			buf = appendBool(buf, *(*bool)(p))
		default:
			if buf, err = w.appendAt(buf, s.plan, p); err != nil {
				return buf, err
			}
		}
	}
	return closeObject(buf, start), nil
}

// omittedAt reports whether omitempty or omitzero leaves out the field at p.
func (s *encodeField) omittedAt(p unsafe.Pointer) bool {
	if l := s.plan; !s.ownZero {
		switch l.access {
		case reflect.String:
			return *(*string)(p) == ""
		case reflect.Bool, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
			return bitsAt(p, l.size) == 0
		case reflect.Float64:
			return *(*float64)(p) == 0
		case reflect.Pointer:
			return *(*unsafe.Pointer)(p) == nil
		case reflect.Slice, bytesAccess:
			list := *(*[]struct{})(p)
			return list == nil || s.OmitEmpty && len(list) == 0
		case timeAccess:
			return s.OmitZero && (*time.Time)(p).IsZero()
		case optionalAccess:
			return s.OmitZero && *(*optional.State)(unsafe.Add(p, l.stateOffset)) == optional.Absent
		}
	}
	return s.omits(reflect.NewAt(s.Type, p).Elem())
}

func appendBool(buf []byte, b bool) []byte {
	if b {
		return append(buf, "true"...)
	}
	return append(buf, "false"...)
}
