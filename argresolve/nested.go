package argresolve

import (
	"cmp"
	"reflect"
	"strconv"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/binding"
)

// branch is a node in the tree of a form's nested keys. Its children are the
// fields, rows or map entries that were sent below it, in sorted order. A row's
// index is only a label, so a large one allocates nothing.
type branch struct {
	leaf     *leaf // what was sent for this very place, or nil
	branches []branch
}

// buildTree arranges sorted leaves by their steps.
func buildTree(leaves []leaf) branch {
	var root branch
	var previous []step
	for i := range leaves {
		steps := leaves[i].steps
		shared := sharedSteps(previous, steps)
		node := &root
		for depth := range steps {
			if depth >= shared {
				node.branches = append(node.branches, branch{})
			}
			node = &node.branches[len(node.branches)-1]
		}
		node.leaf = &leaves[i]
		previous = steps
	}
	return root
}

// first returns a leaf at or below br. All such leaves share the steps down to br.
func (br *branch) first() *leaf {
	for br.leaf == nil {
		br = &br.branches[0]
	}
	return br.leaf
}

// bindNested fills the fields that leaves lie in, but for those
// that were sent flat, and returns their positions.
func (k *keyed) bindNested(b *binder, leaves []leaf, sentFlat func(int) bool, dst reflect.Value) []int {
	leaves = b.settle(leaves)
	if b.fatal != nil {
		return nil
	}
	root := buildTree(leaves)
	if b.sentAs == nil {
		b.sentAs = map[string]string{}
	}
	top := place{make(binding.Path, 0, 64), make(binding.Path, 0, 64)}
	var filled []int
	for i := range root.branches {
		br := &root.branches[i]
		position := br.first().steps[0].field
		f := k.fields[position]
		if sentFlat(position) {
			b.reject(f.in, f.name, mixedIndices.misfit())
		} else if !b.fillNested(f, f.shape, br, 1, top.field(f.name), dst.FieldByIndex(f.index)) {
			continue
		}
		filled = append(filled, position)
	}
	return filled
}

// place names a value twice: with its rows counted from 0, as the validator
// will, and with the indices that were sent.
type place struct{ bound, sent binding.Path }

func (at place) field(name string) place { return place{at.bound.Field(name), at.sent.Field(name)} }

// fillNested fills dst, of shape s, from a branch that is depth steps down. It
// reports whether the request had anything to say about it.
func (b *binder) fillNested(f *field, s *shape, br *branch, depth int, at place, dst reflect.Value) bool {
	if len(br.branches) == 0 {
		l, name := br.first(), at.bound.String()
		if l.key != "" {
			b.sentAs[name] = binding.ClipName(l.key)
		}
		b.noteTyped(f, name, l.given)
		return b.set(f, s, name, l.given, dst)
	}
	if l := br.first(); br.leaf != nil && (len(l.values) > 0 || l.flaw != sound) {
		b.reject(f.in, at.bound.String(), cmp.Or(l.flaw, mixedIndices).misfit())
	}
	core := s.core()
	if s != core && !b.spend(binding.SizeOf(core.typ)) {
		return true
	}
	switch dst = enterCore(s, dst); core.kind {
	case structShape:
		b.fillStruct(core, br, depth, at, dst)
	case listShape:
		b.fillList(f, core, br, depth, at, dst)
	default:
		b.fillMap(f, core, br, depth, at, dst)
	}
	return true
}

func (b *binder) fillStruct(s *shape, br *branch, depth int, at place, dst reflect.Value) {
	b.prepare(s, dst)
	rest := br.branches
	for i, f := range s.fields {
		inner, value := at.field(f.name), dst.FieldByIndex(f.index)
		filled := false
		if len(rest) > 0 && rest[0].first().steps[depth].field == i {
			filled, rest = b.fillNested(f, f.shape, &rest[0], depth+1, inner, value), rest[1:]
		}
		if !filled {
			b.absent(f, inner.bound.String(), value)
		}
	}
}

// fillList makes a row for each index that was sent, in the order of the
// indices. Over a loaded record, a row begins as the one that had its index.
func (b *binder) fillList(f *field, s *shape, br *branch, depth int, at place, dst reflect.Value) {
	n := len(br.branches)
	if !b.spend(int64(n) * binding.SizeOf(s.elem.typ)) {
		return
	}
	list := reflect.MakeSlice(s.typ, n, n)
	for i := range br.branches {
		index := br.branches[i].first().steps[depth].text
		if old, err := strconv.Atoi(index); err == nil && 0 <= old && old < dst.Len() {
			list.Index(i).Set(dst.Index(old))
		}
		row := place{at.bound.Index(i), at.sent.Key(index)}
		b.sentAs[row.bound.String()] = row.sent.String()
		if b.fillNested(f, s.elem, &br.branches[i], depth+1, row, list.Index(i)); b.fatal != nil {
			return
		}
	}
	dst.Set(list)
}

func (b *binder) fillMap(f *field, s *shape, br *branch, depth int, at place, dst reflect.Value) {
	if !b.spend(int64(len(br.branches)) * (binding.SizeOf(s.typ.Key()) + binding.SizeOf(s.elem.typ))) {
		return
	}
	if dst.IsNil() {
		dst.Set(reflect.MakeMap(s.typ))
	}
	for i := range br.branches {
		text := br.branches[i].first().steps[depth].text
		entry := place{at.bound.Key(text), at.sent.Key(text)}
		key, value := reflect.New(s.typ.Key()).Elem(), reflect.New(s.elem.typ).Elem()
		if !utf8.ValidString(text) {
			b.reject(f.in, at.bound.String(), notEncoded.misfit())
			continue
		}
		if err := s.scalar.Parse(scalarRequest{b.frame}, text, key); err != nil {
			b.reject(f.in, entry.bound.String(), &misfit{"key " + s.scalar.Message, err})
			continue
		}
		if old := dst.MapIndex(key); old.IsValid() {
			value.Set(old)
		}
		if b.fillNested(f, s.elem, &br.branches[i], depth+1, entry, value) {
			dst.SetMapIndex(key, value)
		}
		if b.fatal != nil {
			return
		}
	}
}
