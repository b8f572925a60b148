package validate

import (
	"encoding/json"
	"reflect"
	"slices"

	"github.com/go-playground/validator/v10"

	"github.com/mvc/mvc/internal/optional"
)

// subject is a value as a rule sees it: out of its pointers and Optionals.
type subject struct {
	// v is invalid if there is no value. gap then says why.
	v reflect.Value
	// parent is the struct whose field has the tag.
	parent reflect.Value
	gap    gap
	// pointed is set behind a pointer or an interface, where zero is not empty.
	pointed bool
	// sent is set in an Optional, whose value satisfies required whatever it is.
	sent bool
}

// gap is the reason why a subject has no value.
type gap uint8

const (
	nilPointer  gap = iota // or a nil interface
	absent                 // an Optional that was not sent
	null                   // an Optional that was sent as null
	unreachable            // a reference that leads through a nil pointer or past the end of a list
)

// given is the test of required.
func (s subject) given() bool { return s.sent || !s.empty() }

// empty is the test of omitempty. A slice or a map is empty only if it is nil.
func (s subject) empty() bool {
	switch s.v.Kind() {
	case reflect.Invalid:
		return true
	case reflect.Slice, reflect.Map, reflect.Chan, reflect.Func:
		return s.v.IsNil()
	default:
		return !s.pointed && s.v.IsZero()
	}
}

// isNil is the test of omitnil.
func (s subject) isNil() bool {
	s.pointed = true
	return s.empty()
}

// zero is the test of omitzero.
func (s subject) zero() bool {
	if k := s.v.Kind(); k == reflect.Slice || k == reflect.Map {
		return s.v.Len() == 0
	}
	return !s.v.IsValid() || s.v.IsZero()
}

// waived reports whether s is an Optional without a value, to which rules about
// values do not apply.
func (s subject) waived() bool { return !s.v.IsValid() && (s.gap == absent || s.gap == null) }

// wrappers are the pointers and Optionals around a value, outermost first.
type wrappers []wrapper

type wrapper bool

const (
	byPointer  wrapper = false
	byOptional wrapper = true
)

// peel splits t into its wrappers and the plain type in them.
func peel(t reflect.Type) (wrappers, reflect.Type) {
	var ws wrappers
	// A type may be nothing but wrappers: type P *P.
	for seen := []reflect.Type{}; !slices.Contains(seen, t); {
		seen = append(seen, t)
		if elem, ok := optional.Elem(t); ok {
			ws = append(ws, byOptional)
			t = elem
		} else if t.Kind() == reflect.Pointer {
			ws = append(ws, byPointer)
			t = t.Elem()
		}
	}
	return ws, t
}

// open takes s out of the wrappers. It also returns the last address that it
// followed, or 0.
func (ws wrappers) open(s subject) (_ subject, address uintptr) {
	for i, w := range ws {
		if w == byOptional {
			value, state := optional.Open(s.v)
			switch *state {
			case optional.Absent:
				return subject{parent: s.parent, gap: absent}, 0
			case optional.Null:
				return subject{parent: s.parent, gap: null}, 0
			}
			s.v = value
			s.sent = true
			continue
		}
		if s.v.IsNil() {
			if slices.Contains(ws[i:], byOptional) {
				return subject{parent: s.parent, gap: absent}, 0
			}
			return subject{parent: s.parent, sent: s.sent}, 0
		}
		address = s.v.Pointer()
		s.v = s.v.Elem()
		s.pointed = true
	}
	return s, address
}

// content is what the interface or the validator.Valuer s stands for.
func (s subject) content() subject {
	if s.v.Kind() != reflect.Interface {
		valuer, _ := reflect.TypeAssert[validator.Valuer](addressOf(s.v))
		s.v = reflect.ValueOf(valuer.ValidatorValue())
		return s
	}
	s.v = s.v.Elem()
	s.pointed = true
	// A body leaves a json.Number where a float64 would round. Judged as the
	// string that it is, a huge number would pass max=100.
	if s.v.Kind() == reflect.String && s.v.Type() == reflect.TypeFor[json.Number]() {
		f, _ := json.Number(s.v.String()).Float64() // out of range gives ±Inf, which compares rightly
		s.v = reflect.ValueOf(f)
	}
	return s
}

// addressOf returns a pointer to v, or to a copy if v has no address.
func addressOf(v reflect.Value) reflect.Value {
	if !v.CanAddr() {
		v = clone(v)
	}
	return v.Addr()
}

func clone(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}
