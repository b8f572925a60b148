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

// measurer is the pass that measures. It shares the reader's place and errors, but has
// none of its methods that fill a value.
type measurer reader

// value moves past the next value, spends from the budget what reading it would
// allocate, and reports its unknown keys. It runs no user code.
func (m *measurer) value(plan *decodePlan) {
	if m.custom && plan.defaulted {
		m.budget.Spend(gapsWeight)
	}
	switch first := m.peek(); {
	case first == 'n' || m.budget.Exceeded():
		m.skip()
	case plan.kind == pointerKind:
		m.budget.Spend(heapSize(plan.elem) + plan.elem.defaultsWeight)
		m.value(plan.elem)
	case plan.kind == optionalKind, plan.kind == nullableKind:
		m.value(plan.elem)
	case plan.kind == unionKind && first == '{':
		m.union(plan.union)
	case plan.flat && m.rough:
		m.spendText(m.skip())
	case plan.kind == structKind && first == '{':
		m.object(plan)
	case plan.kind == mapKind && first == '{':
		m.entries(plan)
	case plan.kind == arrayKind && first == '[':
		m.array(plan)
	case (plan.kind == sliceKind || plan.kind == bytesKind) && first == '[':
		m.list(plan)
	case plan.kind == interfaceKind:
		m.untyped()
	case plan.number != scalar.NotBig && first == '"':
		m.number(plan, m.readText())
	case plan.number != scalar.NotBig && startsNumber(first):
		m.number(plan, m.skip())
	case plan.kind == intKind, plan.kind == uintKind:
		m.checkRange(plan, m.skip())
	case plan.kind == boolKind, plan.kind == floatKind, plan.kind == timeKind:
		m.skip()
	default:
		m.spendText(m.skip())
	}
}

func (m *measurer) spendText(text []byte) { m.budget.Spend(int64(len(text))) }

// checkRange refuses an integer, with or without quotes, that jsoniter would let wrap around.
func (m *measurer) checkRange(plan *decodePlan, text []byte) {
	if !m.custom || m.converter.custom.jsoniter == nil {
		return
	}
	var err error
	if digits := string(bytes.Trim(text, `"`)); plan.kind == intKind {
		_, err = strconv.ParseInt(digits, 10, plan.typ.Bits())
	} else {
		_, err = strconv.ParseUint(digits, 10, plan.typ.Bits())
	}
	m.withheld = m.withheld || errors.Is(err, strconv.ErrRange)
}

func (m *measurer) number(plan *decodePlan, text []byte) {
	number := string(text)
	m.withheld = m.withheld || plan.number.Check(number) != nil
	m.budget.Spend(int64(len(text)) + plan.number.Size(number))
}

func (m *measurer) object(plan *decodePlan) {
	var sent memberSet
	embedded := plan.embeddedWeight
	for guess := 0; m.nextKey(); {
		field := (*reader)(m).member(plan, guess)
		if field == nil {
			continue
		}
		guess = field.ordinal + 1
		if len(field.Index) > 1 {
			m.budget.Spend(embedded)
			embedded = 0
		}
		repeated := sent.add(field.ordinal)
		if repeated {
			m.budget.Spend(field.plan.size + field.plan.defaultsWeight) // a repeated key allocates nothing, but zeroing the field again is as much work
		}
		mark := len(m.errors)
		m.value(field.plan)
		m.underMember(mark, field)
	}
}

func (m *measurer) entries(plan *decodePlan) {
	m.budget.Spend(plan.elem.size) // each value is filled outside the map
	entries := 0
	for ; m.nextKey(); entries++ {
		key, mark := m.readKey(), len(m.errors)
		if plan.key.number != scalar.NotBig {
			m.number(plan.key, key)
		} else if plan.key.kind == intKind || plan.key.kind == uintKind {
			m.checkRange(plan.key, key)
		}
		m.spendText(key)
		m.budget.Spend(plan.elem.defaultsWeight)
		m.value(plan.elem)
		m.underKey(mark, key)
	}
	m.budget.Spend(binding.MapSize(plan.typ, entries))
	m.budget.Release(plan.elem.size)
}

func (m *measurer) array(plan *decodePlan) {
	for i := 0; m.nextElem(); i++ {
		if i < plan.typ.Len() {
			m.item(plan, i)
		} else {
			m.skip()
		}
	}
}

func (m *measurer) list(plan *decodePlan) {
	first, length := 0, 0
	for ; m.nextElem(); length++ {
		first = cmp.Or(first, m.pos)
		m.budget.Spend(plan.elem.defaultsWeight)
		m.item(plan, length)
	}
	m.spendList(first, length, plan.elem.size)
}

func (m *measurer) item(list *decodePlan, i int) {
	mark := len(m.errors)
	m.value(list.elem)
	m.underIndex(mark, i)
}

// spendList spends the array of a list whose first item is at the offset first.
func (m *measurer) spendList(first, length int, itemSize int64) {
	switch {
	case m.budget.Exceeded():
	case m.custom:
		m.budget.Spend(binding.HeapSize(int64(min(length, growth-1)*length) * itemSize))
	default:
		m.budget.Spend(m.lengths.Note(first, length, itemSize))
	}
}

func (m *measurer) untyped() {
	first, length := 0, 0
	switch m.peek() {
	case '[':
		for ; m.nextElem(); length++ {
			first = cmp.Or(first, m.pos)
			m.untyped()
		}
		m.budget.Spend(anyListSize)
		m.spendList(first, length, anySize)
	case '{':
		for ; m.nextKey(); length++ {
			m.spendText(m.readKey())
			m.untyped()
		}
		m.budget.Spend(binding.MapSize(anyObjectType, length))
	case 't', 'f', 'n':
		m.skip()
	default:
		m.budget.Spend(anySize) // the box of a string or a number
		m.spendText(m.skip())
	}
}

func (m *measurer) union(u *unionPlan) {
	c, _ := (*reader)(m).findCase(u)
	if c == nil {
		m.skip()
		return
	}
	m.budget.Spend(c.weight())
	m.value(c.plan)
}
