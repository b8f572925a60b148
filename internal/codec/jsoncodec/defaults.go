package jsoncodec

import (
	"reflect"
	"slices"
)

// markDefaulted finds the shapes that hold a default tag. Types can be
// recursive, so it goes round until nothing changes.
func markDefaulted(plans map[reflect.Type]*decodePlan) {
	hasDefault := func(m member) bool { return m.setDefault != nil || m.plan.defaulted }
	for changed := true; changed; {
		changed = false
		for _, s := range plans {
			if !s.defaulted && (s.elem != nil && s.elem.defaulted || slices.ContainsFunc(s.members, hasDefault)) {
				s.defaulted, changed = true, true
			}
		}
	}
}

// fillAbsent gives its defaults to a value that was not sent. Pointers, slices,
// maps and Optionals stay empty.
func fillAbsent(s *decodePlan, v reflect.Value) {
	switch {
	case !s.defaulted:
	case s.kind == structKind:
		fillMembers(s, v, &memberSet{})
	case s.kind == arrayKind:
		for i := range v.Len() {
			fillAbsent(s.elem, v.Index(i))
		}
	}
}

// fillMembers gives their defaults to the members of v that were not sent. One
// that is not zero is left alone: a custom codec may know it by another name.
func fillMembers(s *decodePlan, v reflect.Value, sent *memberSet) {
	for i := range s.members {
		m := &s.members[i]
		if m.setDefault == nil && !m.plan.defaulted || sent.has(i) {
			continue
		}
		switch field, ok := m.reach(v); {
		case !ok:
		case m.setDefault == nil:
			fillAbsent(m.plan, field)
		case field.IsZero():
			m.setDefault(field)
		}
	}
}
