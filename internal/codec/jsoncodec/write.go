package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/optional"
)

// value writes v. It stops at the first error, which goes up unwrapped.
func (w *writer) value(plan *encodePlan, v reflect.Value) error {
	if w.withCodec {
		return w.divided(plan, v)
	}
	if buf, done, err := w.appendByAddress(w.Buffer(), plan, v); done {
		return w.keep(buf, err)
	}
	return w.reflected(plan, v)
}

// reflected is the general path of value. It writes v by reflect, though the values
// inside v may take the fast path again.
func (w *writer) reflected(plan *encodePlan, v reflect.Value) error {
	switch plan.kind {
	case stringKind:
		w.string(v.String())
	case intKind:
		w.WriteInt64(v.Int())
	case uintKind:
		w.WriteUint64(v.Uint())
	case boolKind:
		w.WriteBool(v.Bool())
	case floatKind:
		return w.float(v.Float(), plan.typ.Bits())
	case numberKind:
		return w.number(v.String())
	case bytesKind:
		w.SetBuffer(appendBytes(w.Buffer(), v.Bytes()))
	case timeKind:
		return w.keep(w.appendTime(w.Buffer(), timeOf(v)))
	case jsonMethodKind, textMethodKind:
		return w.marshaler(plan, v)
	case optionalKind:
		if plan.copied {
			v = reflect.ValueOf(v.Interface()) // which Open copies
		}
		if inner, state := optional.Open(v); *state == optional.Set {
			return w.value(plan.elem, inner)
		}
		w.WriteNil()
	case codecKind: // only a dry run comes here
		w.WriteNil()
	case unionKind:
		return w.union(plan, v.Elem())
	case wireKind:
		return w.wire(plan, v, (*writer).value)
	case layoutKind:
		w.layoutTime(plan.layout, timeOf(v))
	case nullableKind:
		return w.nullable(plan, v)
	case structKind:
		return w.object(plan, v)
	case arrayKind:
		return w.list(plan, v)
	case interfaceKind:
		if isNilPointer(v) && plan.typ.Implements(marshalerType) {
			return w.marshaler(plan, v)
		}
		return w.untyped(v.Interface())
	default:
		return w.reference(plan, v)
	}
	return nil
}

// reference writes a pointer, slice or map: the values that can close a cycle.
func (w *writer) reference(plan *encodePlan, v reflect.Value) (err error) {
	length := 0
	switch {
	case plan.kind != pointerKind && v.Len() > 0:
		length = v.Len()
	case plan.kind == sliceKind:
		w.WriteEmptyArray()
		return nil
	case plan.kind == mapKind:
		w.WriteEmptyObject()
		return nil
	case v.IsNil():
		w.WriteNil()
		return nil
	}
	err = w.cycles.enter(plan.typ, v.Pointer(), length)
	if err != nil {
		return err
	}
	switch plan.kind {
	case pointerKind:
		err = w.value(plan.elem, v.Elem())
	case sliceKind:
		err = w.list(plan, v)
	default:
		err = w.entries(plan, v)
	}
	w.cycles.leave()
	return err
}

func (w *writer) object(plan *encodePlan, v reflect.Value) error {
	start := w.Buffered()
	for i := range plan.fields {
		if err := w.member(&plan.fields[i], v); err != nil {
			return err
		}
	}
	w.SetBuffer(closeObject(w.Buffer(), start))
	return nil
}

// member writes a field of the struct v, unless it is left out.
func (w *writer) member(f *encodeField, v reflect.Value) error {
	field, ok := f.reach(v)
	if !ok || f.omits(field) {
		return nil
	}
	w.WriteRaw(f.prefix)
	switch {
	case f.Quoted:
		return w.quoted(f.plan, field)
	case f.indirect:
		return w.indirect(f.plan, field)
	default:
		return w.value(f.plan, field)
	}
}

// indirect writes a field behind an embedded pointer, which can close a cycle
// although the pointer itself is never written.
func (w *writer) indirect(plan *encodePlan, field reflect.Value) error {
	if err := w.cycles.enter(plan.typ, field.UnsafeAddr(), noLength); err != nil {
		return err
	}
	err := w.value(plan, field)
	w.cycles.leave()
	return err
}

// closeObject ends an object whose members were written from start on, each
// with a comma before it. The first comma becomes the opening brace.
func closeObject(buf []byte, start int) []byte {
	if len(buf) == start {
		return append(buf, "{}"...)
	}
	buf[start] = '{'
	return append(buf, '}')
}

func (w *writer) list(plan *encodePlan, v reflect.Value) error {
	w.writeByte('[')
	for i := range v.Len() {
		if i > 0 {
			w.writeByte(',')
		}
		if err := w.value(plan.elem, v.Index(i)); err != nil {
			return err
		}
	}
	w.writeByte(']')
	return nil
}
