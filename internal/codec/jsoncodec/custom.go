package jsoncodec

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/optional"
)

// bindCustom lets the user's codec decide what converts. r holds the unknown
// keys that the survey found.
func (b *bodyReader) bindCustom(r *reader, body []byte, dst any) error {
	unknown := r.bindError()
	v := reflect.ValueOf(dst).Elem()
	// Some codecs make strings that point into their input.
	if err := b.converter.custom.DecodeJSON(bytes.Clone(body), dst); err != nil {
		// Its error has no field names that we could read, so look for them anew.
		v.SetZero()
		if named := b.fill(r, body, dst); named != nil {
			return named
		}
		return fmt.Errorf("the JSON codec refused the body: %w", err)
	}
	if b.root.defaulted {
		b.rewind(r, body)
		r.strict = false
		r.gaps(b.root).fill(b.root, v)
	}
	return unknown
}

// gaps is what a body sent of a value that holds defaults, and so what it left
// out. It is gathered before any of it is filled, because a later key can
// replace an earlier one. A nil *gaps is a value with nothing to fill.
type gaps struct {
	absent bool // null was sent
	sent   memberSet
	inner  map[int]*gaps // by a member's ordinal or an element's index
	length int           // of a list
	keyed  map[any]*gaps // by a map's key
}

// gaps moves past the next value.
func (r *reader) gaps(s *decodePlan) *gaps {
	first := r.peek()
	switch {
	case !s.defaulted:
	case first == 'n':
		r.skip()
		return &gaps{absent: true}
	case s.kind == pointerKind || s.kind == optionalKind:
		return r.gaps(s.elem)
	case s.kind == structKind && first == '{':
		return r.objectGaps(s)
	case s.kind == mapKind && first == '{':
		g := &gaps{keyed: map[any]*gaps{}}
		for r.nextKey() {
			key := reflect.New(s.key.typ).Elem()
			_, ok := r.mapKey(s.key, key)
			if inner := r.gaps(s.elem); ok {
				g.keyed[key.Interface()] = inner
			}
		}
		return g
	case (s.kind == sliceKind || s.kind == arrayKind) && first == '[':
		g := &gaps{}
		for ; r.nextElem(); g.length++ {
			g.put(g.length, r.gaps(s.elem))
		}
		return g
	}
	r.skip()
	return nil
}

func (r *reader) objectGaps(s *decodePlan) *gaps {
	g := &gaps{}
	for r.nextKey() {
		switch m := r.member(s, 0); {
		case m == nil:
		case r.atAbsence(m):
			r.skip()
		default:
			g.sent.add(m.ordinal)
			if inner := r.gaps(m.plan); m.plan.defaulted {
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
func (g *gaps) fill(s *decodePlan, v reflect.Value) {
	switch {
	case g == nil:
	case g.absent:
		fillAbsent(s, v)
	case s.kind == pointerKind:
		if !v.IsNil() {
			g.fill(s.elem, v.Elem())
		}
	case s.kind == optionalKind:
		if inner, state := optional.Open(v); *state == optional.Set {
			g.fill(s.elem, inner)
		}
	case s.kind == structKind:
		fillMembers(s, v, &g.sent)
		for i, inner := range g.inner {
			if field, ok := s.members[i].reach(v); ok {
				inner.fill(s.members[i].plan, field)
			}
		}
	case s.kind == mapKind:
		for _, key := range v.MapKeys() {
			elem := reflect.New(s.elem.typ).Elem()
			if inner := g.keyed[key.Interface()]; inner != nil {
				elem.Set(v.MapIndex(key))
				inner.fill(s.elem, elem)
				v.SetMapIndex(key, elem)
			}
		}
	default:
		for i := range v.Len() {
			if i < g.length {
				g.inner[i].fill(s.elem, v.Index(i))
			} else {
				fillAbsent(s.elem, v.Index(i))
			}
		}
	}
}

// appendCustom writes with the user's codec.
func (e *Encoder) appendCustom(buf []byte, v reflect.Value) ([]byte, error) {
	if e.needsDryRun {
		scratch, err := e.converter.append(buf, e.plan, v, true)
		if buf = scratch[:len(buf)]; err != nil {
			return buf, err
		}
	}
	out := new(bytes.Buffer) // not over buf, which may be pooled
	err := e.converter.custom.EncodeJSON(out, v.Interface())
	// Encoders like to end with a newline, which would split a stream's event.
	text := bytes.TrimRight(out.Bytes(), " \t\r\n")
	switch {
	case err != nil:
		return buf, err
	case len(text) == 0:
		return buf, errors.New("the JSON codec wrote nothing")
	default:
		return append(buf, text...), nil
	}
}

// mayRecur reports whether a value of l can hold itself. visits is true for the
// layouts on the way to l, and false for those that are done with.
func (l *encodePlan) mayRecur(visits map[*encodePlan]bool) bool {
	if onTheWay, visited := visits[l]; visited {
		return onTheWay
	}
	visits[l] = true
	if l.kind == interfaceKind || l.elem != nil && l.elem.mayRecur(visits) {
		return true
	}
	for i := range l.fields {
		if l.fields[i].plan.mayRecur(visits) {
			return true
		}
	}
	visits[l] = false
	return false
}
