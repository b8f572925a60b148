package jsoncodec

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/optional"
)

// memoryInfo is what direct.go must know of a type's memory.
type memoryInfo struct {
	// access is the kind that the memory is read as, or Invalid if reflect must
	// read it. An integer has the kind that names its size.
	access      reflect.Kind
	size        uintptr
	length      int     // of an array
	stateOffset uintptr // of an Optional
	// pointerShaped says that an interface may hold the value in place of its address.
	pointerShaped bool
	// selfContained says that nothing inside goes to reflect or can hold itself, so a
	// value is written without a writer.
	selfContained bool
}

// The ways to read memory that reflect has no kind for.
const (
	timeAccess = reflect.UnsafePointer + 1 + iota
	bytesAccess
	optionalAccess
)

// position is what direct.go must know of a struct's field.
type position struct {
	// byOffset says that the field lies at offset, and is written as its layout says.
	byOffset bool
	// optional says that such a field has omitempty or omitzero, and ownZero
	// that the latter asks a method of the user's.
	optional, ownZero bool
	offset            uintptr
	// head starts with the prefix of such a field. headLength is 0 if that does not fit.
	headLength int
	head       [16]byte
}

var (
	intAccess  = map[uintptr]reflect.Kind{1: reflect.Int8, 2: reflect.Int16, 4: reflect.Int32, 8: reflect.Int64}
	uintAccess = map[uintptr]reflect.Kind{1: reflect.Uint8, 2: reflect.Uint16, 4: reflect.Uint32, 8: reflect.Uint64}
)

func memoryInfoOf(l *encodePlan) memoryInfo {
	t := l.typ
	f := memoryInfo{size: t.Size(), pointerShaped: pointerShaped(t)}
	switch l.kind {
	case boolKind, stringKind, floatKind, pointerKind, sliceKind, structKind:
		f.access = t.Kind()
	case intKind:
		f.access = intAccess[f.size]
	case uintKind:
		f.access = uintAccess[f.size]
	case arrayKind:
		f.access, f.length = reflect.Array, t.Len()
	case timeKind:
		f.access = timeAccess
	case bytesKind:
		f.access = bytesAccess
	case optionalKind:
		if !l.copied {
			f.access, f.stateOffset = optionalAccess, optional.StateOffset(t)
		}
	}
	return f
}

// pointerShaped errs on the side of true.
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
func positionOf(t reflect.Type, s *encodeField) position {
	if s.indirect || s.Quoted {
		return position{}
	}
	p := position{byOffset: true, optional: s.OmitEmpty || s.OmitZero}
	if k := s.plan.kind; s.OmitZero && k != timeKind && k != optionalKind {
		p.ownZero = s.Type.Implements(zeroerType) || reflect.PointerTo(s.Type).Implements(zeroerType)
	}
	for _, i := range s.Index {
		p.offset += t.Field(i).Offset
		t = t.Field(i).Type
	}
	if len(s.prefix) <= len(p.head) {
		p.headLength = copy(p.head[:], s.prefix)
	}
	return p
}

// isSelfContained is asked once l's parts are built. A part that l is inside of is
// still being built, and so is not closed.
func isSelfContained(l *encodePlan) bool {
	return l.access != reflect.Invalid && (l.elem == nil || l.elem.selfContained) &&
		!slices.ContainsFunc(l.fields, func(s encodeField) bool { return !s.byOffset || !s.plan.selfContained })
}
