package pattern

import (
	"iter"
	"slices"
	"strings"
)

// Index finds the patterns that match a path, in order of precedence.
//
// It is a trie of segments. All the segments of one rank that are not literal
// share an edge, whatever their regular expressions, which are checked only at
// the leaves. So a depth-first walk meets patterns in exactly the order of
// [Compare], patterns that tie end in one leaf, and no node is visited twice:
// with /a/{x:\d+}/{y} and /a/{z:.+}/b, the last segment decides.
//
// Patterns that end in a catch-all lose to all the others, and have a trie of
// their own. Those that begin with one lose even to them, and are a list.
type Index[T any] struct {
	exact, prefixes node[T]
	suffixes        [][]Entry[T]
	// semicolons is set if some literal contains ";". Only a path that encodes it
	// can match such a literal, so Walk, which does not decode, must give up.
	semicolons bool
}

// Entry is a pattern in an Index, and what it stands for.
type Entry[T any] struct {
	Pattern *Pattern
	Value   T
}

// node is a node of the trie. The fields that Walk reads come first, so that they
// share a cache line, which matters in a large table.
type node[T any] struct {
	literals literals[T]
	wild     *node[T] // others[0].to, or nil
	// first is the value of the first entry, or nil if any has a regular
	// expression, so that a path which gets here may not match.
	first *T
	text  string // of the literal edge that leads here

	others  []edge[T] // the edges that are not literal, in order of precedence
	entries []Entry[T]
}

type edge[T any] struct {
	rank *segment
	to   *node[T]
}

// Add adds a pattern. It must not run concurrently with Search.
func (ix *Index[T]) Add(p *Pattern, value T) {
	entry := Entry[T]{p, value}
	n := &ix.exact
	switch p.tier() {
	case leading:
		i, tie := slices.BinarySearchFunc(ix.suffixes, p, func(group []Entry[T], p *Pattern) int {
			return Compare(group[0].Pattern, p)
		})
		if !tie {
			ix.suffixes = slices.Insert(ix.suffixes, i, nil)
		}
		ix.suffixes[i] = append(ix.suffixes[i], entry)
		return
	case trailing:
		n = &ix.prefixes
	}
	for i := range p.segments {
		n = n.child(&p.segments[i])
		ix.semicolons = ix.semicolons || strings.Contains(n.text, ";")
	}
	n.entries = append(n.entries, entry)
	// Patterns that tie have their regular expressions in the same segments.
	if !p.hasRegexp {
		n.first = &n.entries[0].Value
	}
}

func (n *node[T]) child(s *segment) *node[T] {
	if s.kind != literal {
		i, found := slices.BinarySearchFunc(n.others, s, func(e edge[T], s *segment) int { return e.rank.compare(s) })
		if !found {
			n.others = slices.Insert(n.others, i, edge[T]{s, new(node[T])})
			n.wild = n.others[0].to
		}
		return n.others[i].to
	}
	next := n.literals.get(s.text)
	if next == nil {
		next = &node[T]{text: s.text}
		n.literals.add(next)
	}
	return next
}

// Search calls visit with each group of entries that match path and tie, best
// group first and each in the order of adding, until visit returns true. It
// reports whether it did.
func (ix *Index[T]) Search(path *Path, visit func([]Entry[T]) bool) bool {
	if ix.exact.search(path, 0, false, visit) || ix.prefixes.search(path, 0, true, visit) {
		return true
	}
	for _, group := range ix.suffixes {
		if visitMatching(group, path, visit) {
			return true
		}
	}
	return false
}

func (n *node[T]) search(path *Path, i int, prefix bool, visit func([]Entry[T]) bool) bool {
	if i < path.len() {
		text := path.segment(i)
		if next := n.literals.get(text); next != nil && next.search(path, i+1, prefix, visit) {
			return true
		}
		for _, e := range n.others {
			if (text != "" || e.rank.kind == star) && e.to.search(path, i+1, prefix, visit) {
				return true
			}
		}
		if !prefix {
			return false
		}
	}
	switch {
	case len(n.entries) == 0:
		return false
	case prefix || n.first == nil:
		return visitMatching(n.entries, path, visit)
	default:
		return visit(n.entries)
	}
}

// visitMatching calls visit with the entries of group that match path, if any do.
// It allocates only if some match and some do not.
func visitMatching[T any](group []Entry[T], path *Path, visit func([]Entry[T]) bool) bool {
	var kept []Entry[T]
	all := true
	for i, e := range group {
		switch matches := e.Pattern.Matches(path); {
		case !matches && all:
			all = false
			kept = slices.Clip(group[:i])
		case matches && !all:
			kept = append(kept, e)
		}
	}
	if all {
		kept = group
	}
	return len(kept) > 0 && visit(kept)
}

// Groups yields the entries in the groups that tie, in no order.
func (ix *Index[T]) Groups() iter.Seq[[]Entry[T]] {
	return func(yield func([]Entry[T]) bool) {
		stop := func(group []Entry[T]) bool { return len(group) > 0 && !yield(group) }
		if !ix.exact.near(nil, true, stop) && !ix.prefixes.near(nil, true, stop) {
			_ = slices.ContainsFunc(ix.suffixes, stop)
		}
	}
}

// Overlapping calls visit with each entry whose pattern overlaps p, until visit
// returns true, and reports whether it did. It skips the branches of the trie
// whose literal differs from p's.
func (ix *Index[T]) Overlapping(p *Pattern, visit func(*Entry[T]) bool) bool {
	each := func(group []Entry[T]) bool {
		for i := range group {
			if p.Overlaps(group[i].Pattern) && visit(&group[i]) {
				return true
			}
		}
		return false
	}
	segments := p.segments
	open := p.catchAll != none
	if p.catchAll == leading {
		segments = nil
	}
	return ix.exact.near(segments, open, each) || ix.prefixes.near(segments, open, each) || slices.ContainsFunc(ix.suffixes, each)
}

// near visits the groups of the nodes that segments can lead through from n. If
// open is set, it also visits all the nodes below the last segment.
func (n *node[T]) near(segments []segment, open bool, visit func([]Entry[T]) bool) bool {
	if visit(n.entries) {
		return true
	}
	if len(segments) == 0 && !open {
		return false
	}
	rest := segments[min(1, len(segments)):]
	if len(segments) > 0 && segments[0].kind == literal {
		if next := n.literals.get(segments[0].text); next != nil && next.near(rest, open, visit) {
			return true
		}
	} else if slices.ContainsFunc(n.literals.slots, func(e literalEdge[T]) bool { return e.to != nil && e.to.near(rest, open, visit) }) {
		return true
	}
	return slices.ContainsFunc(n.others, func(e edge[T]) bool { return e.to.near(rest, open, visit) })
}
