//go:build !purego

package jsoncodec

import (
	"reflect"
	"time"
	"unsafe"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/optional"
)

// This file is the fast path that skips reflect: it writes a value from its address,
// in about half the time. Maps and interfaces go back to write.go.
//
// Invariant: a pointer that goes with an encodePlan points to a value of exactly
// that plan's type. It comes from reflect, and is moved only by the offsets
// and sizes that reflect gave for that type. The memory is only read, and no
// pointer to it is kept. A marshaler with a pointer receiver gets one, but only a
// plan of addressable values calls such a method.

// appendByAddress appends v and reports true, unless its address cannot be had or its
// plan needs reflect. w may be nil if the plan is selfContained.
func (w *writer) appendByAddress(buf []byte, plan *encodePlan, v reflect.Value) (_ []byte, done bool, err error) {
	var p unsafe.Pointer
	switch {
	case plan.access == reflect.Invalid, plan.access == anyAccess:
		return buf, false, nil
	case v.CanAddr():
		p = unsafe.Pointer(v.UnsafeAddr())
	case plan.access == reflect.Pointer:
		target := v.UnsafePointer()
		buf, err = w.appendPointer(buf, plan, target)
		return buf, true, err
	case plan.pointerShaped || !v.CanInterface():
		return buf, false, nil
	default:
		boxed := v.Interface() // not a copy, as v is not addressable
		p = (*[2]unsafe.Pointer)(unsafe.Pointer(&boxed))[1]
	}
	buf, err = w.appendAt(buf, plan, p)
	return buf, true, err
}

func (w *writer) appendAt(buf []byte, plan *encodePlan, p unsafe.Pointer) ([]byte, error) {
	switch plan.access {
	case reflect.Struct:
		return w.appendStruct(buf, plan, p)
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
		return jsonscalar.AppendUint(buf, bitsAt(p, plan.size)), nil
	case reflect.Float32:
		return w.appendFloat(buf, float64(*(*float32)(p)), 32)
	case reflect.Float64:
		return w.appendFloat(buf, *(*float64)(p), 64)
	case timeAccess:
		return w.appendTime(buf, *(*time.Time)(p))
	case bytesAccess:
		return appendBytes(buf, *(*[]byte)(p)), nil
	case jsonMethodAccess:
		return w.appendMarshaledJSON(buf, plan.typ, pointingTo(plan.jsonMethod, p))
	case textMethodAccess:
		return w.appendMarshaledText(buf, plan.typ, pointingTo(plan.textMethod, p))
	case uuidAccess:
		return jsonscalar.AppendUUID(buf, (*[16]byte)(p)), nil
	case anyAccess:
		return w.appendUntyped(buf, *(*any)(p))
	case optionalAccess:
		if *(*optional.State)(unsafe.Add(p, plan.stateOffset)) != optional.Set {
			return append(buf, "null"...), nil
		}
		return w.appendAt(buf, plan.elem, p) // the value is an Optional's first field
	case reflect.Pointer:
		return w.appendPointer(buf, plan, *(*unsafe.Pointer)(p))
	case reflect.Array:
		return w.appendElems(buf, plan.elem, p, plan.length)
	case reflect.Slice:
		list := *(*[]struct{})(p) // all slices have this header
		return w.appendSlice(buf, plan, unsafe.Pointer(unsafe.SliceData(list)), len(list))
	default:
		w.SetBuffer(buf)
		err := w.reflected(plan, reflect.NewAt(plan.typ, p).Elem())
		return w.Buffer(), err
	}
}

// pointingTo returns the interface i, with p in place of the pointer in it. That is the value
// itself if its type is a pointer, and else the value's address.
func pointingTo[I any](i I, p unsafe.Pointer) I {
	(*[2]unsafe.Pointer)(unsafe.Pointer(&i))[1] = p
	return i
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

func (w *writer) appendPointer(buf []byte, plan *encodePlan, target unsafe.Pointer) ([]byte, error) {
	switch {
	case target == nil:
		return append(buf, "null"...), nil
	case plan.selfContained:
		return w.appendAt(buf, plan.elem, target)
	}
	if err := w.cycles.enter(plan.typ, uintptr(target), 0); err != nil {
		return buf, err
	}
	buf, err := w.appendAt(buf, plan.elem, target)
	w.cycles.leave()
	return buf, err
}

func (w *writer) appendSlice(buf []byte, plan *encodePlan, first unsafe.Pointer, length int) ([]byte, error) {
	if plan.selfContained || length == 0 {
		return w.appendElems(buf, plan.elem, first, length)
	}
	if err := w.cycles.enter(plan.typ, uintptr(first), length); err != nil {
		return buf, err
	}
	buf, err := w.appendElems(buf, plan.elem, first, length)
	w.cycles.leave()
	return buf, err
}

func (w *writer) appendElems(buf []byte, elem *encodePlan, first unsafe.Pointer, length int) (_ []byte, err error) {
	if length == 0 {
		return append(buf, "[]"...), nil
	}
	separator := byte('[')
	for i := range uintptr(length) { //nolint:gosec // a length is not negative
		buf = append(buf, separator)
		separator = ','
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

func (w *writer) appendStruct(buf []byte, plan *encodePlan, base unsafe.Pointer) (_ []byte, err error) {
	start := len(buf)
	for i := range plan.fields {
		f := &plan.fields[i]
		p := unsafe.Add(base, f.offset)
		if f.optional && f.omittedAt(p) {
			continue
		}
		if n := len(buf); f.headLength > 0 && n+len(f.head) <= cap(buf) {
			*(*[len(f.head)]byte)(buf[n : n+len(f.head)]) = f.head // a copy of a fixed size needs no call
			buf = buf[:n+f.headLength]
		} else if f.byOffset {
			buf = append(buf, f.prefix...)
		} else {
			w.SetBuffer(buf)
			err = w.member(f, reflect.NewAt(plan.typ, base).Elem())
			buf = w.Buffer()
			if err != nil {
				return buf, err
			}
			continue
		}
		switch access := f.plan.access; { // the commonest first, and without a call
		case access == reflect.String:
			buf = jsonscalar.AppendString(buf, *(*string)(p))
		case access == reflect.Int64 && *(*int64)(p) >= 0:
			buf = jsonscalar.AppendUint(buf, *(*uint64)(p))
		case access == reflect.Bool:
			buf = appendBool(buf, *(*bool)(p))
		default:
			buf, err = w.appendAt(buf, f.plan, p)
			if err != nil {
				return buf, err
			}
		}
	}
	return closeObject(buf, start), nil
}

// omittedAt reports whether omitempty or omitzero leaves out the field at p.
func (f *encodeField) omittedAt(p unsafe.Pointer) bool {
	if plan := f.plan; !f.ownZero {
		switch plan.access {
		case reflect.String:
			return *(*string)(p) == ""
		case reflect.Bool, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64,
			reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
			return bitsAt(p, plan.size) == 0
		case reflect.Float64:
			return *(*float64)(p) == 0
		case anyAccess:
			return *(*any)(p) == nil
		case reflect.Pointer:
			return *(*unsafe.Pointer)(p) == nil
		case reflect.Slice, bytesAccess:
			list := *(*[]struct{})(p)
			return list == nil || (f.OmitEmpty && len(list) == 0)
		case timeAccess:
			return f.OmitZero && (*time.Time)(p).IsZero()
		case optionalAccess:
			return f.OmitZero && *(*optional.State)(unsafe.Add(p, plan.stateOffset)) == optional.Absent
		}
	}
	return f.omits(reflect.NewAt(f.Type, p).Elem())
}
