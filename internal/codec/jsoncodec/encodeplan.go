package jsoncodec

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/optional"
)

// encodePlan is the plan for writing one type. It does not change once built.
//
// A type has two plans, since encoding/json calls a method with a pointer
// receiver only on a value that is addressable. That also keeps such methods
// away from the memory behind an interface, which may be shared or read-only.
type encodePlan struct {
	memoryInfo
	division
	kind kind
	typ  reflect.Type
	// byAddress says that the marshaler is called on a pointer to the value.
	byAddress bool
	// copied says that an Optional is copied first, as a method may get a pointer into it.
	copied    bool
	elem      *encodePlan   // of a pointer, Optional, nullable type, slice, array or map, or a wire type
	keyKind   kind          // of a map
	elemsType reflect.Type  // of a map: a slice of its elements
	fields    []encodeField // of a struct
	// listed says that the table of scalars formats the type, or the keys of a map.
	listed bool

	cases    map[reflect.Type]*encodeCase // of a union
	wire     *declared.Wire               // of the type, or of the keys of a map
	layout   declared.TimeLayout
	nullable *declared.Nullable
	// marshaled is the plan of a nullable type's own MarshalJSON, if it has one.
	marshaled *encodePlan
	// warnings say what cannot follow a user's codec. Only the plan of a whole body has them.
	warnings []string
}

// encodeField is a field of a struct that is written.
type encodeField struct {
	position
	plan *encodePlan
	Field
	prefix string // ,"name":
	// indirect says that an embedded pointer leads to the field.
	indirect bool
	isZero   func(reflect.Value) bool // for the option omitzero
}

type encodePlanKey struct {
	typ         reflect.Type
	addressable bool
	layout      declared.TimeLayout
}

// encodePlanner builds the plans of a type and of all that it holds.
type encodePlanner struct {
	mistakes
	converter *Converter
	plans     map[encodePlanKey]*encodePlan
}

// encodePlanOf returns the plan of a t that is not addressable, as is one that came in
// an interface.
func (c *Converter) encodePlanOf(t reflect.Type) (*encodePlan, error) {
	if l, ok := c.encodePlans.Load(t); ok {
		return l.(*encodePlan), nil
	}
	b := encodePlanner{mistakes: mistakes{root: t, verb: "write"}, converter: c, plans: map[encodePlanKey]*encodePlan{}}
	if b.refuseSelfEmbedding(c.custom) {
		return nil, b.err()
	}
	plan := b.plan(t, false, "", "")
	if c.custom != nil && b.err() == nil {
		b.divide(plan)
	}
	if err := b.err(); err != nil {
		return nil, err
	}
	c.encodePlans.Store(t, plan)
	return plan, nil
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
		return k // any marshaler is found on the value that it leads to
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

func (b *encodePlanner) plan(t reflect.Type, addressable bool, layout declared.TimeLayout, place string) *encodePlan {
	key, types := encodePlanKey{t, addressable, layout}, b.converter.types
	if plan := b.plans[key]; plan != nil {
		return plan
	}
	plan := &encodePlan{typ: t, byAddress: addressable && t.Kind() != reflect.Interface}
	var isDeclared bool
	plan.kind, isDeclared = declaredKind(types, t, layout)
	if !isDeclared {
		plan.kind = b.kindOf(t, addressable)
	}
	if plan.kind == unsupportedKind {
		b.unsupported(place, t, "MarshalJSON")
		return plan
	}
	b.plans[key] = plan
	switch plan.kind {
	case unionKind:
		plan.cases = b.cases(types.Union(t), place)
	case wireKind:
		plan.wire = types.Wire(t)
		plan.elem = b.plan(plan.wire.As, true, "", place)
	case layoutKind:
		plan.layout = layout
	case nullableKind:
		plan.nullable = declared.NullableOf(t)
		plan.elem = b.plan(plan.nullable.Elem, addressable, layout, place)
		if writeKind(t, addressable) == jsonMethodKind {
			plan.marshaled = &encodePlan{kind: jsonMethodKind, typ: t, byAddress: addressable}
		}
	case textMethodKind:
		plan.listed = scalar.ListedIn(scalar.JSON, t) != nil
	case optionalKind:
		elem, _ := optional.Elem(t)
		plan.elem = b.plan(elem, true, layout, place)
		plan.copied = !addressable && exposesPointer(elem, marshalerType, textMarshalerType, zeroerType)
	case pointerKind, sliceKind:
		plan.elem = b.plan(t.Elem(), true, layout, place)
	case arrayKind:
		plan.elem = b.plan(t.Elem(), addressable, layout, place)
	case mapKind:
		b.keys(plan, place)
		plan.elem = b.plan(t.Elem(), false, layout, place)
		plan.elemsType = reflect.SliceOf(t.Elem())
	case structKind:
		for _, f := range b.writtenFields(t) {
			plan.fields = append(plan.fields, b.field(t, f, addressable, place))
		}
	}
	plan.finish()
	return plan
}

// finish is called once the plans inside this one are built.
func (plan *encodePlan) finish() {
	plan.memoryInfo = memoryInfoOf(plan)
	plan.selfContained = isSelfContained(plan)
}

// keys plans the keys of a map.
func (b *encodePlanner) keys(plan *encodePlan, place string) {
	t := plan.typ.Key()
	plan.keyKind = b.keyKind(t)
	plan.listed = scalar.ListedIn(scalar.JSON, t) != nil
	plan.wire = b.converter.types.Wire(t)
	if plan.keyKind == unsupportedKind {
		b.badKey(place, plan.typ, "MarshalText")
	}
}

func (b *encodePlanner) keyKind(t reflect.Type) kind {
	switch k := plainKeyKind(t); {
	case b.converter.types.Wire(t) != nil:
		return wireKind
	case scalar.ListedIn(scalar.JSON, t) != nil, k != stringKind && t.Implements(textMarshalerType):
		return textMethodKind
	default:
		return k
	}
}

// exposesPointer reports whether a t, or a field or element within its memory,
// implements one of the interfaces. Calling such a method gives user code a pointer
// into the t, which then must not be pooled.
func exposesPointer(t reflect.Type, interfaces ...reflect.Type) bool {
	elem, isOptional := optional.Elem(t)
	switch {
	case isOptional:
		return exposesPointer(elem, interfaces...)
	case t == timeType:
		return false
	case slices.ContainsFunc(interfaces, reflect.PointerTo(t).Implements):
		return true
	case t.Kind() == reflect.Array:
		return exposesPointer(t.Elem(), interfaces...)
	case t.Kind() == reflect.Struct:
		for f := range t.Fields() {
			if exposesPointer(f.Type, interfaces...) {
				return true
			}
		}
	}
	return false
}

func (b *encodePlanner) field(t reflect.Type, f Field, addressable bool, place string) encodeField {
	sf := t.FieldByIndex(f.Index)
	place += "." + sf.Name
	b.checkQuoting(place, f)
	indirect := len(embeddedPointers(t, f)) > 0
	addressable = addressable || indirect
	out := encodeField{Field: f, prefix: "," + quote(f.Name) + ":", plan: b.plan(f.Type, addressable, b.layoutOf(f, place), place), indirect: indirect}
	if out.plan.kind == wireKind && f.OmitEmpty { // both options ask whether the value is zero
		out.OmitEmpty = false
		out.OmitZero = true
	}
	out.position = positionOf(t, &out)
	callsMethod := writeKind(pointee(f.Type), true) != structKind || b.converter.types.Wire(pointee(f.Type)) != nil
	if out.OmitZero {
		out.isZero = zeroTest(f.Type, addressable)
		callsMethod = callsMethod || reflect.PointerTo(pointee(f.Type)).Implements(zeroerType)
	}
	if !sf.IsExported() && callsMethod {
		b.unreachable(place, f.Type)
	}
	return out
}
