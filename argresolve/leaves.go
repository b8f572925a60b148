package argresolve

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// leaf is all that was sent for one place in a nested form.
type leaf struct {
	key   string // as it was sent
	parts []keyPart
	sentValues
}

func (l *leaf) add(other leaf) {
	l.key, l.parseErr = cmp.Or(l.key, other.key), cmp.Or(l.parseErr, other.parseErr)
	l.values, l.marked = append(l.values, other.values...), l.marked || other.marked
}

// gather follows a pair of text, and appends the place that it leads to.
func (k *keyedFields) gather(b *binder, text urlencoded.Text, leaves []leaf, key, raw string) []leaf {
	if b.fatal != nil {
		return nil
	}
	parts, kind := k.follow(key, b.limits.FormDepth)
	l := leaf{key: key, parts: parts}
	switch kind {
	case unknownKey:
		return leaves
	case valueKey:
		l.values = []string{raw}
		l.parseErr = decodeAll(text, l.values)
	case markerKey:
		l.key, l.marked = "", true
	case incompleteKey:
		if l.parseErr = notNested; strings.Trim(raw, "+") == "" {
			return leaves
		}
	case badIndex:
		l.parseErr = notAnIndex
	case tooDeep:
		b.fatal = binding.BadRequest("A key nests deeper than the limit of %d levels (Config.MaxFormDepth).", b.limits.FormDepth)
		return nil
	}
	if full := cap(leaves); len(leaves) == full {
		// The first room is just enough to pass the limit of rows, and they are
		// counted whenever it doubles, so a form with too many is not read to its end.
		if leaves = b.mergeLeaves(leaves); b.fatal != nil {
			return nil
		}
		room := min(max(2*full-1, b.limits.FormRows), strings.Count(text.Raw, "&")) + 1
		leaves = append(make([]leaf, 0, room), leaves...)
	}
	return append(leaves, l)
}

// mergeLeaves sorts leaves, merges those of one place, and refuses too many rows.
func (b *binder) mergeLeaves(leaves []leaf) []leaf {
	slices.SortStableFunc(leaves, func(a, b leaf) int { return slices.CompareFunc(a.parts, b.parts, keyPart.compare) })
	merged := leaves[:0]
	for _, l := range leaves {
		if n := len(merged); n > 0 && slices.Equal(merged[n-1].parts, l.parts) {
			merged[n-1].add(l)
		} else {
			merged = append(merged, l)
		}
	}
	if hasTooManyRows(merged, b.limits.FormRows) {
		b.fatal = binding.BadRequest("A list has more than the limit of %d rows (Config.MaxFormRows).", b.limits.FormRows)
	}
	return merged
}

// hasTooManyRows counts the rows of each list and the entries of each map in sorted leaves.
func hasTooManyRows(leaves []leaf, limit int) bool {
	if len(leaves) <= limit {
		return false
	}
	var siblings []int // at each level of the previous leaf
	var previous []keyPart
	for _, l := range leaves {
		shared := sharedParts(previous, l.parts)
		siblings = siblings[:min(len(siblings), shared+1)]
		siblings = append(siblings, make([]int, len(l.parts)-len(siblings))...)
		for level := shared; level < len(l.parts); level++ {
			isField := l.parts[level].text == "" && !l.parts[level].row
			if siblings[level]++; siblings[level] > limit && !isField {
				return true
			}
		}
		previous = l.parts
	}
	return false
}

// sharedSteps counts the steps that a leaf has in common with the one before it.
func sharedParts(previous, parts []keyPart) (n int) {
	for n < len(previous) && previous[n] == parts[n] {
		n++
	}
	return n
}
