package jsoncodec

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/optional"
)

// value fills v, which is addressable, from the next value. Whether that
// converts or not, the cursor ends up behind it.
func (r *reader) value(plan *decodePlan, v reflect.Value) { r.fill(plan, v, plan.handedOver) }

// fill is value, but its caller says whether a user's codec gets the value whole.
func (r *reader) fill(plan *decodePlan, v reflect.Value, byCodec bool) {
	if byCodec {
		r.handOver(handover{plan: plan, v: v})
		return
	}
	first := r.peek()
	if first == 'n' && !plan.readsNull() {
		r.skip()
		setNull(plan, v)
		return
	}
	switch {
	case plan.kind == stringKind && first == '"':
		v.SetString(r.readString())
	case plan.kind == structKind && first == '{':
		r.object(plan, v)
	case plan.typ == stringsType && first == '[' && !r.measured && plan.elem.kind == stringKind && !plan.elem.handedOver:
		r.strings(plan, v)
	case (plan.kind == sliceKind || plan.kind == bytesKind) && first == '[':
		r.slice(plan, v)
	case plan.kind == pointerKind:
		r.value(plan.elem, allocated(v))
	case plan.kind == optionalKind:
		inner, state := optional.Open(v)
		if *state == optional.Set {
			inner.SetZero()
		}
		*state = optional.Set
		r.value(plan.elem, inner)
	case plan.kind == mapKind && first == '{':
		r.entries(plan, v)
	case plan.kind == arrayKind && first == '[':
		r.array(plan, v)
	case plan.kind == interfaceKind:
		if x := r.untyped(); x != nil {
			v.Set(reflect.ValueOf(x))
		}
	case plan.kind == unionKind && first == '{':
		r.union(plan.union, v)
	case plan.kind == wireKind:
		r.wire(plan, v, (*reader).value)
	case plan.kind == nullableKind:
		r.nullable(plan, v)
	default:
		if ok := r.scalar(plan, v, first); !ok {
			r.mismatch(plan)
		}
	}
}

func setNull(plan *decodePlan, v reflect.Value) {
	if !plan.holdsNull() {
		fillAbsent(plan, v)
		return
	}
	v.SetZero()
	if plan.kind == optionalKind {
		_, state := optional.Open(v)
		*state = optional.Null
	}
}

func (r *reader) object(plan *decodePlan, v reflect.Value) {
	var sent memberSet
	for guess := 0; r.nextKey(); {
		start := r.pos
		m := r.member(plan, guess)
		if m == nil {
			if plan.claim == weakClaim && !plan.handedOver {
				r.handOverUnknown(v, start)
			}
			continue
		}
		if m.Index != nil { // a union's key may come before all of them
			guess = m.ordinal + 1
		}
		if m.slot.access != reflect.Invalid && r.fillSlot(m, v) {
			sent.add(m.ordinal)
			continue
		}
		if m.caseName != "" {
			sent.add(m.ordinal)
			r.caseKey(m, v)
			continue
		}
		field := m.open(v)
		if r.atAbsence(m) {
			r.skip()
			continue
		}
		repeated := sent.add(m.ordinal)
		if repeated && m.plan.defaulted {
			// If the two values were merged, this one's defaults would overwrite what the earlier one sent.
			reset(m.plan, field)
		}
		mark := len(r.errors)
		switch {
		case m.plan.handedOver && plan.takesMembers() && v.CanInterface():
			r.handOver(handover{plan: m.plan, v: field, member: m, owner: v, key: r.text[start:r.pos]})
		case m.Quoted:
			r.quoted(m.plan, field)
		default:
			r.value(m.plan, field)
		}
		r.underMember(mark, m)
	}
	if plan.defaulted {
		fillMembers(plan, v, &sent)
	}
}

// member reads a key of a struct, trying the member at guess first. For an unknown key
// it skips the value too, and returns nil.
func (r *reader) member(plan *decodePlan, guess int) *member {
	// Keys tend to come in the order of the members.
	if guess < len(plan.members) {
		if m := &plan.members[guess]; m.words.start(r.text[r.pos:]) {
			r.pos += m.words.length
			return m
		} else if r.take(m.literal) {
			return m
		}
	}
	start := r.pos
	key := r.readKey()
	var m *member
	var refused bool
	if plan.codecKeys == nil {
		m = plan.find(key)
	} else {
		m, refused = r.codecMember(plan, key, start)
	}
	if m == nil {
		if r.strict || refused {
			r.unknown(key)
		}
		r.skip()
	}
	return m
}

// atAbsence reports whether the next value is a null that m cannot hold, which counts
// as absent.
func (r *reader) atAbsence(m *member) bool { return r.peek() == 'n' && !m.plan.holdsNull() }

// reset zeroes v. An unexported embedded struct can be set only field by field.
func reset(plan *decodePlan, v reflect.Value) {
	if v.CanSet() {
		v.SetZero()
		return
	}
	for i := range plan.members {
		if field, ok := plan.members[i].reach(v); ok {
			reset(plan.members[i].plan, field)
		}
	}
}

func (r *reader) slice(plan *decodePlan, v reflect.Value) {
	v.SetZero()
	for i := 0; r.nextElem(); i++ {
		if i == 0 {
			v.Grow(r.capacity(firstCapacity(plan.elem)))
		} else if i == v.Cap() {
			v.Grow(i)
		}
		v.SetLen(i + 1)
		mark := len(r.errors)
		r.value(plan.elem, v.Index(i))
		r.underIndex(mark, i)
	}
	if v.IsNil() {
		v.Set(reflect.MakeSlice(plan.typ, 0, 0))
	}
}

var stringsType = reflect.TypeFor[[]string]()

// strings is the fast path of slice for a []string. It skips reflect, and allocates a
// short list once.
func (r *reader) strings(plan *decodePlan, v reflect.Value) {
	var few [16]string
	list := few[:0]
	for r.nextElem() {
		mark := len(r.errors)
		text := r.stringOr(plan.elem)
		r.underIndex(mark, len(list))
		if len(list) == cap(list) {
			list = slices.Grow(list, len(list))
		}
		list = append(list, text)
	}
	dst, _ := reflect.TypeAssert[*[]string](v.Addr())
	*dst = make([]string, len(list))
	copy(*dst, list)
}

// stringOr reads a string. Any other value but null is a mismatch with s.
func (r *reader) stringOr(plan *decodePlan) string {
	if r.peek() == '"' {
		return r.readString()
	}
	if r.skip()[0] != 'n' {
		r.mismatch(plan)
	}
	return ""
}

// firstCapacity is the capacity that a list starts with. For small elements it skips
// the first doublings.
func firstCapacity(elem *decodePlan) int {
	if elem.size <= 64 {
		return 4
	}
	return 1
}

// array drops the elements that v has no room for, as encoding/json does.
func (r *reader) array(plan *decodePlan, v reflect.Value) {
	i := 0
	for ; r.nextElem(); i++ {
		if i >= v.Len() {
			r.skip()
			continue
		}
		mark := len(r.errors)
		r.value(plan.elem, v.Index(i))
		r.underIndex(mark, i)
	}
	for ; i < v.Len(); i++ {
		v.Index(i).SetZero()
		fillAbsent(plan.elem, v.Index(i))
	}
}

// memberSet is a set of ordinals that needs no allocation for the first 64.
type memberSet struct {
	low  uint64
	high map[int]bool
}

// add reports whether the ordinal was there already.
func (s *memberSet) add(ordinal int) (again bool) {
	again = s.has(ordinal)
	switch {
	case ordinal < 64:
		s.low |= 1 << ordinal
	case s.high == nil:
		s.high = map[int]bool{ordinal: true}
	default:
		s.high[ordinal] = true
	}
	return again
}

func (s *memberSet) has(ordinal int) bool {
	if ordinal < 64 {
		return s.low&(1<<ordinal) != 0
	}
	return s.high[ordinal]
}
