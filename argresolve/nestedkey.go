package argresolve

import (
	"cmp"
	"strings"
)

// keyPart is one level of a nested key: a struct's field, a row, or a map's key.
type keyPart struct {
	field int    // the position of a struct's field
	text  string // a row's index without leading zeros, or a map's key
	row   bool
}

// compare orders rows by their indices, however long those are.
func (s keyPart) compare(t keyPart) int {
	if s.row {
		return cmp.Or(cmp.Compare(len(s.text), len(t.text)), strings.Compare(s.text, t.text))
	}
	return cmp.Or(cmp.Compare(s.field, t.field), strings.Compare(s.text, t.text))
}

type keyKind uint8

const (
	unknownKey    keyKind = iota
	valueKey              // it leads to a flat shape
	markerKey             // it is the marker of a field
	incompleteKey         // it stops at a struct, a map or a list of them
	badIndex              // it has something else where a row's index belongs
	tooDeep
)

// follow walks a key through the shapes. It takes rows[0].sku, rows[0][sku] and
// rows.0.sku alike, and a marker as _rows[0].done or rows[0]._done. A key
// never leads inside a scalar, nor to a field without a tag.
func (k *keyedFields) follow(key string, maxDepth int) ([]keyPart, keyKind) {
	var parts []keyPart
	s, marker := &k.bindPlan, false
	for rest := key; rest != ""; {
		if rest == "[]" && s.Flat() {
			break
		}
		token, after, ok := nextToken(rest, len(parts) == 0)
		if !ok {
			return nil, unknownKey
		}
		if s.Kind == mapKind && rest[0] == '.' && s.Elem.Core().Kind == scalarKind && !strings.Contains(after, "[") {
			token, after = rest[1:], "" // nothing nests below, so further dots are the key's own
		}
		if len(parts) == maxDepth {
			return parts, tooDeep
		}
		switch rest = after; s.Kind {
		case structKind:
			i := s.FieldIndex(token)
			if name, marked := strings.CutPrefix(token, "_"); i < 0 && marked && !marker {
				i, marker = s.FieldIndex(name), true
			}
			if i < 0 {
				return nil, unknownKey
			}
			if parts == nil {
				parts = make([]keyPart, 0, min(1+strings.Count(rest, ".")+strings.Count(rest, "["), maxDepth))
			}
			parts, s = append(parts, keyPart{field: i}), s.Fields[i].Plan.Core()
		case listKind:
			if token == "" || strings.Trim(token, "0123456789") != "" {
				return append(parts, keyPart{text: token, row: true}), badIndex
			}
			parts, s = append(parts, keyPart{text: cmp.Or(strings.TrimLeft(token, "0"), "0"), row: true}), s.Elem.Core()
		case mapKind:
			parts, s = append(parts, keyPart{text: token}), s.Elem.Core()
		default:
			return nil, unknownKey
		}
	}
	switch {
	case marker:
		return parts, markerKey
	case s.Flat():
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
		if key, ok = strings.CutPrefix(key, "."); !ok {
			return "", "", false
		}
	}
	if end := strings.IndexAny(key, ".["); end >= 0 {
		return key[:end], key[end:], true
	}
	return key, "", true
}

// sentName gives a name whose rows are counted from 0 the spelling that was sent:
// that of the whole key if it was sent, else the indices of its rows.
func sentName(name string, sentAs map[string]string) string {
	for end := len(name); end > 0 && len(sentAs) > 0; end = strings.LastIndexAny(name[:end], ".[") {
		if sent, ok := sentAs[name[:end]]; ok {
			return sent + name[end:]
		}
	}
	return name
}
