package jsoncodec

import (
	"bytes"
	"cmp"
	"errors"
	"strconv"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
)

// measurement is what the pass that measures a body has found.
type measurement struct {
	budget binding.Budget
	// custom says that the user's codec will fill the value, and grow its lists as it likes.
	// The reader then only names what that codec has refused, and is as strict as encoding/json.
	custom bool
	// rough says that the body surely fits its budget, and is measured only for the share of
	// the memory in flight. A flat struct then counts as its text, which its strings are cut from.
	rough bool
	// measured says that lengths has the lists, by the offsets of their first items.
	measured bool
	lengths  binding.Lengths[int]
	// withheld says that a user's codec must not get the value, mostly since a number in it is
	// past the limits of its length, its exponent or its type.
	withheld bool
}

// capacity returns the room to make for a list whose first item is next. guess is
// for a body that has not been measured.
func (r *reader) capacity(guess int) int {
	if r.measured {
		return r.lengths.Of(r.pos)
	}
	return guess
}

// measure moves past the next value, spends from the budget what reading it would
// allocate, and reports its unknown keys. It runs no user code.
func (r *reader) measure(plan *decodePlan) {
	if r.custom && plan.defaulted {
		r.budget.Spend(gapsWeight)
	}
	switch first := r.peek(); {
	case first == 'n' || r.budget.Exceeded():
		r.skip()
	case plan.kind == pointerKind:
		r.budget.Spend(heapSize(plan.elem) + plan.elem.defaultsWeight)
		r.measure(plan.elem)
	case plan.kind == optionalKind, plan.kind == nullableKind:
		r.measure(plan.elem)
	case plan.kind == unionKind && first == '{':
		r.measureUnion(plan.union)
	case plan.flat && r.rough:
		r.spendText(r.skip())
	case plan.kind == structKind && first == '{':
		r.measureObject(plan)
	case plan.kind == mapKind && first == '{':
		r.measureMap(plan)
	case plan.kind == arrayKind && first == '[':
		r.measureArray(plan)
	case (plan.kind == sliceKind || plan.kind == bytesKind) && first == '[':
		r.measureList(plan)
	case plan.kind == interfaceKind:
		r.measureUntyped()
	case plan.number != scalar.NotBig && first == '"':
		r.measureNumber(plan, r.readText())
	case plan.number != scalar.NotBig && startsNumber(first):
		r.measureNumber(plan, r.skip())
	case plan.kind == intKind, plan.kind == uintKind:
		r.checkRange(plan, r.skip())
	case plan.kind == boolKind, plan.kind == floatKind, plan.kind == timeKind:
		r.skip()
	default:
		r.spendText(r.skip())
	}
}

func (r *reader) spendText(text []byte) { r.budget.Spend(int64(len(text))) }

// checkRange refuses an integer, with or without quotes, that jsoniter would let wrap around.
func (r *reader) checkRange(plan *decodePlan, text []byte) {
	if !r.custom || r.converter.custom.jsoniter == nil {
		return
	}
	var err error
	if digits := string(bytes.Trim(text, `"`)); plan.kind == intKind {
		_, err = strconv.ParseInt(digits, 10, plan.typ.Bits())
	} else {
		_, err = strconv.ParseUint(digits, 10, plan.typ.Bits())
	}
	r.withheld = r.withheld || errors.Is(err, strconv.ErrRange)
}

func (r *reader) measureNumber(plan *decodePlan, text []byte) {
	number := string(text)
	r.withheld = r.withheld || plan.number.Check(number) != nil
	r.budget.Spend(int64(len(text)) + plan.number.Size(number))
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
			r.budget.Spend(m.plan.size + m.plan.defaultsWeight) // a repeated key allocates nothing, but zeroing the field again is as much work
		}
		mark := len(r.errors)
		r.measure(m.plan)
		r.underMember(mark, m)
	}
}

func (r *reader) measureMap(plan *decodePlan) {
	r.budget.Spend(plan.elem.size) // each value is filled outside the map
	entries := 0
	for ; r.nextKey(); entries++ {
		key, mark := r.readKey(), len(r.errors)
		if plan.key.number != scalar.NotBig {
			r.measureNumber(plan.key, key)
		} else if plan.key.kind == intKind || plan.key.kind == uintKind {
			r.checkRange(plan.key, key)
		}
		r.spendText(key)
		r.budget.Spend(plan.elem.defaultsWeight)
		r.measure(plan.elem)
		r.underKey(mark, key)
	}
	r.budget.Spend(binding.MapSize(plan.typ, entries))
	r.budget.Release(plan.elem.size)
}

func (r *reader) measureArray(plan *decodePlan) {
	for i := 0; r.nextElem(); i++ {
		if i < plan.typ.Len() {
			r.measureItem(plan, i)
		} else {
			r.skip()
		}
	}
}

func (r *reader) measureList(plan *decodePlan) {
	first, length := 0, 0
	for ; r.nextElem(); length++ {
		first = cmp.Or(first, r.pos)
		r.budget.Spend(plan.elem.defaultsWeight)
		r.measureItem(plan, length)
	}
	r.spendList(first, length, plan.elem.size)
}

func (r *reader) measureItem(list *decodePlan, i int) {
	mark := len(r.errors)
	r.measure(list.elem)
	r.underIndex(mark, i)
}

// spendList spends the array of a list whose first item is at the offset first.
func (r *reader) spendList(first, length int, itemSize int64) {
	switch {
	case r.budget.Exceeded():
	case r.custom:
		r.budget.Spend(binding.HeapSize(int64(min(length, growth-1)*length) * itemSize))
	default:
		r.budget.Spend(r.lengths.Note(first, length, itemSize))
	}
}

func (r *reader) measureUntyped() {
	first, length := 0, 0
	switch r.peek() {
	case '[':
		for ; r.nextElem(); length++ {
			first = cmp.Or(first, r.pos)
			r.measureUntyped()
		}
		r.budget.Spend(anyListSize)
		r.spendList(first, length, anySize)
	case '{':
		for ; r.nextKey(); length++ {
			r.spendText(r.readKey())
			r.measureUntyped()
		}
		r.budget.Spend(binding.MapSize(anyObjectType, length))
	case 't', 'f', 'n':
		r.skip()
	default:
		r.budget.Spend(anySize) // the box of a string or a number
		r.spendText(r.skip())
	}
}
