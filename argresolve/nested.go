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
	var previous []keyPart
	for i := range leaves {
		parts := leaves[i].parts
		shared := sharedParts(previous, parts)
		node := &root
		for depth := range parts {
			if depth >= shared {
				node.branches = append(node.branches, branch{})
			}
			node = &node.branches[len(node.branches)-1]
		}
		node.leaf = &leaves[i]
		previous = parts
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
func (k *keyedFields) bindNested(b *binder, leaves []leaf, sentFlat func(int) bool, dst reflect.Value) []int {
	leaves = b.mergeLeaves(leaves)
	if b.fatal != nil {
		return nil
	}
	root := buildTree(leaves)
	if b.sentAs == nil {
		b.sentAs = map[string]string{}
	}
	top := nestedPath{make(binding.Path, 0, 64), make(binding.Path, 0, 64)}
	var filled []int
	for i := range root.branches {
		br := &root.branches[i]
		position := br.first().parts[0].field
		f := k.Fields[position]
		if sentFlat(position) {
			b.reject(f.In, f.Name, mixedIndices.asConversionError())
		} else if !b.fillNested(f, f.Plan, br, 1, top.field(f.Name), dst.FieldByIndex(f.Index)) {
			continue
		}
		filled = append(filled, position)
	}
	return filled
}

// nestedPath names a value twice: with its rows counted from 0, as the validator
// will, and with the indices that were sent.
type nestedPath struct{ bound, sent binding.Path }

func (at nestedPath) field(name string) nestedPath {
	return nestedPath{at.bound.Field(name), at.sent.Field(name)}
}

// fillNested fills dst, of shape s, from a branch that is depth steps down. It
// reports whether the request had anything to say about it.
func (b *binder) fillNested(f *binding.Field, s *binding.Plan, br *branch, depth int, at nestedPath, dst reflect.Value) bool {
	if len(br.branches) == 0 {
		l, name := br.first(), at.bound.String()
		if l.key != "" {
			b.sentAs[name] = binding.ClipName(l.key)
		}
		b.noteTyped(f, name, l.sentValues)
		return b.set(f, s, name, l.sentValues, dst)
	}
	if l := br.first(); br.leaf != nil && (len(l.values) > 0 || l.parseErr != noParseError) {
		b.reject(f.In, at.bound.String(), cmp.Or(l.parseErr, mixedIndices).asConversionError())
	}
	core := s.Core()
	if s != core && !b.spend(binding.SizeOf(core.Type)) {
		return true
	}
	switch dst = enterCore(s, dst); core.Kind {
	case binding.StructKind:
		b.fillStruct(core, br, depth, at, dst)
	case binding.ListKind:
		b.fillList(f, core, br, depth, at, dst)
	default:
		b.fillMap(f, core, br, depth, at, dst)
	}
	return true
}

func (b *binder) fillStruct(s *binding.Plan, br *branch, depth int, at nestedPath, dst reflect.Value) {
	b.allocateEmbedded(s, dst)
	rest := br.branches
	for i, f := range s.Fields {
		inner, value := at.field(f.Name), dst.FieldByIndex(f.Index)
		filled := false
		if len(rest) > 0 && rest[0].first().parts[depth].field == i {
			filled, rest = b.fillNested(f, f.Plan, &rest[0], depth+1, inner, value), rest[1:]
		}
		if !filled {
			b.absent(f, inner.bound.String(), value)
		}
	}
}

// fillList makes a row for each index that was sent, in the order of the
// indices. Over a loaded record, a row begins as the one that had its index.
func (b *binder) fillList(f *binding.Field, s *binding.Plan, br *branch, depth int, at nestedPath, dst reflect.Value) {
	n := len(br.branches)
	if !b.spend(int64(n) * binding.SizeOf(s.Elem.Type)) {
		return
	}
	list := reflect.MakeSlice(s.Type, n, n)
	for i := range br.branches {
		index := br.branches[i].first().parts[depth].text
		if old, err := strconv.Atoi(index); err == nil && 0 <= old && old < dst.Len() {
			list.Index(i).Set(dst.Index(old))
		}
		row := nestedPath{at.bound.Index(i), at.sent.Key(index)}
		b.sentAs[row.bound.String()] = row.sent.String()
		if b.fillNested(f, s.Elem, &br.branches[i], depth+1, row, list.Index(i)); b.fatal != nil {
			return
		}
	}
	dst.Set(list)
}

func (b *binder) fillMap(f *binding.Field, s *binding.Plan, br *branch, depth int, at nestedPath, dst reflect.Value) {
	if !b.spend(int64(len(br.branches)) * (binding.SizeOf(s.Type.Key()) + binding.SizeOf(s.Elem.Type))) {
		return
	}
	if dst.IsNil() {
		dst.Set(reflect.MakeMap(s.Type))
	}
	for i := range br.branches {
		text := br.branches[i].first().parts[depth].text
		entry := nestedPath{at.bound.Key(text), at.sent.Key(text)}
		key, value := reflect.New(s.Type.Key()).Elem(), reflect.New(s.Elem.Type).Elem()
		if !utf8.ValidString(text) {
			b.reject(f.In, at.bound.String(), notEncoded.asConversionError())
			continue
		}
		if err := s.Scalar.Parse(scalarRequest{b.frame}, text, key); err != nil {
			b.reject(f.In, entry.bound.String(), &conversionError{"key " + s.Scalar.Message, err})
			continue
		}
		if old := dst.MapIndex(key); old.IsValid() {
			value.Set(old)
		}
		if b.fillNested(f, s.Elem, &br.branches[i], depth+1, entry, value) {
			dst.SetMapIndex(key, value)
		}
		if b.fatal != nil {
			return
		}
	}
}
