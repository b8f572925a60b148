package pattern

import (
	"math/bits"

	"github.com/mvc/mvc/internal/swar"
)

// literals is a node's literal edges: a hash table with linear probing. A Go
// map would hash and compare each segment as a string, which costs as much as
// the rest of the search. Clients add no keys, so they cannot crowd it.
type literals[T any] struct {
	slots []literalEdge[T] // a power of two, at most half of them used
	count int
}

type literalEdge[T any] struct {
	key uint64
	to  *node[T]
}

// keyOf returns the hash key of a segment. A segment of under eight bytes has its
// bytes followed by a slash, a key that no other segment has, so Walk need not
// compare the text. A longer one has a hash in which no byte is a slash.
func keyOf(segment string) uint64 {
	if len(segment) < swar.Size {
		return withSlash(lastWord(segment, 0), len(segment))
	}
	h := swar.Load(segment[len(segment)-swar.Size:])
	for at := 0; at+swar.Size < len(segment); at += swar.Size {
		h = bits.RotateLeft64(h*odd, 29) + swar.Load(segment[at:])
	}
	return h*odd | swar.Highs
}

const odd = 0x9e3779b97f4a7c15

// home is the first slot to try for key, before it is cut to the table's size.
func home(key uint64) uint64 { return (key ^ key>>29) * odd >> 40 }

// get returns the node that a segment leads to, or nil.
func (l *literals[T]) get(segment string) *node[T] {
	if l.count == 0 {
		return nil
	}
	key, mask := keyOf(segment), uint64(len(l.slots)-1) //nolint:gosec // it is positive
	for i := home(key); ; i++ {
		if e := &l.slots[i&mask]; e.to == nil || (e.key == key && e.to.text == segment) {
			return e.to
		}
	}
}

// add adds an edge that is not there yet.
func (l *literals[T]) add(to *node[T]) {
	l.count++
	if 2*l.count > len(l.slots) {
		old := l.slots
		l.slots = make([]literalEdge[T], max(2, 2*len(old)))
		for _, e := range old {
			if e.to != nil {
				l.place(e)
			}
		}
	}
	l.place(literalEdge[T]{keyOf(to.text), to})
}

func (l *literals[T]) place(e literalEdge[T]) {
	i, mask := home(e.key), uint64(len(l.slots)-1) //nolint:gosec // it is positive
	for l.slots[i&mask].to != nil {
		i++
	}
	l.slots[i&mask] = e
}

// lastWord returns the fewer than eight bytes of text that begin at from, and then zeros.
func lastWord(text string, from int) (w uint64) {
	if n := len(text); n >= swar.Size {
		return swar.Load(text[n-swar.Size:]) >> uint(8*(from+swar.Size-n)) //nolint:gosec // it is positive
	}
	for i := len(text) - 1; i >= from; i-- {
		w = w<<8 | uint64(text[i])
	}
	return w
}

// withSlash puts a slash after the first size bytes of w. The other bytes must be zero.
func withSlash(w uint64, size int) uint64 { return w | '/'<<(8*uint(size)&63) } //nolint:gosec // it is positive
