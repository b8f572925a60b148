package pagecompiler

import (
	"reflect"
	"sync/atomic"
)

// maxTypes bounds what one place in a template remembers. For further types it
// works things out each time, as html/template does for all.
const maxTypes = 16

// byType is what one place has learnt about the types it has met. Reading it
// takes no lock.
type byType[T any] struct{ first atomic.Pointer[learnt[T]] }

type learnt[T any] struct {
	typ   reflect.Type
	fact  T
	next  *learnt[T]
	count int // of this one and those after it
}

func (b *byType[T]) find(t reflect.Type) *T {
	for l := b.first.Load(); l != nil; l = l.next {
		if l.typ == t {
			return &l.fact
		}
	}
	return nil
}

// learn keeps a fact if there is room, and if no other run is adding one.
func (b *byType[T]) learn(t reflect.Type, fact T) *T {
	l := &learnt[T]{typ: t, fact: fact, next: b.first.Load(), count: 1}
	if l.next != nil {
		l.count += l.next.count
	}
	if l.count <= maxTypes && b.find(t) == nil {
		b.first.CompareAndSwap(l.next, l)
	}
	return &l.fact
}
