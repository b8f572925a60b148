package argresolve

import (
	"cmp"
	"slices"
	"sync"

	"github.com/mvc/mvc/internal/input/urlencoded"
)

// leaf is all that was sent for one place in a nested form.
type leaf struct {
	key   string // as it was sent
	parts []keyPart
	sentValues
	// inQuery is set for a struct with schema tags, which reads the query and the form together.
	inQuery bool
}

// add merges a later leaf of the same place into l.
func (l *leaf) add(other *leaf) {
	l.key = cmp.Or(l.key, other.key)
	l.parseErr = cmp.Or(l.parseErr, other.parseErr)
	l.values = append(l.values, other.values...)
	l.marked = l.marked || other.marked
}

// sortLeaves sorts leaves by their places, and merges those of one place with add.
func sortLeaves(leaves []leaf, add func(first, later *leaf)) []leaf {
	inOrder := true
	for i := 1; i < len(leaves) && inOrder; i++ {
		inOrder = compareParts(leaves[i-1].parts, leaves[i].parts) < 0
	}
	if inOrder { // as from a page that lists its inputs in the order of the struct
		return leaves
	}
	slices.SortStableFunc(leaves, func(a, b leaf) int { return compareParts(a.parts, b.parts) })
	merged := leaves[:0]
	for i := range leaves {
		if n := len(merged); n > 0 && slices.Equal(merged[n-1].parts, leaves[i].parts) {
			add(&merged[n-1], &leaves[i])
		} else {
			merged = append(merged, leaves[i])
		}
	}
	return merged
}

// branch is a node in the tree of a form's nested keys: the sorted leaves whose first
// depth parts are the same. Its children are the fields, rows or map entries that were
// sent below it. A row's index is only a label, so a large one allocates nothing.
type branch struct {
	leaves []leaf
	depth  int
}

func (br branch) isEmpty() bool { return len(br.leaves) == 0 }

// split returns what was sent for this very place, or nil, and the branch without it.
func (br branch) split() (own *leaf, below branch) {
	if br.isEmpty() || len(br.leaves[0].parts) > br.depth {
		return nil, br
	}
	return &br.leaves[0], branch{br.leaves[1:], br.depth}
}

// part is the last part of the key that leads to br, which is not the root.
func (br branch) part() *keyPart { return &br.leaves[0].parts[br.depth-1] }

// take removes the first child from a branch that has no leaf of its own, and returns it.
func (br *branch) take() branch {
	part, n := br.leaves[0].parts[br.depth], 1
	for n < len(br.leaves) && br.leaves[n].parts[br.depth] == part {
		n++
	}
	child := branch{br.leaves[:n], br.depth + 1}
	br.leaves = br.leaves[n:]
	return child
}

// takeField is take if the first child has that position, and else returns an empty branch.
func (br *branch) takeField(position int) branch {
	if br.isEmpty() || br.leaves[0].parts[br.depth].field != position {
		return branch{}
	}
	return br.take()
}

// children counts those of a branch that has no leaf of its own.
func (br branch) children() (n int) {
	for ; !br.isEmpty(); n++ {
		br.take()
	}
	return n
}

// usualParts is how many parts of a key fit on the stack while it is followed.
const usualParts = 8

// leafList gathers the leaves of one request. Their parts and values are cut from blocks,
// so that a key allocates nothing of its own.
type leafList struct {
	leaves []leaf
	parts  []keyPart
	values []string
	// fromJSON counts the leaves that were read from JSON, of which one key may give many.
	fromJSON int
	// decoded gives the values with escapes a buffer to share.
	decoded urlencoded.Unescaper
	first   *leafMemory // nil until there is a leaf
}

// leafMemory is the first blocks of a leafList. User code gets only the strings in them.
type leafMemory struct {
	leaves [maxBlock / 2]leaf
	parts  [maxBlock]keyPart
	values [maxBlock / 2]string
	// usedLeaves is how many of leaves have been given out.
	usedLeaves int
}

var leafMemories = sync.Pool{New: func() any { return new(leafMemory) }}

// release ends the use of the leaves.
func (g *leafList) release() {
	m := g.first
	if m == nil {
		return
	}
	clear(m.leaves[:m.usedLeaves])
	clear(m.parts[:])
	clear(m.values[:])
	leafMemories.Put(m)
}

// maxBlock is the most parts or values in one block.
const maxBlock = 256

// room is how many more leaves are expected.
func (g *leafList) room() int { return cap(g.leaves) - len(g.leaves) }

// grow makes room for so many leaves of text in all, and for at least one more.
func (g *leafList) grow(text urlencoded.Text, room int) {
	room = max(room, len(g.leaves)+1)
	if g.first == nil {
		m := leafMemories.Get().(*leafMemory)
		g.first = m
		g.parts = m.parts[:]
		g.values = m.values[:]
		g.decoded.Expect = len(text.Raw) / 4
		m.usedLeaves = 0
		if room <= len(m.leaves) {
			m.usedLeaves = room
			g.leaves = append(m.leaves[:0:room], g.leaves...)
			return
		}
	}
	g.leaves = append(make([]leaf, 0, room), g.leaves...)
}

func (g *leafList) addFromJSON(leaves []leaf) {
	g.leaves = append(g.leaves, leaves...)
	g.fromJSON += len(leaves)
}

// keepParts returns a copy of parts.
func (g *leafList) keepParts(parts []keyPart) []keyPart {
	return cutFrom(&g.parts, parts, g.room())
}

// decode returns a list of one value. asFile says that its field takes files.
func (g *leafList) decode(text urlencoded.Text, raw string, asFile bool) ([]string, parseError) {
	values := cutFrom(&g.values, []string{raw}, g.room())
	if !text.HasUploads && text.Charset.IsUTF8() {
		if value, ok := g.decoded.Unescape(raw); ok {
			values[0] = value
			return values, noParseError
		}
	}
	return values, decodeAll(text, values, asFile)
}

// cutFrom copies items into the block, or into a new one for so many such lists. The copy
// has no spare capacity, so that an append to it leaves the block alone.
func cutFrom[T any](block *[]T, items []T, lists int) []T {
	n := len(items)
	if len(*block) < n {
		*block = make([]T, max(n, min(n*lists, maxBlock)))
	}
	kept := (*block)[:n:n]
	*block = (*block)[n:]
	copy(kept, items)
	return kept
}
