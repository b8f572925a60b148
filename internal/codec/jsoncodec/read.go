package jsoncodec

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/optional"
)

// value fills v, which is addressable, from the next value. Whether that
// converts or not, the cursor ends up behind it.
func (r *reader) value(s *decodePlan, v reflect.Value) {
	first := r.peek()
	if first == 'n' && s.kind != jsonMethodKind {
		r.skip()
		setNull(s, v)
		return
	}
	switch {
	case s.kind == stringKind && first == '"':
		v.SetString(r.readString())
	case s.kind == structKind && first == '{':
		r.object(s, v)
	case s.typ == stringsType && first == '[':
		r.strings(s, v)
	case (s.kind == sliceKind || s.kind == bytesKind) && first == '[':
		r.slice(s, v)
	case s.kind == pointerKind:
		r.value(s.elem, allocated(v))
	case s.kind == optionalKind:
		inner, state := optional.Open(v)
		if *state == optional.Set {
			inner.SetZero()
		}
		*state = optional.Set
		r.value(s.elem, inner)
	case s.kind == mapKind && first == '{':
		r.entries(s, v)
	case s.kind == arrayKind && first == '[':
		r.array(s, v)
	case s.kind == interfaceKind:
		if x := r.untyped(); x != nil {
			v.Set(reflect.ValueOf(x))
		}
	case !r.scalar(s, v, first):
		r.mismatch(s)
	}
}

func setNull(s *decodePlan, v reflect.Value) {
	if !s.holdsNull() {
		fillAbsent(s, v)
		return
	}
	v.SetZero()
	if s.kind == optionalKind {
		_, state := optional.Open(v)
		*state = optional.Null
	}
}

func (r *reader) object(s *decodePlan, v reflect.Value) {
	var sent memberSet
	for guess := 0; r.nextKey(); {
		m := r.member(s, guess)
		if m == nil {
			continue
		}
		guess = m.ordinal + 1
		field, first := m.open(v), r.peek()
		if first == '"' && m.plainString {
			sent.add(m.ordinal)
			field.SetString(r.readString())
			continue
		}
		if r.atAbsence(m) {
			r.skip()
			continue
		}
		if again := sent.add(m.ordinal); again && m.plan.defaulted {
			// Merged, this value's defaults would beat what the earlier one sent.
			reset(m.plan, field)
		}
		mark := len(r.errors)
		if m.Quoted {
			r.quoted(m.plan, field)
		} else {
			r.value(m.plan, field)
		}
		r.underMember(mark, m)
	}
	if s.defaulted {
		fillMembers(s, v, &sent)
	}
}

// member reads a key of the struct s. For one that is unknown it skips the
// value too, and returns nil.
func (r *reader) member(s *decodePlan, guess int) *member {
	// Keys tend to come in the order of the members.
	if guess < len(s.members) && r.take(s.members[guess].literal) {
		return &s.members[guess]
	}
	key := r.readKey()
	m := s.find(key)
	if m == nil {
		if r.strict {
			r.unknown(key)
		}
		r.skip()
	}
	return m
}

// atAbsence reports whether the next value is a null that m cannot hold.
func (r *reader) atAbsence(m *member) bool { return r.peek() == 'n' && !m.plan.holdsNull() }

// reset zeroes v. An unexported embedded struct can be set only field by field.
func reset(s *decodePlan, v reflect.Value) {
	if v.CanSet() {
		v.SetZero()
		return
	}
	for i := range s.members {
		if field, ok := s.members[i].reach(v); ok {
			reset(s.members[i].plan, field)
		}
	}
}

func (r *reader) slice(s *decodePlan, v reflect.Value) {
	v.SetZero()
	for i := 0; r.nextElem(); i++ {
		if i == v.Cap() {
			v.Grow(max(i, firstCapacity(s.elem)))
		}
		v.SetLen(i + 1)
		mark := len(r.errors)
		r.value(s.elem, v.Index(i))
		r.underIndex(mark, i)
	}
	if v.IsNil() {
		v.Set(reflect.MakeSlice(s.typ, 0, 0))
	}
}

var stringsType = reflect.TypeFor[[]string]()

// strings is slice for the commonest list, which it allocates once if it is short.
func (r *reader) strings(s *decodePlan, v reflect.Value) {
	var few [16]string
	list := few[:0]
	for r.nextElem() {
		mark := len(r.errors)
		text := r.stringOr(s.elem)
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
func (r *reader) stringOr(s *decodePlan) string {
	if r.peek() == '"' {
		return r.readString()
	}
	if r.skip()[0] != 'n' {
		r.mismatch(s)
	}
	return ""
}

// firstCapacity spares short lists of small elements the first doublings.
func firstCapacity(elem *decodePlan) int {
	if elem.weight <= 64 {
		return 4
	}
	return 1
}

// array drops the elements that v has no room for, as encoding/json does.
func (r *reader) array(s *decodePlan, v reflect.Value) {
	i := 0
	for ; r.nextElem(); i++ {
		if i >= v.Len() {
			r.skip()
			continue
		}
		mark := len(r.errors)
		r.value(s.elem, v.Index(i))
		r.underIndex(mark, i)
	}
	for ; i < v.Len(); i++ {
		v.Index(i).SetZero()
		fillAbsent(s.elem, v.Index(i))
	}
}

func (r *reader) entries(s *decodePlan, v reflect.Value) {
	if v.IsNil() {
		v.Set(reflect.MakeMap(s.typ))
	}
	if m, ok := reflect.TypeAssert[map[string]string](v); ok {
		readEntries(r, m, func() string { return r.stringOr(s.elem) })
		return
	}
	if m, ok := reflect.TypeAssert[map[string]any](v); ok {
		readEntries(r, m, r.untyped)
		return
	}
	var key, elem reflect.Value
	for r.nextKey() {
		// A method may keep its receiver, so only plain values share a variable.
		key, elem = zeroed(s.key, key), zeroed(s.elem, elem)
		mark := len(r.errors)
		name, ok := r.mapKey(s.key, key)
		if ok {
			r.value(s.elem, elem)
			v.SetMapIndex(key, elem)
		} else {
			r.skip()
		}
		r.underKey(mark, name)
	}
}

// readEntries fills the commonest maps without reflection.
func readEntries[V any](r *reader, m map[string]V, read func() V) {
	for r.nextKey() {
		key, mark := r.readString(), len(r.errors)
		r.skipColon()
		if m[key] = read(); len(r.errors) > mark {
			r.underKey(mark, []byte(key))
		}
	}
}

// zeroed returns a zero variable of the shape s: used again if that is safe,
// and otherwise a new one.
func zeroed(s *decodePlan, used reflect.Value) reflect.Value {
	switch s.kind {
	case jsonMethodKind, textMethodKind, optionalKind, arrayKind, structKind:
	default:
		if used.IsValid() {
			used.SetZero()
			return used
		}
	}
	return reflect.New(s.typ).Elem()
}

// mapKey reads a key and its colon into v.
func (r *reader) mapKey(s *decodePlan, v reflect.Value) (name []byte, ok bool) {
	start := r.pos
	name = r.readKey()
	switch s.kind {
	case stringKind:
		v.SetString(string(name))
		return name, true
	case intKind, uintKind:
		ok = setNumber(s, v, name)
	default:
		end := r.pos
		r.pos = start
		ok = r.scalar(s, v, '"')
		r.pos = end
	}
	if !ok {
		r.mismatch(s)
	}
	return name, ok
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
