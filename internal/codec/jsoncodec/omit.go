package jsoncodec

import "reflect"

// omits reports whether omitempty or omitzero leaves the field out.
func (f *encodeField) omits(field reflect.Value) bool {
	return (f.OmitEmpty && isEmpty(field)) || (f.OmitZero && f.isZero(field))
}

type zeroer interface{ IsZero() bool }

var zeroerType = reflect.TypeFor[zeroer]()

// zeroTest returns the test of the option omitzero: the type's IsZero method
// if it has one, though never on a nil pointer.
func zeroTest(t reflect.Type, addressable bool) func(reflect.Value) bool {
	ask := func(v reflect.Value) bool {
		z, _ := reflect.TypeAssert[zeroer](v)
		return z.IsZero()
	}
	onPointer := reflect.PointerTo(t).Implements(zeroerType)
	switch {
	case t == timeType:
		return func(v reflect.Value) bool { return timeOf(v).IsZero() }
	case onPointer && addressable:
		return func(v reflect.Value) bool { return ask(v.Addr()) }
	case t.Implements(zeroerType):
		return func(v reflect.Value) bool { return isNilPointer(v) || ask(v) }
	case onPointer:
		return func(v reflect.Value) bool {
			clone := reflect.New(t)
			clone.Elem().Set(v)
			return ask(clone)
		}
	default:
		return reflect.Value.IsZero
	}
}

// isNilPointer reports whether v is a nil pointer, or an interface that holds
// one or nothing.
func isNilPointer(v reflect.Value) bool {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return !v.IsValid() || (v.Kind() == reflect.Pointer && v.IsNil())
}

// isEmpty is the test of the option omitempty.
func isEmpty(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.String, reflect.Slice, reflect.Map, reflect.Array:
		return v.Len() == 0
	case reflect.Struct, reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128:
		return false
	default:
		return v.IsZero()
	}
}
