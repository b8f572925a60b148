package pagecompiler

import (
	"reflect"
	"sync/atomic"
)

// maxTypes bounds the entries of a typeCache. For further types the node computes
// the value on each run, as html/template does for all.
const maxTypes = 16

// typeCache is an inline cache: it holds what one node of a template has computed
// for each type that it has seen. It is a linked list that is read without a lock.
type typeCache[T any] struct{ first atomic.Pointer[cacheEntry[T]] }

type cacheEntry[T any] struct {
	typ   reflect.Type
	value T
	next  *cacheEntry[T]
	count int // of this entry and those after it
}

func (c *typeCache[T]) find(t reflect.Type) *T {
	for e := c.first.Load(); e != nil; e = e.next {
		if e.typ == t {
			return &e.value
		}
	}
	return nil
}

// add caches a value, unless the cache is full or another goroutine is adding
// one. It returns the value either way.
func (c *typeCache[T]) add(t reflect.Type, value T) *T {
	e := &cacheEntry[T]{typ: t, value: value, next: c.first.Load(), count: 1}
	if e.next != nil {
		e.count += e.next.count
	}
	if e.count <= maxTypes && c.find(t) == nil {
		c.first.CompareAndSwap(e.next, e)
	}
	return &e.value
}
