//go:build !purego

package jsoncodec

import "unsafe"

// boxes puts the strings and numbers of one body into interfaces. Go would allocate for
// each; here neighbours share an allocation, as the texts of strings do.
//
// Invariant: an interface points to an element of exactly its own type, which is written
// once, before the interface is made.
type boxes struct {
	strings []string
	floats  []float64
}

// boxesAtOnce is how many values share an allocation.
const boxesAtOnce = 16

func (b *boxes) string(s string) any {
	if len(s) > windowSize/4 { // a neighbour that is kept would keep it too
		return s
	}
	return pointingTo[any]("", nextBox(&b.strings, s))
}

func (b *boxes) float(f float64) any { return pointingTo[any](0.0, nextBox(&b.floats, f)) }

// nextBox appends value to the current boxes, or to new ones if they are full, and returns its address.
func nextBox[T any](current *[]T, value T) unsafe.Pointer {
	if len(*current) == cap(*current) {
		*current = make([]T, 0, boxesAtOnce)
	}
	*current = append(*current, value)
	return unsafe.Pointer(&(*current)[len(*current)-1])
}
