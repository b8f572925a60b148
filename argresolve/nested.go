package argresolve

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gorilla/schema"

	"github.com/mvc/mvc/internal/binding"
)

// branch is the tree that gorilla/schema makes of nested keys. It decodes into
// this type and never into a user's: it would bind fields without tags, walk
// into a time.Time, and convert by rules of its own. The keys that it gets are
// those that the plan allows, with every level numbered densely from 0, so no
// index can be negative or make it allocate more than was sent.
type branch struct {
	Leaf     int      `schema:"leaf"` // counted from 1; 0 for none
	Branches []branch `schema:"b"`
}

// tree is a decoded nested form.
type tree struct {
	*binder
	leaves []leaf
}

// first returns a leaf at or below br. All of them share the steps down to it.
func (t *tree) first(br *branch) *leaf {
	for br.Leaf == 0 {
		br = &br.Branches[0]
	}
	return &t.leaves[br.Leaf-1]
}

// bindNested fills the fields that leaves lie in, but for those
// that were sent flat, and returns their positions.
func (k *keyed) bindNested(b *binder, leaves []leaf, sentFlat func(int) bool, dst reflect.Value) []int {
	t := tree{binder: b, leaves: b.settle(leaves)}
	if b.fatal != nil {
		return nil
	}
	var root branch
	if err := b.decoder.Decode(&root, denseKeys(t.leaves)); err != nil {
		b.fatal = fmt.Errorf("mvc: decoding nested keys: %w", err)
		return nil
	}
	if b.sentAs == nil {
		b.sentAs = map[string]string{}
	}
	var filled []int
	for i := range root.Branches {
		br := &root.Branches[i]
		position := t.first(br).steps[0].field
		f := k.fields[position]
		if sentFlat(position) {
			b.reject(f.in, f.name, mixedIndices.misfit())
		} else if !t.fill(f, f.shape, br, 1, place{f.name, f.name}, dst.FieldByIndex(f.index)) {
			continue
		}
		filled = append(filled, position)
	}
	return filled
}

func newDecoder(maxKeys int) *schema.Decoder {
	decoder := schema.NewDecoder()
	decoder.MaxSize(maxKeys)
	return decoder
}

// denseKeys spells sorted leaves as gorilla/schema's keys: b.0.b.2.leaf.
func denseKeys(leaves []leaf) map[string][]string {
	keys := make(map[string][]string, len(leaves))
	var positions []int
	var previous []step
	for i, l := range leaves {
		if shared := sharedSteps(previous, l.steps); shared < len(previous) {
			positions = positions[:shared+1]
			positions[shared]++
		}
		positions = append(positions, make([]int, len(l.steps)-len(positions))...)
		var key strings.Builder
		for _, position := range positions {
			key.WriteString("b." + strconv.Itoa(position) + ".")
		}
		keys[key.String()+"leaf"], previous = []string{strconv.Itoa(i + 1)}, l.steps
	}
	return keys
}

// place names a value twice: with its rows counted from 0, as the validator
// will, and with the indices that were sent.
type place struct{ bound, sent string }

// fill fills dst, of shape s, from a branch that is depth steps down. It
// reports whether the request had anything to say about it.
func (t *tree) fill(f *field, s *shape, br *branch, depth int, at place, dst reflect.Value) bool {
	if len(br.Branches) == 0 {
		l := t.first(br)
		if l.key != "" {
			t.sentAs[at.bound] = binding.ClipName(l.key)
		}
		t.noteTyped(f, at.bound, l.given)
		return t.set(f, s, at.bound, l.given, dst)
	}
	if l := t.first(br); br.Leaf > 0 && (len(l.values) > 0 || l.flaw != sound) {
		t.reject(f.in, at.bound, cmp.Or(l.flaw, mixedIndices).misfit())
	}
	core := s.core()
	if s != core && !t.spend(core.typ.Size()) {
		return true
	}
	switch dst = enterCore(s, dst); core.kind {
	case structShape:
		t.fillStruct(core, br, depth, at, dst)
	case listShape:
		t.fillList(f, core, br, depth, at, dst)
	default:
		t.fillMap(f, core, br, depth, at, dst)
	}
	return true
}

func (t *tree) fillStruct(s *shape, br *branch, depth int, at place, dst reflect.Value) {
	t.prepare(s, dst)
	rest := br.Branches
	for i, f := range s.fields {
		inner, value := place{at.bound + "." + f.name, at.sent + "." + f.name}, dst.FieldByIndex(f.index)
		filled := false
		if len(rest) > 0 && t.first(&rest[0]).steps[depth].field == i {
			filled, rest = t.fill(f, f.shape, &rest[0], depth+1, inner, value), rest[1:]
		}
		if !filled {
			t.absent(f, inner.bound, value)
		}
	}
}

// fillList makes a row for each index that was sent, in the order of the
// indices. Over a loaded record, a row begins as the one that had its index.
func (t *tree) fillList(f *field, s *shape, br *branch, depth int, at place, dst reflect.Value) {
	n := len(br.Branches)
	if !t.spend(uintptr(n) * s.elem.typ.Size()) {
		return
	}
	list := reflect.MakeSlice(s.typ, n, n)
	for i := range br.Branches {
		index := t.first(&br.Branches[i]).steps[depth].text
		if old, err := strconv.Atoi(index); err == nil && 0 <= old && old < dst.Len() {
			list.Index(i).Set(dst.Index(old))
		}
		row := place{at.bound + "[" + strconv.Itoa(i) + "]", at.sent + "[" + binding.ClipName(index) + "]"}
		t.sentAs[row.bound] = row.sent
		if t.fill(f, s.elem, &br.Branches[i], depth+1, row, list.Index(i)); t.fatal != nil {
			return
		}
	}
	dst.Set(list)
}

func (t *tree) fillMap(f *field, s *shape, br *branch, depth int, at place, dst reflect.Value) {
	if !t.spend(uintptr(len(br.Branches)) * (s.typ.Key().Size() + s.elem.typ.Size())) {
		return
	}
	if dst.IsNil() {
		dst.Set(reflect.MakeMap(s.typ))
	}
	for i := range br.Branches {
		text := t.first(&br.Branches[i]).steps[depth].text
		suffix := "[" + binding.ClipName(text) + "]"
		entry := place{at.bound + suffix, at.sent + suffix}
		key, value := reflect.New(s.typ.Key()).Elem(), reflect.New(s.elem.typ).Elem()
		if !utf8.ValidString(text) {
			t.reject(f.in, at.bound, notEncoded.misfit())
			continue
		}
		if err := s.scalar.parse(t.frame, text, key); err != nil {
			t.reject(f.in, entry.bound, &misfit{"key " + s.scalar.message, err})
			continue
		}
		if old := dst.MapIndex(key); old.IsValid() {
			value.Set(old)
		}
		if t.fill(f, s.elem, &br.Branches[i], depth+1, entry, value) {
			dst.SetMapIndex(key, value)
		}
		if t.fatal != nil {
			return
		}
	}
}
