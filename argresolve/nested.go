package argresolve

import (
	"cmp"
	"reflect"
	"strconv"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/binding"
)

// bindNested fills the fields that the leaves lie in, and returns the positions of
// those that it filled or rejected. A field that was sent under its flat name too is
// rejected.
func (k *keyedFields) bindNested(b *binder, leaves []leaf, sentFlat func(int) bool, dst reflect.Value) []int {
	leaves = b.mergeLeaves(leaves)
	if b.fatal != nil || !b.spendOnKeys(treeSize(leaves)) {
		return nil
	}
	top := rootPath()
	var filled []int
	for root := (branch{leaves: leaves}); !root.isEmpty(); {
		br := root.take()
		position := br.part().field
		f := k.Fields[position]
		done := true
		if sentFlat(position) {
			b.reject(f.In, f.Name, mixedIndices.asConversionError())
		} else {
			done = b.fillNested(f, f.Plan, br, top.field(f.Name), dst.FieldByIndex(f.Index))
		}
		if done {
			filled = append(filled, position)
		}
	}
	return filled
}

// nestedPath names a value twice: with its rows counted from 0, as the validator
// will, and with the indices that were sent.
type nestedPath struct{ bound, sent binding.Path }

// rootPath returns the path of a bound struct, with room for the names below it.
func rootPath() nestedPath {
	const room = 64
	buffer := make(binding.Path, 2*room)
	return nestedPath{buffer[:0:room], buffer[room:room]}
}

func (at nestedPath) field(name string) nestedPath {
	return nestedPath{at.bound.Field(name), at.sent.Field(name)}
}

// fillLeaf is set for a nested value.
func (b *binder) fillLeaf(f *binding.Field, p *binding.Plan, l *leaf, at binding.Path, dst reflect.Value) bool {
	if l.key != "" {
		b.noteSentAs(at, []byte(binding.ClipName(l.key)))
	}
	if len(l.values) > 1 && isCheckbox(p) {
		l.values = checkboxValue(l.values)
	}
	b.noteTypedAt(f, at, l.sentValues)
	if p.Core().Kind == binding.PartKind && len(l.values) > 0 && l.parseErr == noParseError {
		b.storePart(p, at.String(), l.values, dst)
		return true
	}
	failure, wasSent := b.trySet(f, p, l.sentValues, dst)
	if failure != nil {
		b.reject(f.In, at.String(), failure)
	}
	return wasSent
}

// fillNested fills dst from a branch. Like set, it reports whether the request had
// anything for dst.
func (b *binder) fillNested(f *binding.Field, p *binding.Plan, br branch, at nestedPath, dst reflect.Value) bool {
	l, br := br.split()
	if br.isEmpty() {
		return b.fillLeaf(f, p, l, at.bound, dst)
	}
	if l != nil && (len(l.values) > 0 || l.parseErr != noParseError) {
		// The key was sent by itself, and with further levels too.
		b.reject(f.In, at.bound.String(), cmp.Or(l.parseErr, mixedIndices).asConversionError())
	}
	core := p.Core()
	if p != core && !b.spend(binding.HeapSize(binding.SizeOf(core.Type))) {
		return true
	}
	dst = enterCore(p, dst)
	switch core.Kind {
	case binding.StructKind:
		b.fillStruct(core, br, at, dst)
	case binding.ListKind:
		b.fillList(f, core, br, at, dst)
	default:
		b.fillMap(f, core, br, at, dst)
	}
	return true
}

// fillStruct goes through the fields and the branches together, as both are in the
// same order.
func (b *binder) fillStruct(p *binding.Plan, br branch, at nestedPath, dst reflect.Value) {
	b.allocateEmbedded(p, dst)
	for i, f := range p.Fields {
		child, inner, value := br.takeField(i), at.field(f.Name), f.ValueIn(dst)
		if child.isEmpty() || !b.fillNested(f, f.Plan, child, inner, value) {
			b.absentAt(f, inner.bound, value)
		}
	}
}

// fillList makes a row for each index that was sent, in the order of the indices. Over
// a loaded struct, a row begins as a copy of the one that had its index.
func (b *binder) fillList(f *binding.Field, p *binding.Plan, br branch, at nestedPath, dst reflect.Value) {
	n := br.children()
	if !b.spend(binding.HeapSize(int64(n) * binding.SizeOf(p.Elem.Type))) {
		return
	}
	list := reflect.MakeSlice(p.Type, n, n)
	first := br.leaves[0].parts[br.depth]
	for i := range n {
		child := br.take()
		index := child.part().text
		isAppended := child.part().field != first.field // sent as JSON, after rows with indices
		if old, err := strconv.Atoi(index); err == nil && !isAppended && 0 <= old && old < dst.Len() {
			list.Index(i).Set(dst.Index(old))
		}
		row := nestedPath{at.bound.Index(i), at.sent.Key(index)}
		b.noteSentAs(row.bound, row.sent.Bytes())
		b.fillNested(f, p.Elem, child, row, list.Index(i))
		if b.fatal != nil {
			return
		}
	}
	dst.Set(list)
}

func (b *binder) fillMap(f *binding.Field, p *binding.Plan, br branch, at nestedPath, dst reflect.Value) {
	apart := binding.SizeOf(p.Elem.Type) // each value is filled outside the map
	if !b.spend(binding.MapSize(p.Type, br.children()) + apart) {
		return
	}
	defer b.release(apart)
	if dst.IsNil() {
		dst.Set(reflect.MakeMap(p.Type))
	}
	for !br.isEmpty() {
		child := br.take()
		text := child.part().text
		entry := nestedPath{at.bound.Key(text), at.sent.Key(text)}
		key, value := reflect.New(p.Type.Key()).Elem(), reflect.New(p.Elem.Type).Elem()
		if !utf8.ValidString(text) {
			b.reject(f.In, at.bound.String(), notEncoded.asConversionError())
			continue
		}
		if err := p.Scalar.Parse(scalarRequest{b.frame}, text, key); err != nil {
			failure := failureOf(p.Scalar, err)
			failure.message = "key " + failure.message
			b.reject(f.In, entry.bound.String(), failure)
			continue
		}
		if old := dst.MapIndex(key); old.IsValid() {
			value.Set(old)
		}
		filled := b.fillNested(f, p.Elem, child, entry, value)
		if filled {
			dst.SetMapIndex(key, value)
		}
		if b.fatal != nil {
			return
		}
	}
}
