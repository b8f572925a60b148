package jsoncodec

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
)

// Three bytes, "{}," can ask for a struct of any size. So a body that could exceed
// its budget, if each of its values were of the heaviest kind, is measured first:
// it is walked along its plan without filling anything.

const (
	// growth is how many times its size a list of unknown length takes while it grows:
	// the old array, and a new one with room to spare.
	growth = 4
	// gapsWeight is what a value with defaults adds to the gaps of a custom codec.
	gapsWeight = 160
)

// The types of what an any holds.
var (
	anyObjectType = reflect.TypeFor[map[string]any]()
	anyListType   = reflect.TypeFor[[]any]()
	anySize       = binding.SizeOf(reflect.TypeFor[any]())
	anyListSize   = binding.SizeOf(anyListType)
)

// weighPlans sets the weights of the plans, and returns the most that one value can
// allocate in a body that is not measured, apart from the bytes of its text.
func weighPlans(plans map[decodePlanKey]*decodePlan) int64 {
	for _, plan := range plans {
		plan.size = binding.SizeOf(plan.typ)
		plan.defaultsWeight = defaultsWeight(plan)
		plan.flat = plan.kind == structKind && !slices.ContainsFunc(plan.members, func(m member) bool {
			return !m.plan.takesOnlyText() || len(embeddedPointers(plan.typ, m.Field)) > 0
		})
		counted := map[reflect.Type]bool{}
		for i := range plan.members {
			pointers := embeddedPointers(plan.typ, plan.members[i].Field)
			if len(pointers) > 0 {
				plan.embeddedWeight += plan.members[i].defaultsWeight()
			}
			for _, p := range pointers {
				if !counted[p.Type] {
					counted[p.Type] = true
					plan.embeddedWeight += binding.HeapSize(binding.SizeOf(p.Type.Elem()))
				}
			}
		}
	}
	// A value may be both the item of a list or a map, and a map itself.
	var heaviestItem, heaviestMap int64
	for _, plan := range plans {
		switch plan.kind {
		case mapKind:
			heaviestMap = max(heaviestMap, binding.MapSize(plan.typ, 1))
		case interfaceKind:
			heaviestMap = max(heaviestMap, binding.MapSize(anyObjectType, 1))
		}
		heaviestItem = max(heaviestItem, plan.itemWeight())
	}
	return heaviestItem + heaviestMap + gapsWeight
}

// takesOnlyText reports whether measuring a value spends no more than the bytes of its text.
func (plan *decodePlan) takesOnlyText() bool {
	switch plan.kind {
	case boolKind, intKind, uintKind, floatKind, stringKind, numberKind, timeKind, layoutKind, jsonMethodKind, textMethodKind:
		return plan.number == scalar.NotBig
	case optionalKind, nullableKind:
		return plan.elem.takesOnlyText()
	default:
		return false
	}
}

// itemWeight is the most that a value allocates as the item of a growing list, apart
// from the values within it.
func (plan *decodePlan) itemWeight() int64 {
	weight := growth*heapSize(plan) + plan.defaultsWeight
	for plan.kind == pointerKind || plan.kind == optionalKind || plan.kind == nullableKind {
		plan = plan.elem
		weight += heapSize(plan) + plan.defaultsWeight
	}
	if plan.number != scalar.NotBig {
		weight += scalar.MaxNumberSize
	}
	var heaviestCase int64
	if plan.kind == unionKind {
		for _, c := range plan.union.cases {
			heaviestCase = max(heaviestCase, c.weight()+c.plan.embeddedWeight)
		}
	}
	return weight + plan.embeddedWeight + heaviestCase
}

func heapSize(plan *decodePlan) int64 { return binding.HeapSize(plan.size) }

// defaultsWeight is what the defaults within a value allocate, at most, leaving
// out those behind a pointer.
func defaultsWeight(plan *decodePlan) (weight int64) {
	switch {
	case !plan.defaulted:
	case plan.kind == optionalKind:
		return defaultsWeight(plan.elem)
	case plan.kind == arrayKind:
		return int64(plan.typ.Len()) * defaultsWeight(plan.elem)
	case plan.kind == structKind:
		for i := range plan.members {
			if m := &plan.members[i]; len(embeddedPointers(plan.typ, m.Field)) == 0 {
				weight += m.defaultsWeight()
			}
		}
	}
	return weight
}

func (m *member) defaultsWeight() int64 {
	if m.setDefault == nil {
		return defaultsWeight(m.plan)
	}
	return binding.DefaultSize(m.Type, m.setDefault)
}
