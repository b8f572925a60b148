package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// decodePlan is the plan for reading one type. It does not change once built.
type decodePlan struct {
	division
	kind kind
	typ  reflect.Type
	elem *decodePlan // of a pointer, Optional, nullable type, slice, array or map, or a wire type
	key  *decodePlan // of a map
	// listed is the row of the table of scalars that reads the type, if one does.
	listed *scalar.Type
	number scalar.BigNumber // of a type that reads itself

	union    *unionPlan
	wire     *declared.Wire
	layout   declared.TimeLayout
	nullable *declared.Nullable

	members []member
	exact   map[string]*member // by name
	folded  map[string]*member // by case-folded name, unless a user's codec reads only the exact one
	// codecKeys is set for a struct whose keys are those of a user's codec.
	codecKeys *codecKeys
	// sealed marks a struct that a user's codec reads by keys which are unknown.
	sealed bool

	// defaulted says that there is a default tag somewhere inside the type.
	defaulted bool
	// flat marks a struct whose fields allocate nothing but their text.
	flat bool
	// size is the bytes of a value, and defaultsWeight what its defaults allocate.
	// embeddedWeight is what the embedded pointers of a struct add when they are
	// allocated.
	size, defaultsWeight, embeddedWeight int64
}

// holdsNull reports whether null means something to the type. Where it does
// not, a null counts as absent.
func (plan *decodePlan) holdsNull() bool {
	switch plan.typ.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface:
		return true
	default:
		return plan.kind == optionalKind || plan.kind == nullableKind || plan.readsNull()
	}
}

// readsNull reports whether user code says what null stands for.
func (plan *decodePlan) readsNull() bool {
	return plan.kind == jsonMethodKind || (plan.kind == wireKind && plan.elem.kind == pointerKind)
}

// decodePlanner builds the plans of a type and of all that it holds.
type decodePlanner struct {
	mistakes
	converter *Converter
	plans     map[decodePlanKey]*decodePlan
}

type decodePlanKey struct {
	typ    reflect.Type
	layout declared.TimeLayout // of the times in the type
	caseOf *declared.Union     // set for a struct as a case of this union
}

// bodyPlan is the plan of a whole body.
type bodyPlan struct {
	root     *decodePlan
	heaviest int64 // the most bytes that one value can allocate
	// warnings say what cannot follow a user's codec, and strictWarnings what else on a strict route.
	warnings, strictWarnings []string
}

func (c *Converter) buildBodyPlan(t reflect.Type) (bodyPlan, error) {
	b := decodePlanner{mistakes: mistakes{root: t, verb: "read"}, converter: c, plans: map[decodePlanKey]*decodePlan{}}
	if b.refuseSelfEmbedding(c.custom) {
		return bodyPlan{}, b.err()
	}
	body := bodyPlan{root: b.plan(t, "", "")}
	if c.custom != nil && b.err() == nil {
		b.divide(&body)
	}
	if err := b.err(); err != nil {
		return bodyPlan{}, err
	}
	markDefaulted(b.plans)
	body.heaviest = weighPlans(b.plans)
	return body, nil
}

func readKind(t reflect.Type) kind {
	if _, ok := optional.Elem(t); ok {
		return optionalKind
	}
	switch pointer := reflect.PointerTo(t); {
	case scalar.ListedIn(scalar.JSON, t) != nil:
		return textMethodKind
	case t == timeType:
		return timeKind
	case pointer.Implements(unmarshalerType):
		return jsonMethodKind
	case pointer.Implements(textUnmarshalerType):
		return textMethodKind
	default:
		return plainKind(t)
	}
}

func (b *decodePlanner) plan(t reflect.Type, layout declared.TimeLayout, place string) *decodePlan {
	key, types := decodePlanKey{typ: t, layout: layout}, b.converter.types
	if plan := b.plans[key]; plan != nil {
		return plan
	}
	plan := &decodePlan{typ: t}
	var isDeclared bool
	plan.kind, isDeclared = declaredKind(types, t, layout)
	if !isDeclared {
		plan.kind = b.kindOf(t)
	}
	if plan.kind == textMethodKind {
		plan.listed = scalar.ListedIn(scalar.JSON, t)
	}
	switch {
	case plan.kind == unsupportedKind:
		b.unsupported(place, t, "UnmarshalJSON")
		return plan
	case plan.kind == interfaceKind && t.NumMethod() > 0:
		b.add(place, "%s is an interface, and nothing says which type to make; declare its cases with mvc.OneOf, or "+
			"use a concrete type, any or json.RawMessage", reflectx.TypeName(t))
		return plan
	}
	b.plans[key] = plan
	switch plan.kind {
	case unionKind:
		plan.union = b.union(types.Union(t), place)
	case wireKind:
		plan.wire = types.Wire(t)
		plan.number = numberOf(t)
		plan.elem = b.plan(plan.wire.As, "", place)
	case codecKind:
		plan.number = numberOf(t)
	case layoutKind:
		plan.layout = layout
	case nullableKind:
		plan.nullable = declared.NullableOf(t)
		plan.elem = b.plan(plan.nullable.Elem, layout, place)
	case optionalKind:
		elem, _ := optional.Elem(t)
		plan.elem = b.plan(elem, layout, place)
	case pointerKind, sliceKind, bytesKind, arrayKind:
		plan.elem = b.plan(t.Elem(), layout, place)
	case mapKind:
		plan.key = b.key(t, place)
		plan.elem = b.plan(t.Elem(), layout, place)
	case structKind:
		b.members(plan, place)
	case jsonMethodKind, textMethodKind:
		plan.number = numberOf(t)
		b.refuseUnread(plan, place)
	}
	for inner := plan; inner != nil && (inner.kind == pointerKind || inner.kind == optionalKind); inner = inner.elem {
		if inner.elem == plan {
			b.add(place, "%s points only to itself; use another type", reflectx.TypeName(t))
			plan.elem = nil
		}
	}
	return plan
}

func (b *decodePlanner) key(mapType reflect.Type, place string) *decodePlan {
	t := mapType.Key()
	if wire := b.converter.types.Wire(t); wire != nil {
		return &decodePlan{kind: wireKind, typ: t, listed: wire.Scalar(), number: numberOf(t)}
	}
	if readsKeyAsText(t) {
		return &decodePlan{kind: readKind(t), typ: t, listed: scalar.ListedIn(scalar.JSON, t), number: numberOf(t)}
	}
	plan := &decodePlan{kind: plainKeyKind(t), typ: t}
	if plan.kind == unsupportedKind {
		b.badKey(place, mapType, "UnmarshalText")
	}
	return plan
}

func readsKeyAsText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(textUnmarshalerType) || scalar.ListedIn(scalar.JSON, t) != nil
}

// refuseUnread reports the tags that have no effect in a struct with an unmarshaler.
// Defaults have none, since only the method knows which fields were sent. If the
// method is promoted from an embedded field, it knows nothing of the other fields
// either.
func (b *decodePlanner) refuseUnread(plan *decodePlan, place string) {
	t, method := plan.typ, "UnmarshalJSON"
	if t.Kind() != reflect.Struct {
		return
	}
	if plan.kind == textMethodKind {
		method = "UnmarshalText"
	}
	via := reflectx.PromotedFrom(t, method)
	for _, f := range Fields(t) {
		here := place + "." + t.FieldByIndex(f.Index).Name
		if _, ok := f.Tag.Lookup("default"); ok {
			b.add(here, "its default tag cannot apply, as %s has a method that reads it; set the default in that method, and remove the tag",
				reflectx.TypeName(t))
		} else if via != nil && f.Index[0] != via[0] && f.Tag.Get("json") != "" {
			b.add(here, "it is never filled, as the %s of the embedded %s reads the whole struct; give the embedded field a name",
				method, reflectx.TypeName(t.FieldByIndex(via).Type))
		}
	}
}
