package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/optional"
)

// Three bytes, "{},", can ask for a struct of any size. So a body whose values
// could outweigh the limit, if each were of the heaviest kind, is first
// surveyed: walked along its shape without filling anything.

const (
	// mapWeight is the size of an empty map.
	mapWeight = 48
	// untypedWeight is what a value in an any takes, on average, with its box.
	untypedWeight = 48
)

// weighShapes sets the weights, and returns the most that a survey can count
// for one value, the bytes of its text aside.
func weighPlans(plans map[reflect.Type]*decodePlan) int64 {
	for _, s := range plans {
		s.weight = binding.SizeOf(s.typ) + defaultsWeight(s)
		counted := map[reflect.Type]bool{}
		for i := range s.members {
			pointers := embeddedPointers(s.typ, s.members[i].Field)
			if len(pointers) > 0 {
				s.embeddedWeight += s.members[i].defaultsWeight()
			}
			for _, p := range pointers {
				if !counted[p.Type] {
					counted[p.Type] = true
					s.embeddedWeight += binding.SizeOf(p.Type.Elem())
				}
			}
		}
	}
	var heaviestValue, heaviestKey int64
	for _, s := range plans {
		if s.key != nil {
			heaviestKey = max(heaviestKey, binding.SizeOf(s.key.typ))
		}
		weight := s.weight
		for s.kind == pointerKind || s.kind == optionalKind {
			s = s.elem
			weight += s.weight
		}
		heaviestValue = max(heaviestValue, weight+s.embeddedWeight)
	}
	return heaviestKey + heaviestValue + max(mapWeight, untypedWeight)
}

// defaultsWeight is what the defaults within a value allocate, at most, leaving
// out those behind a pointer.
func defaultsWeight(s *decodePlan) (weight int64) {
	switch {
	case !s.defaulted:
	case s.kind == optionalKind:
		return defaultsWeight(s.elem)
	case s.kind == arrayKind:
		return int64(s.typ.Len()) * defaultsWeight(s.elem)
	case s.kind == structKind:
		for i := range s.members {
			if m := &s.members[i]; len(embeddedPointers(s.typ, m.Field)) == 0 {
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
func heapWeight(s *decodePlan, v reflect.Value) (weight int64) {
	switch s.kind {
	case optionalKind:
		inner, _ := optional.Open(v)
		return heapWeight(s.elem, inner)
	case pointerKind:
		if !v.IsNil() {
			return binding.SizeOf(s.elem.typ) + heapWeight(s.elem, v.Elem())
		}
	case sliceKind, bytesKind:
		for i := range v.Len() {
			weight += binding.SizeOf(s.elem.typ) + heapWeight(s.elem, v.Index(i))
		}
	}
	return weight
}

// measure moves past the next value, spends what reading it would allocate, and
// reports its unknown keys. It runs no user code.
func (r *reader) measure(s *decodePlan) {
	switch first := r.peek(); {
	case first == 'n' || r.budget.Exceeded():
		r.skip()
	case s.kind == pointerKind:
		r.budget.Spend(s.elem.weight)
		r.measure(s.elem)
	case s.kind == optionalKind:
		r.measure(s.elem)
	case s.kind == structKind && first == '{':
		r.measureObject(s)
	case s.kind == mapKind && first == '{':
		r.budget.Spend(mapWeight)
		for r.nextKey() {
			key, mark := r.readKey(), len(r.errors)
			r.budget.Spend(int64(len(key)) + binding.SizeOf(s.key.typ) + s.elem.weight)
			r.measure(s.elem)
			r.underKey(mark, key)
		}
	case s.kind != mapKind && s.elem != nil && first == '[':
		r.measureList(s)
	case s.kind == interfaceKind:
		r.measureUntyped()
	default:
		text := r.skip()
		if s.kind != boolKind && s.kind != intKind && s.kind != uintKind && s.kind != floatKind {
			r.budget.Spend(int64(len(text)))
		}
	}
}

func (r *reader) measureObject(s *decodePlan) {
	var sent memberSet
	embedded := s.embeddedWeight
	for guess := 0; r.nextKey(); {
		m := r.member(s, guess)
		if m == nil {
			continue
		}
		guess = m.ordinal + 1
		if len(m.Index) > 1 {
			r.budget.Spend(embedded)
			embedded = 0
		}
		if again := sent.add(m.ordinal); again {
			r.budget.Spend(m.plan.weight) // not memory, but as much work: it is zeroed anew
		}
		mark := len(r.errors)
		r.measure(m.plan)
		r.underMember(mark, m)
	}
}

func (r *reader) measureList(s *decodePlan) {
	for i := 0; r.nextElem(); i++ {
		if s.kind != arrayKind {
			r.budget.Spend(s.elem.weight)
		} else if i >= s.typ.Len() {
			r.skip()
			continue
		}
		mark := len(r.errors)
		r.measure(s.elem)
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
