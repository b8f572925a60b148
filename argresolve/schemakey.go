package argresolve

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// hasValue reports whether anything that is not empty was sent at or below br.
func (br branch) hasValue() bool {
	return slices.ContainsFunc(br.leaves, func(l leaf) bool {
		return l.parseErr != noParseError || slices.ContainsFunc(l.values, func(value string) bool { return value != "" })
	})
}

// resolve follows a key such as rows.0.qty through the plan. It appends to an empty list the
// positions of the fields and the indices of the rows on the way, each as a part's field, and returns
// the plan at its end. A key never leads inside a scalar, nor to a field without a tag.
func (r *schemaStruct) resolve(empty []keyPart, key string) (steps []keyPart, p *binding.Plan, kind keyKind) {
	steps, p, kind = r.resolveDotted(empty, key)
	if kind == unknownKey && strings.Contains(key, "[") { // as clients of the OpenAPI document send it
		return r.resolveDotted(empty, placeOf(key))
	}
	return steps, p, kind
}

func (r *schemaStruct) resolveDotted(steps []keyPart, key string) (_ []keyPart, p *binding.Plan, kind keyKind) {
	p = r.plan
	for rest, more := key, true; more; {
		if len(steps) == r.limits.FormDepth {
			return steps, p, tooDeep
		}
		var step, length int
		switch core := p.Core(); {
		case core.Kind == binding.StructKind:
			step, length = r.fieldAt(core, rest)
			if step < 0 {
				return nil, nil, unknownKey
			}
			p = core.Fields[step].Plan
		case core.Kind == binding.ListKind && core.Elem.Core().Type.Kind() == reflect.Struct:
			index, _, _ := strings.Cut(rest, ".")
			if !isIndex(index) {
				return steps, p, badIndex
			}
			step, _ = strconv.Atoi(index) // the largest int if it is larger
			p, length = core.Elem, len(index)
		default:
			return nil, nil, unknownKey
		}
		steps = append(steps, keyPart{field: step})
		rest, more = strings.CutPrefix(rest[length:], ".")
	}
	if !p.Flat() {
		return steps, p, incompleteKey
	}
	return steps, p, valueKey
}

// fieldAt returns the field of a struct with whose name key begins, in any case, and the length
// of that name. The longest counts, since a name may have dots.
func (r *schemaStruct) fieldAt(p *binding.Plan, key string) (position, length int) {
	position = -1
	try := func(i int, name string) {
		n := len(name)
		if n > length && n <= len(key) && (n == len(key) || key[n] == '.') && (key[:n] == name || strings.EqualFold(key[:n], name)) {
			position, length = i, n
		}
	}
	for i, f := range p.Fields {
		try(i, f.Name)
		if len(f.Index) == 1 { // it is not embedded, so it has no other name
			continue
		}
		for _, name := range r.fields[f].prefixed {
			try(i, name)
		}
	}
	return position, length
}

// takes reports whether a key of the query or the form is for one of the fields.
func (r *schemaStruct) takes(key string) bool {
	_, _, kind := r.resolve(nil, key)
	return kind != unknownKey
}

// gather adds a leaf for each known key of a form or a query.
func (r *schemaStruct) gather(b *schemaBinder, g *leafList, text urlencoded.Text, isQuery bool) {
	var few [usualParts]keyPart
	for key, raw := range text.Pairs {
		steps, p, kind := r.resolve(few[:0], key)
		switch {
		case b.fatal != nil:
			return
		case kind == tooDeep:
			b.fatal = tooDeepError(r.limits.FormDepth)
			return
		case kind == unknownKey, kind == incompleteKey && raw == "":
			continue
		}
		if g.room() == 0 {
			g.grow(text, min(max(2*len(g.leaves), maxBlock), len(g.leaves)+strings.Count(text.Raw, "&")+1))
		}
		l := leaf{parts: g.keepParts(steps), inQuery: isQuery}
		switch kind {
		case badIndex:
			l.parseErr = notAnIndex
		case incompleteKey:
			l.parseErr = notNested
		default:
			l.values, l.parseErr = g.decode(text, raw, text.HasUploads && isUpload(p))
		}
		g.leaves = append(g.leaves, l)
	}
}

// addSchemaLeaf merges a later leaf into the first of its place. A field keeps to the first
// source that has it, and an error in a key goes before one in a value.
func addSchemaLeaf(first, later *leaf) {
	if first.inQuery != later.inQuery {
		return
	}
	first.add(later)
	if later.parseErr == notAnIndex || later.parseErr == notNested {
		first.parseErr = later.parseErr
	}
}
