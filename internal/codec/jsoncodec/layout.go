package jsoncodec

import (
	"encoding/json"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/optional"
)

// layout is the plan for writing one type. It does not change once built.
//
// A type has two layouts, since encoding/json calls a method with a pointer
// receiver only on a value that is addressable. That also keeps such methods
// away from the memory behind an interface, which may be shared or read-only.
type layout struct {
	footprint
	kind kind
	typ  reflect.Type
	// byAddress says that the marshaler is the pointer to the value.
	byAddress bool
	// copied says that an Optional is copied first, as a method may get a pointer into it.
	copied    bool
	elem      *layout      // of a pointer, Optional, slice, array or map
	keyKind   kind         // of a map
	elemsType reflect.Type // of a map: a slice of its elements
	slots     []slot       // of a struct
	// listed says that the table of scalars formats the type, or the keys of a map.
	listed bool
}

// slot is a field of a struct that is written.
type slot struct {
	position
	layout *layout
	Field
	prefix string // ,"name":
	// indirect says that an embedded pointer leads to the field.
	indirect bool
	isZero   func(reflect.Value) bool // for the option omitzero
}

type layoutKey struct {
	typ         reflect.Type
	addressable bool
}

// layouter builds the layouts of a type and of all that it holds.
type layouter struct {
	mistakes
	layouts map[layoutKey]*layout
}

// layoutOf returns the layout of a t that came in an interface.
func (c *Converter) layoutOf(t reflect.Type) (*layout, error) {
	if l, ok := c.layouts.Load(t); ok {
		return l.(*layout), nil
	}
	b := layouter{mistakes: mistakes{root: t, verb: "write"}, layouts: map[layoutKey]*layout{}}
	l := b.layout(t, false, "")
	if err := b.err(); err != nil {
		return nil, err
	}
	c.layouts.Store(t, l)
	return l, nil
}

func writeKind(t reflect.Type, addressable bool) kind {
	if _, ok := optional.Elem(t); ok {
		return optionalKind
	}
	receiver := t
	if addressable && t.Kind() != reflect.Interface {
		receiver = reflect.PointerTo(t)
	}
	switch k := plainKind(t); {
	case scalar.ListedIn(scalar.JSON, t) != nil:
		return textMethodKind
	case t == timeType:
		return timeKind
	case k == pointerKind, k == interfaceKind && t.Implements(marshalerType):
		return k // what it leads to has the method
	case receiver.Implements(marshalerType):
		return jsonMethodKind
	case receiver.Implements(textMarshalerType):
		return textMethodKind
	case k == bytesKind && writeKind(t.Elem(), true) != uintKind:
		return sliceKind
	default:
		return k
	}
}

func (b *layouter) layout(t reflect.Type, addressable bool, place string) *layout {
	key := layoutKey{t, addressable}
	if l := b.layouts[key]; l != nil {
		return l
	}
	l := &layout{kind: writeKind(t, addressable), typ: t, byAddress: addressable && t.Kind() != reflect.Interface}
	if l.kind == unsupportedKind {
		b.unsupported(place, t, "MarshalJSON")
		return l
	}
	b.layouts[key] = l
	switch l.kind {
	case textMethodKind:
		l.listed = scalar.ListedIn(scalar.JSON, t) != nil
	case optionalKind:
		elem, _ := optional.Elem(t)
		l.elem, l.copied = b.layout(elem, true, place), !addressable && lends(elem, marshalerType, textMarshalerType, zeroerType)
	case pointerKind, sliceKind:
		l.elem = b.layout(t.Elem(), true, place)
	case arrayKind:
		l.elem = b.layout(t.Elem(), addressable, place)
	case mapKind:
		l.keyKind = plainKeyKind(t.Key())
		l.listed = scalar.ListedIn(scalar.JSON, t.Key()) != nil
		if l.listed || (l.keyKind != stringKind && t.Key().Implements(textMarshalerType)) {
			l.keyKind = textMethodKind
		}
		if l.keyKind == unsupportedKind {
			b.badKey(place, t, "MarshalText")
		}
		l.elem, l.elemsType = b.layout(t.Elem(), false, place), reflect.SliceOf(t.Elem())
	case structKind:
		for _, f := range Fields(t) {
			l.slots = append(l.slots, b.slot(t, f, addressable, place))
		}
	}
	l.footprint = footprintOf(l)
	l.closed = isClosed(l)
	return l
}

// lends reports whether a t, or a field or element that lies within it, has the
// methods of one of the interfaces, and so could give a pointer into the t to
// user code.
func lends(t reflect.Type, interfaces ...reflect.Type) bool {
	elem, isOptional := optional.Elem(t)
	switch {
	case isOptional:
		return lends(elem, interfaces...)
	case t == timeType:
		return false
	case slices.ContainsFunc(interfaces, reflect.PointerTo(t).Implements):
		return true
	case t.Kind() == reflect.Array:
		return lends(t.Elem(), interfaces...)
	case t.Kind() == reflect.Struct:
		for f := range t.Fields() {
			if lends(f.Type, interfaces...) {
				return true
			}
		}
	}
	return false
}

func (b *layouter) slot(t reflect.Type, f Field, addressable bool, place string) slot {
	sf := t.FieldByIndex(f.Index)
	place += "." + sf.Name
	b.checkQuoting(place, f)
	indirect := len(embeddedPointers(t, f)) > 0
	addressable = addressable || indirect
	name, _ := json.Marshal(f.Name) // a string cannot fail
	s := slot{Field: f, prefix: "," + string(name) + ":", layout: b.layout(f.Type, addressable, place), indirect: indirect}
	s.position = positionOf(t, &s)
	callsMethod := writeKind(pointee(f.Type), true) != structKind
	if f.OmitZero {
		s.isZero = zeroTest(f.Type, addressable)
		callsMethod = callsMethod || reflect.PointerTo(pointee(f.Type)).Implements(zeroerType)
	}
	if !sf.IsExported() && callsMethod {
		b.sealed(place, f.Type)
	}
	return s
}
