package argresolve

import (
	"cmp"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// keyPart is one level of a nested key: a struct's field, a row, or a map's key.
type keyPart struct {
	field int    // the position of a struct's field, or jsonRow
	text  string // a row's index without leading zeros, or a map's key
	row   bool
}

// compareParts orders keys level by level: fields by position, map keys as text, and rows
// by their indices as numbers of any length.
func compareParts(a, b []keyPart) int {
	for i := range min(len(a), len(b)) {
		switch s, t := &a[i], &b[i]; {
		case s.field != t.field:
			return cmp.Compare(s.field, t.field)
		case s.row && len(s.text) != len(t.text):
			return cmp.Compare(len(s.text), len(t.text))
		case s.text != t.text:
			return strings.Compare(s.text, t.text)
		}
	}
	return cmp.Compare(len(a), len(b))
}

// keyKind is what follow finds a key to be.
type keyKind uint8

const (
	unknownKey    keyKind = iota
	valueKey              // it leads to a flat plan
	markerKey             // it is the marker of a field
	incompleteKey         // it stops at a struct, a map or a list of them
	badIndex              // it has something else where a row's index belongs
	tooDeep
)

// follow splits a key into its parts by walking the bind plan. It takes rows[0].sku,
// rows[0][sku] and rows.0.sku alike, and a marker as _rows[0].done or rows[0]._done. A
// key never leads inside a scalar, nor to a field without a tag. The parts are appended
// to an empty list.
func (k *keyedFields) follow(parts []keyPart, key string, maxDepth int) ([]keyPart, keyKind) {
	p, marker := &k.Plan, false
	for rest := key; rest != ""; {
		if rest == "[]" && p.Flat() {
			break
		}
		token, after, ok := nextToken(rest, len(parts) == 0)
		if !ok {
			return nil, unknownKey
		}
		mapOfScalars := p.Kind == binding.MapKind && p.Elem.Core().Kind == binding.ScalarKind
		if mapOfScalars && rest[0] == '.' && !strings.Contains(after, "[") {
			token, after = rest[1:], "" // nothing nests below, so further dots belong to the map's key
		}
		if len(parts) == maxDepth {
			return parts, tooDeep
		}
		rest = after
		switch p.Kind {
		case binding.StructKind:
			i := p.FieldIndex(token)
			if name, marked := strings.CutPrefix(token, "_"); i < 0 && marked && !marker {
				i = p.FieldIndex(name)
				marker = true
			}
			if i < 0 {
				return nil, unknownKey
			}
			parts = append(parts, keyPart{field: i})
			p = p.Fields[i].Plan.Core()
		case binding.ListKind:
			if !isIndex(token) {
				return append(parts, keyPart{text: token, row: true}), badIndex
			}
			parts = append(parts, keyPart{text: cmp.Or(strings.TrimLeft(token, "0"), "0"), row: true})
			p = p.Elem.Core()
		case binding.MapKind:
			parts = append(parts, keyPart{text: token})
			p = p.Elem.Core()
		default:
			return nil, unknownKey
		}
	}
	switch {
	case marker:
		return parts, markerKey
	case p.Flat():
		return parts, valueKey
	case len(parts) == 0:
		return nil, unknownKey
	default:
		return parts, incompleteKey
	}
}

// nextToken cuts the next name or index off a key.
func nextToken(key string, first bool) (token, rest string, ok bool) {
	if !first {
		if key[0] == '[' {
			return strings.Cut(key[1:], "]")
		}
		key, ok = strings.CutPrefix(key, ".")
		if !ok {
			return "", "", false
		}
	}
	end := levelEnd(key)
	return key[:end], key[end:], true
}

// levelEnd returns the place of a key's first dot or bracket, or else its length.
func levelEnd(key string) (end int) {
	for end < len(key) && key[end] != '.' && key[end] != '[' {
		end++
	}
	return end
}

func isIndex(token string) bool {
	for i := range len(token) {
		if token[i] < '0' || token[i] > '9' {
			return false
		}
	}
	return token != ""
}

// gather adds the leaf of one key and its value, unless the key is unknown.
func (k *keyedFields) gather(b *binder, text urlencoded.Text, g *leafList, key, raw string) {
	if b.fatal != nil {
		return
	}
	var few [usualParts]keyPart
	parts, kind := k.follow(few[:0], key, b.limits.FormDepth)
	switch {
	case kind == unknownKey:
		return
	case kind == tooDeep:
		b.fatal = tooDeepError(b.limits.FormDepth)
		return
	case kind != incompleteKey && !b.makeRoom(g, text):
		return
	}
	l := leaf{key: key, parts: g.keepParts(parts)}
	switch kind {
	case valueKey:
		l.values, l.parseErr = g.decode(text, raw, text.HasUploads && isUpload(k.planAt(l.parts)))
	case markerKey:
		l.key = ""
		l.marked = true
	case incompleteKey:
		k.gatherWhole(b, text, g, l, raw)
		return
	default:
		l.parseErr = notAnIndex
	}
	g.leaves = append(g.leaves, l)
}

// gatherWhole adds the leaves of a key that stops at a struct, a map or a list of them.
// Its value must be JSON.
func (k *keyedFields) gatherWhole(b *binder, text urlencoded.Text, g *leafList, l leaf, raw string) {
	if text.HasUploads {
		if fromPart, isJSON := k.leavesOfPart(b, l, raw); isJSON {
			g.addFromJSON(fromPart)
			return
		}
	}
	l.parseErr = notNested
	isFile := text.HasUploads && strings.HasPrefix(raw, urlencoded.UploadPlaceholder) && !strings.Contains(raw, urlencoded.OrText)
	if isFile || k.planAt(l.parts).Innermost().Kind == binding.PartKind {
		l.parseErr = notPart
	}
	if strings.Trim(raw, "+") == "" {
		return // a blank counts as absent
	}
	if value, ok := asJSON(text, raw); ok {
		g.addFromJSON(k.leavesOfJSON(b, l, value, text.HasUploads))
	} else if b.makeRoom(g, text) {
		g.leaves = append(g.leaves, l)
	}
}

// makeRoom makes room for a leaf, and reports whether binding goes on. The rows are counted
// whenever the list must grow, and its first capacity is just above their limit. So a form
// with too many is not read to its end.
func (b *binder) makeRoom(g *leafList, text urlencoded.Text) bool {
	if g.room() > 0 {
		return true
	}
	full := len(g.leaves)
	g.leaves = b.mergeLeaves(g.leaves)
	if b.fatal != nil {
		return false
	}
	most := strings.Count(text.Raw, "&") + 1 + g.fromJSON
	g.grow(text, min(max(2*full, b.limits.FormRows+1), most))
	return true
}

func tooDeepError(limit int) error {
	return binding.BadRequest("A key nests deeper than the limit of %d levels (Config.MaxFormDepth).", limit)
}

func tooManyRowsError(limit int) error {
	return binding.BadRequest("A list has more than the limit of %d rows (Config.MaxFormRows).", limit)
}

// mergeLeaves sorts leaves, merges those of one place, and refuses too many rows.
func (b *binder) mergeLeaves(leaves []leaf) []leaf {
	merged := sortLeaves(leaves, (*leaf).add)
	if hasTooManyRows(merged, b.limits.FormRows) {
		b.fatal = tooManyRowsError(b.limits.FormRows)
	}
	return merged
}

// hasTooManyRows reports whether a list or a map has more than limit entries. The
// leaves are sorted.
func hasTooManyRows(leaves []leaf, limit int) bool {
	if len(leaves) <= limit {
		return false
	}
	var siblings []int // for each level of the previous leaf, the children of its parent so far
	var previous []keyPart
	for _, l := range leaves {
		shared := sharedParts(previous, l.parts)
		siblings = siblings[:min(len(siblings), shared+1)]
		siblings = append(siblings, make([]int, len(l.parts)-len(siblings))...)
		for level := shared; level < len(l.parts); level++ {
			isField := l.parts[level].text == "" && !l.parts[level].row
			siblings[level]++
			if siblings[level] > limit && !isField {
				return true
			}
		}
		previous = l.parts
	}
	return false
}

// sharedParts counts the leading parts that a key has in common with the one sorted
// before it.
func sharedParts(previous, parts []keyPart) (n int) {
	for n < len(previous) && previous[n] == parts[n] {
		n++
	}
	return n
}
