package pattern

// literals is a node's literal edges: a hash table with linear probing. A Go
// map would hash and compare each segment as a string, which costs as much as
// the rest of the search. Clients add no keys, so they cannot crowd it.
type literals[T any] struct {
	slots []literalEdge[T] // a power of two, at most half of them used
	count int
}

type literalEdge[T any] struct {
	key  key
	text string
	to   *node[T]
}

// key is the first and the last eight bytes of a segment. With the length,
// that is the whole of all but the longest.
type key struct{ head, tail uint64 }

// keyOf returns the key of text[from:to]. It may read the bytes around them.
func keyOf(text string, from, to int) key {
	var k key
	if from+wordSize <= len(text) {
		k.head = load(text[from:])
	} else {
		k.head = lastWord(text, from)
	}
	if size := to - from; size > wordSize {
		k.tail = load(text[to-wordSize:])
	} else {
		k.head &^= ^uint64(0) << uint(8*size) //nolint:gosec // it is positive
	}
	return k
}

func (k key) hash() uint64 {
	const odd = 0x9e3779b97f4a7c15
	h := (k.head*odd + k.tail)
	return (h ^ h>>32) * odd >> 32
}

// get returns the node that text[from:to] leads to, or nil.
func (l *literals[T]) get(text string, from, to int) *node[T] {
	k, mask := keyOf(text, from, to), uint64(len(l.slots)-1) //nolint:gosec // the caller has seen that there are slots
	for i := k.hash(); ; i++ {
		e := &l.slots[i&mask]
		if e.to == nil || e.key == k && len(e.text) == to-from && (to-from <= 2*wordSize || e.text == text[from:to]) {
			return e.to
		}
	}
}

// add adds an edge that is not there yet.
func (l *literals[T]) add(text string, to *node[T]) {
	if l.count++; 2*l.count > len(l.slots) {
		old := l.slots
		l.slots = make([]literalEdge[T], max(2, 2*len(old)))
		for _, e := range old {
			if e.to != nil {
				l.place(e)
			}
		}
	}
	l.place(literalEdge[T]{keyOf(text, 0, len(text)), text, to})
}

func (l *literals[T]) place(e literalEdge[T]) {
	i, mask := e.key.hash(), uint64(len(l.slots)-1) //nolint:gosec // it is positive
	for l.slots[i&mask].to != nil {
		i++
	}
	l.slots[i&mask] = e
}
