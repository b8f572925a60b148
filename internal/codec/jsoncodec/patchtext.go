package jsoncodec

import "slices"

// pair is one member of a JSON object. Its slices are parts of the object's text.
type pair struct {
	name  string
	key   []byte // as it was written, with its colon
	value []byte
}

func (e pair) isNull() bool { return e.value[0] == 'n' }

// pairsOf returns the members of an object. Of a repeated key, the last counts.
func pairsOf(object []byte) []pair {
	members, _ := splitObject(object)
	list := make([]pair, len(members))
	for i, m := range members {
		list[i] = pair{m.name, m.text[:len(m.text)-len(m.value)], m.value}
	}
	return lastOfEach(list, func(e pair) string { return e.name })
}

// lastOfEach drops each item whose identity a later one has too.
func lastOfEach[T any, K comparable](list []T, identity func(T) K) []T {
	if len(list) < 2 {
		return list
	}
	seen := make(map[K]bool, len(list))
	slices.Reverse(list)
	kept := list[:0]
	for _, item := range list {
		if id := identity(item); !seen[id] {
			seen[id] = true
			kept = append(kept, item)
		}
	}
	slices.Reverse(kept)
	return kept
}

// appendKey appends a key to an object that is being written.
func appendKey(object, key []byte) []byte {
	if object[len(object)-1] != '{' {
		object = append(object, ',')
	}
	return append(object, key...)
}

// appendMerged is the algorithm of RFC 7396, on text. target may be empty. Its
// members keep their order, and those that the patch does not name their text.
func appendMerged(dst, target, patch []byte) []byte {
	if patch[0] != '{' {
		return append(dst, patch...)
	}
	var old []pair
	if len(target) > 0 && target[0] == '{' {
		old = pairsOf(target)
	}
	changes := pairsOf(patch)
	pending := make(map[string]pair, len(changes))
	for _, e := range changes {
		pending[e.name] = e
	}
	dst = append(dst, '{')
	for _, e := range old {
		if change, changed := pending[e.name]; !changed {
			dst = append(appendKey(dst, e.key), e.value...)
		} else if !change.isNull() {
			dst = appendMerged(appendKey(dst, e.key), e.value, change.value)
		}
		delete(pending, e.name)
	}
	for _, e := range changes {
		if _, isNew := pending[e.name]; isNew && !e.isNull() {
			dst = appendMerged(appendKey(dst, e.key), nil, e.value)
		}
	}
	return append(dst, '}')
}
