package xmlcodec

import (
	"encoding/xml"

	"github.com/mvc/mvc/internal/binding"
)

// slot is one field of one element of a document.
type slot struct {
	owner int64 // the offset after the start tag of the struct's element
	plan  *decodePlan
}

// survey is what the guard has learned of a document, for the filler.
type survey struct {
	budget  binding.Budget
	lengths binding.Lengths[slot]
	// closest is where a single field's own element or attribute is, if one of another
	// namespace comes first: the offset after the start tag, or the attribute's index.
	closest map[slot]int64
}

// distance is how far the namespace of a name is from that of the element which holds
// it. A field without a namespace takes the name from any, but prefers the closest, so
// that <atom:link/> does not stand in for <link>.
type distance uint8

const (
	sameNamespace distance = iota
	unprefixed
	prefixed
)

// tally is what an open element has held so far for one of its fields.
type tally struct {
	slot
	count    int
	distance distance // the least so far
}

func attrDistance(a xml.Attr) distance {
	if a.Name.Space == "" {
		return sameNamespace
	}
	return prefixed
}

// arrive counts an element or an attribute for a field, and spends the memory of its value.
func (m *meter) arrive(s slot, position int64, d distance) {
	m.budget.Spend(s.plan.size())
	if list := s.plan.list(); list != nil {
		m.budget.Spend(binding.SizeOf(list.elem.typ))
	}
	// The tallies of the innermost owner are the last.
	for i := len(m.tallies) - 1; i >= 0 && m.tallies[i].owner == s.owner; i-- {
		t := &m.tallies[i]
		if t.plan != s.plan {
			continue
		}
		t.count++
		if d < t.distance {
			t.distance = d
			m.prefer(s, position)
		}
		return
	}
	m.tallies = append(m.tallies, tally{s, 1, d})
}

func (m *meter) prefer(s slot, position int64) {
	const entryWeight = 64
	if m.closest == nil {
		m.closest = map[slot]int64{}
	}
	m.closest[s] = position
	m.budget.Spend(entryWeight)
}

// settle ends the tallies of an element, and spends what its lists take beyond their items.
func (m *meter) settle(owner int64) {
	for n := len(m.tallies); n > 0 && m.tallies[n-1].owner == owner; n-- {
		t := m.tallies[n-1]
		m.tallies = m.tallies[:n-1]
		if list := t.plan.list(); list != nil {
			itemSize := binding.SizeOf(list.elem.typ)
			m.budget.Spend(m.lengths.Note(slot{owner, list}, t.count, itemSize) - int64(t.count)*itemSize)
		}
	}
}

// list returns the list on the way to the plan's core, or nil.
func (plan *decodePlan) list() *decodePlan {
	for ; plan.wraps(); plan = plan.elem {
		if plan.kind == kindList {
			return plan
		}
	}
	return nil
}

// passedOver reports whether a single field leaves the element or attribute at
// position alone, because it has taken another or waits for a closer one.
func (f *filler) passedOver(s openStruct, field *field, position int64) bool {
	return !field.repeats && (s.sent[field.position] || position < f.closest[slot{s.offset, field.plan}])
}
