package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/optional"
)

// Three bytes, "{}," can ask for a struct of any size. So a body that could exceed
// its budget, if each of its values were of the heaviest kind, is measured first:
// it is walked along its plan without filling anything.

const (
	// mapWeight is the size of an empty map.
	mapWeight = 48
	// untypedWeight is what a value in an any takes, on average, with its box.
	untypedWeight = 48
)

// weighPlans sets the weights of the plans, and returns the most that measure can
// count for one value, apart from the bytes of its text.
func weighPlans(plans map[reflect.Type]*decodePlan) int64 {
	for _, plan := range plans {
		plan.weight = binding.SizeOf(plan.typ) + defaultsWeight(plan)
		counted := map[reflect.Type]bool{}
		for i := range plan.members {
			pointers := embeddedPointers(plan.typ, plan.members[i].Field)
			if len(pointers) > 0 {
				plan.embeddedWeight += plan.members[i].defaultsWeight()
			}
			for _, p := range pointers {
				if !counted[p.Type] {
					counted[p.Type] = true
					plan.embeddedWeight += binding.SizeOf(p.Type.Elem())
				}
			}
		}
	}
	var heaviestValue, heaviestKey int64
	for _, plan := range plans {
		if plan.key != nil {
			heaviestKey = max(heaviestKey, binding.SizeOf(plan.key.typ))
		}
		weight := plan.weight
		for plan.kind == pointerKind || plan.kind == optionalKind {
			plan = plan.elem
			weight += plan.weight
		}
		heaviestValue = max(heaviestValue, weight+plan.embeddedWeight)
	}
	return heaviestKey + heaviestValue + max(mapWeight, untypedWeight)
}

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
	sample := reflect.New(m.Type).Elem()
	m.setDefault(sample)
	return heapWeight(m.plan, sample)
}

// heapWeight is the size of what the pointers and slices of v lead to.
func heapWeight(plan *decodePlan, v reflect.Value) (weight int64) {
	switch plan.kind {
	case optionalKind:
		inner, _ := optional.Open(v)
		return heapWeight(plan.elem, inner)
	case pointerKind:
		if !v.IsNil() {
			return binding.SizeOf(plan.elem.typ) + heapWeight(plan.elem, v.Elem())
		}
	case sliceKind, bytesKind:
		for i := range v.Len() {
			weight += binding.SizeOf(plan.elem.typ) + heapWeight(plan.elem, v.Index(i))
		}
	}
	return weight
}

// measure moves past the next value, spends from the budget what reading it would
// allocate, and reports its unknown keys. It runs no user code.
func (r *reader) measure(plan *decodePlan) {
	switch first := r.peek(); {
	case first == 'n' || r.budget.Exceeded():
		r.skip()
	case plan.kind == pointerKind:
		r.budget.Spend(plan.elem.weight)
		r.measure(plan.elem)
	case plan.kind == optionalKind:
		r.measure(plan.elem)
	case plan.kind == structKind && first == '{':
		r.measureObject(plan)
	case plan.kind == mapKind && first == '{':
		r.budget.Spend(mapWeight)
		for r.nextKey() {
			key, mark := r.readKey(), len(r.errors)
			r.budget.Spend(int64(len(key)) + binding.SizeOf(plan.key.typ) + plan.elem.weight)
			r.measure(plan.elem)
			r.underKey(mark, key)
		}
	case plan.kind != mapKind && plan.elem != nil && first == '[':
		r.measureList(plan)
	case plan.kind == interfaceKind:
		r.measureUntyped()
	default:
		text := r.skip()
		if plan.kind != boolKind && plan.kind != intKind && plan.kind != uintKind && plan.kind != floatKind {
			r.budget.Spend(int64(len(text)))
		}
	}
}

func (r *reader) measureObject(plan *decodePlan) {
	var sent memberSet
	embedded := plan.embeddedWeight
	for guess := 0; r.nextKey(); {
		m := r.member(plan, guess)
		if m == nil {
			continue
		}
		guess = m.ordinal + 1
		if len(m.Index) > 1 {
			r.budget.Spend(embedded)
			embedded = 0
		}
		repeated := sent.add(m.ordinal)
		if repeated {
			r.budget.Spend(m.plan.weight) // a repeated key allocates nothing, but zeroing the field again is as much work
		}
		mark := len(r.errors)
		r.measure(m.plan)
		r.underMember(mark, m)
	}
}

func (r *reader) measureList(plan *decodePlan) {
	for i := 0; r.nextElem(); i++ {
		if plan.kind != arrayKind {
			r.budget.Spend(plan.elem.weight)
		} else if i >= plan.typ.Len() {
			r.skip()
			continue
		}
		mark := len(r.errors)
		r.measure(plan.elem)
		r.underIndex(mark, i)
	}
}

func (r *reader) measureUntyped() {
	r.budget.Spend(untypedWeight)
	switch r.peek() {
	case '[':
		for r.nextElem() {
			r.measureUntyped()
		}
	case '{':
		for r.nextKey() {
			r.budget.Spend(int64(len(r.readKey())))
			r.measureUntyped()
		}
	default:
		r.budget.Spend(int64(len(r.skip())))
	}
}
