package binding

import (
	"math/bits"
	"reflect"

	"github.com/mvc/mvc/internal/optional"
)

// This file estimates, from above, what Go's runtime sets aside for a value.

// SizeOf returns the size of a t, in the type that a Budget counts in.
func SizeOf(t reflect.Type) int64 { return int64(t.Size()) } //nolint:gosec // no type is that large

// HeapSize returns what an allocation of size bytes takes. The allocator rounds a
// small one up to a size class, and a large one to whole pages.
func HeapSize(size int64) int64 {
	switch {
	case size <= 24:
		return roundUp(size, 8)
	case size <= 256:
		return roundUp(size, 16)
	case size <= 32<<10:
		return size + size/5
	default:
		return roundUp(size, 8<<10)
	}
}

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

// The layout of a map. Its slots come in groups, and its groups in tables, which
// double when they are seven eighths full. One of the largest size splits in two.
const (
	mapHeader   = 48
	tableHeader = 48
	groupSlots  = 8
	tableSlots  = 1024
	// leastInTable is a little under half of what a table holds before it splits.
	leastInTable = 420
	// largestInSlot is the largest key or element that is not allocated by itself.
	largestInSlot = 128
)

// MapSize returns what a map of type t takes with that many entries, apart from what
// its keys and elements point to.
func MapSize(t reflect.Type, entries int) int64 {
	if entries == 0 {
		return mapHeader
	}
	n := int64(entries)
	size := int64(mapHeader)
	var slot int64
	for _, part := range [...]int64{SizeOf(t.Key()), SizeOf(t.Elem())} {
		if part > largestInSlot {
			size += n * HeapSize(part)
			part = 8
		}
		slot += roundUp(max(part, 1), 8)
	}
	if n <= groupSlots {
		return size + HeapSize(groupSlots*(1+slot))
	}
	tables := int64(1)
	slots := int64(1) << bits.Len64(uint64((n*8-1)/7)) //nolint:gosec // it is positive
	if slots > tableSlots {
		tables = n/leastInTable + 1
		slots = tableSlots
	}
	return size + tables*(tableHeader+HeapSize(slots*(1+slot)))
}

// DefaultSize returns what set allocates for a field of type t.
func DefaultSize(t reflect.Type, set DefaultSetter) int64 {
	sample := reflect.New(t).Elem()
	set(sample)
	return sizeBehind(sample)
}

// sizeBehind returns what the pointers and slices of v lead to.
func sizeBehind(v reflect.Value) (size int64) {
	_, isOptional := optional.Elem(v.Type())
	switch {
	case isOptional:
		inner, _ := optional.Open(v)
		return sizeBehind(inner)
	case v.Kind() == reflect.Pointer && !v.IsNil():
		return HeapSize(SizeOf(v.Type().Elem())) + sizeBehind(v.Elem())
	case v.Kind() == reflect.Slice:
		size = HeapSize(int64(v.Len()) * SizeOf(v.Type().Elem()))
		for i := range v.Len() {
			size += sizeBehind(v.Index(i))
		}
	}
	return size
}
