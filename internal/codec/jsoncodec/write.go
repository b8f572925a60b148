package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/optional"
)

// value writes v. It stops at the first error, which goes up unwrapped.
func (w *writer) value(l *encodePlan, v reflect.Value) error {
	if buf, done, err := w.appendByAddress(w.Buffer(), l, v); done {
		return w.keep(buf, err)
	}
	return w.reflected(l, v)
}

// reflected is value by way of reflect alone, but for the parts of v.
func (w *writer) reflected(l *encodePlan, v reflect.Value) error {
	switch l.kind {
	case stringKind:
		w.string(v.String())
	case intKind:
		w.WriteInt64(v.Int())
	case uintKind:
		w.WriteUint64(v.Uint())
	case boolKind:
		w.WriteBool(v.Bool())
	case floatKind:
		return w.float(v.Float(), l.typ.Bits())
	case numberKind:
		return w.number(v.String())
	case bytesKind:
		w.SetBuffer(appendBytes(w.Buffer(), v.Bytes()))
	case timeKind:
		return w.keep(w.appendTime(w.Buffer(), timeOf(v)))
	case jsonMethodKind, textMethodKind:
		return w.marshaler(l, v)
	case optionalKind:
		if l.copied {
			v = reflect.ValueOf(v.Interface()) // which Open copies
		}
		if inner, state := optional.Open(v); *state == optional.Set {
			return w.value(l.elem, inner)
		}
		w.WriteNil()
	case structKind:
		return w.object(l, v)
	case arrayKind:
		return w.list(l, v)
	case interfaceKind:
		return w.untyped(v.Interface())
	default:
		return w.reference(l, v)
	}
	return nil
}

// reference writes a pointer, slice or map: the values that can close a cycle.
func (w *writer) reference(l *encodePlan, v reflect.Value) (err error) {
	length := 0
	switch {
	case l.kind != pointerKind && v.Len() > 0:
		length = v.Len()
	case l.kind == sliceKind:
		w.WriteEmptyArray()
		return nil
	case l.kind == mapKind:
		w.WriteEmptyObject()
		return nil
	case v.IsNil():
		w.WriteNil()
		return nil
	}
	if err = w.cycles.enter(l.typ, v.Pointer(), length); err != nil {
		return err
	}
	switch l.kind {
	case pointerKind:
		err = w.value(l.elem, v.Elem())
	case sliceKind:
		err = w.list(l, v)
	default:
		err = w.entries(l, v)
	}
	w.cycles.leave()
	return err
}

func (w *writer) object(l *encodePlan, v reflect.Value) error {
	start := w.Buffered()
	for i := range l.fields {
		if err := w.member(&l.fields[i], v); err != nil {
			return err
		}
	}
	w.SetBuffer(closeObject(w.Buffer(), start))
	return nil
}

// member writes a field of the struct v, unless it is left out.
func (w *writer) member(s *encodeField, v reflect.Value) error {
	field, ok := s.reach(v)
	if !ok || s.omits(field) {
		return nil
	}
	w.WriteRaw(s.prefix)
	switch {
	case s.Quoted:
		return w.quoted(s.plan, field)
	case s.indirect:
		return w.indirect(s.plan, field)
	default:
		return w.value(s.plan, field)
	}
}

// indirect writes a field behind an embedded pointer, which can close a cycle
// although the pointer itself is never written.
func (w *writer) indirect(l *encodePlan, field reflect.Value) error {
	if err := w.cycles.enter(l.typ, field.UnsafeAddr(), noLength); err != nil {
		return err
	}
	err := w.value(l, field)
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

func (w *writer) list(l *encodePlan, v reflect.Value) error {
	w.writeByte('[')
	for i := range v.Len() {
		if i > 0 {
			w.writeByte(',')
		}
		if err := w.value(l.elem, v.Index(i)); err != nil {
			return err
		}
	}
	w.writeByte(']')
	return nil
}

// untyped writes what an interface holds.
func (w *writer) untyped(x any) error {
	switch x := x.(type) {
	case nil:
		w.WriteNil()
	case string:
		w.string(x)
	case int:
		w.WriteInt(x)
	case bool:
		w.WriteBool(x)
	case float64:
		return w.float(x, 64)
	default:
		v := reflect.ValueOf(x)
		l := w.latest
		if l == nil || l.typ != v.Type() {
			var err error
			if l, err = w.converter.encodePlanOf(v.Type()); err != nil {
				return err
			}
			w.latest = l
		}
		if w.cycles.interfaces++; w.cycles.interfaces > maxNesting {
			return errTooDeep
		}
		err := w.value(l, v)
		w.cycles.interfaces--
		return err
	}
	return nil
}
