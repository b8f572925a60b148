package jsoncodec

import (
	"encoding"
	"encoding/json"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/optional"
)

// memoryInfo is what byaddress.go must know of a type's memory.
type memoryInfo struct {
	// access is the kind that the memory is read as, or Invalid if reflect must
	// read it. An integer has the kind that names its size.
	access      reflect.Kind
	size        uintptr
	length      int     // of an array
	stateOffset uintptr // of an Optional
	// pointerShaped says that an interface may hold the value in place of its address.
	pointerShaped bool
	// jsonMethod or textMethod is a nil pointer to a type that writes itself. It lends
	// its table of methods to the address of a value.
	jsonMethod json.Marshaler
	textMethod encoding.TextMarshaler
	// selfContained says that no part of the value needs reflect or can form a cycle, so
	// it can be written without a writer from the pool.
	selfContained bool
}

// The ways to read memory that reflect has no kind for.
const (
	timeAccess = reflect.UnsafePointer + 1 + iota
	bytesAccess
	optionalAccess
	jsonMethodAccess
	textMethodAccess
	uuidAccess
	anyAccess
)

// position is what byaddress.go must know of a struct's field.
type position struct {
	// byOffset says that the field lies at offset in the struct and needs only its own
	// plan: it has no string option, and no embedded pointer leads to it.
	byOffset bool
	// optional says that such a field has omitempty or omitzero. ownZero says that
	// omitzero must call the type's IsZero method.
	optional, ownZero bool
	offset            uintptr
	// head holds the field's prefix in an array, which is faster to copy, and headLength
	// its length. That is 0 if the prefix does not fit.
	headLength int
	head       [24]byte
}

var (
	intAccess  = map[uintptr]reflect.Kind{1: reflect.Int8, 2: reflect.Int16, 4: reflect.Int32, 8: reflect.Int64}
	uintAccess = map[uintptr]reflect.Kind{1: reflect.Uint8, 2: reflect.Uint16, 4: reflect.Uint32, 8: reflect.Uint64}
)

func memoryInfoOf(plan *encodePlan) memoryInfo {
	t := plan.typ
	f := memoryInfo{size: t.Size(), pointerShaped: pointerShaped(t)}
	switch plan.kind {
	case boolKind, stringKind, floatKind, pointerKind, sliceKind, structKind:
		f.access = t.Kind()
	case intKind:
		f.access = intAccess[f.size]
	case uintKind:
		f.access = uintAccess[f.size]
	case arrayKind:
		f.access = reflect.Array
		f.length = t.Len()
	case timeKind:
		f.access = timeAccess
	case bytesKind:
		f.access = bytesAccess
	case optionalKind:
		if !plan.copied {
			f.access = optionalAccess
			f.stateOffset = optional.StateOffset(t)
		}
	case jsonMethodKind:
		if m, ok := reflect.TypeAssert[json.Marshaler](reflect.Zero(reflect.PointerTo(t))); ok {
			f.access = jsonMethodAccess
			f.jsonMethod = m
		}
	case textMethodKind:
		if isPlainUUID(t) {
			f.access = uuidAccess
		} else if m, ok := reflect.TypeAssert[encoding.TextMarshaler](reflect.Zero(reflect.PointerTo(t))); ok && !plan.listed {
			f.access = textMethodAccess
			f.textMethod = m
		}
	case interfaceKind:
		if t.NumMethod() == 0 {
			f.access = anyAccess
		}
	}
	return f
}

// pointerShaped reports whether an interface may hold a t itself, in place of its
// address. If in doubt, it says true.
func pointerShaped(t reflect.Type) bool {
	if t.Size() != reflect.TypeFor[*byte]().Size() {
		return false
	}
	switch t.Kind() {
	case reflect.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool { return pointerShaped(f.Type) })
	case reflect.Array:
		return pointerShaped(t.Elem())
	default:
		return t.Kind() > reflect.Complex128
	}
}

// positionOf returns the position of s in the struct t.
func positionOf(t reflect.Type, f *encodeField) position {
	if f.indirect || f.Quoted {
		return position{}
	}
	p := position{byOffset: true, optional: f.OmitEmpty || f.OmitZero}
	if k := f.plan.kind; f.OmitZero && k != timeKind && k != optionalKind {
		p.ownZero = f.Type.Implements(zeroerType) || reflect.PointerTo(f.Type).Implements(zeroerType)
	}
	p.offset = offsetOf(t, f.Index)
	if len(f.prefix) <= len(p.head) {
		p.headLength = copy(p.head[:], f.prefix)
	}
	return p
}

// offsetOf returns where a field lies in the struct t. No pointer may lead to it.
func offsetOf(t reflect.Type, index []int) (offset uintptr) {
	for _, i := range index {
		offset += t.Field(i).Offset
		t = t.Field(i).Type
	}
	return offset
}

// slot is what fillSlot must know of a field that holds a string, a bool, an integer
// of 32 or 64 bits or a float64, alone or in an Optional.
type slot struct {
	access reflect.Kind // Invalid for any other field
	offset uintptr
	// stateOffset is that of an Optional's state in the struct, and else 0.
	stateOffset uintptr
}

// slotOf returns the slot of m in the struct t.
func slotOf(t reflect.Type, m *member) slot {
	if m.Quoted || len(embeddedPointers(t, m.Field)) > 0 {
		return slot{}
	}
	s, plan := slot{offset: offsetOf(t, m.Index)}, m.plan
	if plan.kind == optionalKind && plan.elem != nil {
		s.stateOffset = s.offset + optional.StateOffset(plan.typ)
		plan = plan.elem
	}
	switch {
	case plan.kind == stringKind, plan.kind == boolKind, plan.kind == floatKind && plan.typ.Size() == 8:
		s.access = plan.typ.Kind()
	case plan.kind == intKind && plan.typ.Size() >= 4:
		s.access = intAccess[plan.typ.Size()]
	}
	return s
}

// isSelfContained is called once the plans inside an encodePlan are built. In a
// recursive type one of them is still being built, so its selfContained is false, and
// rightly so is the result.
func isSelfContained(plan *encodePlan) bool {
	return plan.access != reflect.Invalid && plan.access != anyAccess && (plan.elem == nil || plan.elem.selfContained) &&
		!slices.ContainsFunc(plan.fields, func(f encodeField) bool { return !f.byOffset || !f.plan.selfContained })
}
