package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/optional"
)

// gaps records which members of a value were sent, so that the others can get their
// defaults after a custom codec has filled it. The whole body is scanned first,
// because a later key can replace an earlier one. A nil *gaps is a value with nothing
// to fill.
type gaps struct {
	absent bool // null was sent
	sent   memberSet
	inner  map[int]*gaps // by a member's ordinal or an element's index
	length int           // of a list
	keyed  map[any]*gaps // by a map's key
}

// scanGaps moves past the next value, and returns what was sent of it.
func scanGaps(r *reader, plan *decodePlan) *gaps {
	first := r.peek()
	switch {
	case !plan.defaulted:
	case first == 'n':
		r.skip()
		return &gaps{absent: true}
	case plan.kind == pointerKind || plan.kind == optionalKind:
		return scanGaps(r, plan.elem)
	case plan.kind == structKind && first == '{':
		return scanObjectGaps(r, plan)
	case plan.kind == mapKind && first == '{':
		g := &gaps{keyed: map[any]*gaps{}}
		for r.nextKey() {
			key := reflect.New(plan.key.typ).Elem()
			_, ok := r.mapKey(plan.key, key)
			if inner := scanGaps(r, plan.elem); ok {
				g.keyed[key.Interface()] = inner
			}
		}
		return g
	case (plan.kind == sliceKind || plan.kind == arrayKind) && first == '[':
		g := &gaps{}
		for ; r.nextElem(); g.length++ {
			g.put(g.length, scanGaps(r, plan.elem))
		}
		return g
	}
	r.skip()
	return nil
}

func scanObjectGaps(r *reader, plan *decodePlan) *gaps {
	g := &gaps{}
	for r.nextKey() {
		switch m := r.member(plan, 0); {
		case m == nil:
		case r.atAbsence(m):
			r.skip()
		default:
			g.sent.add(m.ordinal)
			if inner := scanGaps(r, m.plan); m.plan.defaulted {
				g.put(m.ordinal, inner)
			}
		}
	}
	return g
}

func (g *gaps) put(i int, inner *gaps) {
	if g.inner == nil {
		g.inner = map[int]*gaps{}
	}
	g.inner[i] = inner
}

// fill sets the defaults in v, which the custom codec has filled.
func (g *gaps) fill(plan *decodePlan, v reflect.Value) {
	switch {
	case g == nil:
	case g.absent:
		fillAbsent(plan, v)
	case plan.kind == pointerKind:
		if !v.IsNil() {
			g.fill(plan.elem, v.Elem())
		}
	case plan.kind == optionalKind:
		if inner, state := optional.Open(v); *state == optional.Set {
			g.fill(plan.elem, inner)
		}
	case plan.kind == structKind:
		fillMembers(plan, v, &g.sent)
		for i, inner := range g.inner {
			if field, ok := plan.members[i].reach(v); ok {
				inner.fill(plan.members[i].plan, field)
			}
		}
	case plan.kind == mapKind:
		for _, key := range v.MapKeys() {
			elem := reflect.New(plan.elem.typ).Elem()
			if inner := g.keyed[key.Interface()]; inner != nil {
				elem.Set(v.MapIndex(key))
				inner.fill(plan.elem, elem)
				v.SetMapIndex(key, elem)
			}
		}
	default:
		for i := range v.Len() {
			if i < g.length {
				g.inner[i].fill(plan.elem, v.Index(i))
			} else {
				fillAbsent(plan.elem, v.Index(i))
			}
		}
	}
}
