package argresolve

import (
	"cmp"
	"strings"
)

// step is one level of a nested key: a struct's field, a row, or a map's key.
type step struct {
	field int    // the position of a struct's field
	text  string // a row's index without leading zeros, or a map's key
	row   bool
}

// compare orders rows by their indices, however long those are.
func (s step) compare(t step) int {
	if s.row {
		return cmp.Or(cmp.Compare(len(s.text), len(t.text)), strings.Compare(s.text, t.text))
	}
	return cmp.Or(cmp.Compare(s.field, t.field), strings.Compare(s.text, t.text))
}

type verdict uint8

const (
	unknownKey verdict = iota
	valueKey           // it leads to a flat shape
	markerKey          // it is the marker of a field
	shortKey           // it stops at a struct, a map or a list of them
	badIndex           // it has something else where a row's index belongs
	tooDeep
)

// follow walks a key through the shapes. It takes rows[0].sku, rows[0][sku] and
// rows.0.sku alike, and a marker as _rows[0].done or rows[0]._done. A key
// never leads inside a scalar, nor to a field without a tag.
func (k *keyed) follow(key string, maxDepth int) ([]step, verdict) {
	var steps []step
	s, marker := &k.shape, false
	for rest := key; rest != ""; {
		if rest == "[]" && s.flat() {
			break
		}
		token, after, ok := nextToken(rest, len(steps) == 0)
		if !ok {
			return nil, unknownKey
		}
		if s.kind == mapShape && rest[0] == '.' && s.elem.core().kind == scalarShape && !strings.Contains(after, "[") {
			token, after = rest[1:], "" // nothing nests below, so further dots are the key's own
		}
		if len(steps) == maxDepth {
			return steps, tooDeep
		}
		switch rest = after; s.kind {
		case structShape:
			i := s.field(token)
			if name, marked := strings.CutPrefix(token, "_"); i < 0 && marked && !marker {
				i, marker = s.field(name), true
			}
			if i < 0 {
				return nil, unknownKey
			}
			if steps == nil {
				steps = make([]step, 0, min(1+strings.Count(rest, ".")+strings.Count(rest, "["), maxDepth))
			}
			steps, s = append(steps, step{field: i}), s.fields[i].shape.core()
		case listShape:
			if token == "" || strings.Trim(token, "0123456789") != "" {
				return append(steps, step{text: token, row: true}), badIndex
			}
			steps, s = append(steps, step{text: cmp.Or(strings.TrimLeft(token, "0"), "0"), row: true}), s.elem.core()
		case mapShape:
			steps, s = append(steps, step{text: token}), s.elem.core()
		default:
			return nil, unknownKey
		}
	}
	switch {
	case marker:
		return steps, markerKey
	case s.flat():
		return steps, valueKey
	case len(steps) == 0:
		return nil, unknownKey
	default:
		return steps, shortKey
	}
}

// nextToken cuts the next name or index off a key.
func nextToken(key string, first bool) (token, rest string, ok bool) {
	if !first {
		if key[0] == '[' {
			return strings.Cut(key[1:], "]")
		}
		if key, ok = strings.CutPrefix(key, "."); !ok {
			return "", "", false
		}
	}
	if end := strings.IndexAny(key, ".["); end >= 0 {
		return key[:end], key[end:], true
	}
	return key, "", true
}

// rename gives a name whose rows are counted from 0 the spelling that was sent:
// that of the whole key if it was sent, else the indices of its rows.
func rename(name string, sentAs map[string]string) string {
	for end := len(name); end > 0 && len(sentAs) > 0; end = strings.LastIndexAny(name[:end], ".[") {
		if sent, ok := sentAs[name[:end]]; ok {
			return sent + name[end:]
		}
	}
	return name
}
