package apischema

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
)

// union refers to the schema of a mvc.OneOf.
func (s *Set) union(u *declared.Union, use Use) Object {
	return s.components.ref(key{t: u.Type, use: use}, func() Object {
		var cases []any
		mapping := Object{}
		for _, c := range u.Cases {
			ref := s.unionCase(u, c, use)
			cases = append(cases, ref)
			mapping[c.Name] = ref["$ref"]
		}
		if use.isPatch() { // without the key, it is merged into whichever case is there
			return Object{"anyOf": cases}
		}
		return Object{"oneOf": cases, "discriminator": Object{"propertyName": u.Key, "mapping": mapping}}
	})
}

// unionCase refers to the schema of a case with the union's key. Its struct has another
// schema in each other union, and outside them.
func (s *Set) unionCase(u *declared.Union, c declared.Case, use Use) Object {
	t := reflectx.Pointee(c.Type)
	return s.components.ref(key{t: t, use: use, union: u.Type}, func() Object {
		constant := Object{"type": "string", "const": c.Name}
		keyed := Object{"type": "object"}
		AddProperty(keyed, u.Key, constant, !use.isPatch())
		if given, ok := s.given[t]; ok {
			return Object{"allOf": []any{given, keyed}}
		}
		if own, _ := methods(use); reflect.PointerTo(t).Implements(own) { // only its method knows the other members
			return keyed
		}
		object := s.object(t, use)
		fields := s.json.Fields(t)
		if i := jsoncodec.KeyField(fields, u.Key); i >= 0 { // it travels only as the key
			removeProperty(object, fields[i].Name)
			if doc := fields[i].Tag.Get("doc"); doc != "" {
				constant["description"] = doc
			}
		}
		AddProperty(object, u.Key, constant, !use.isPatch())
		return object
	})
}

// HoldsUnion reports whether a mvc.OneOf is anywhere in the JSON of a t.
func (s *Set) HoldsUnion(t reflect.Type) bool {
	seen := map[reflect.Type]bool{}
	var holds func(reflect.Type) bool
	holds = func(t reflect.Type) bool {
		t = sentType(s.types, t)
		if seen[t] {
			return false
		}
		seen[t] = true
		switch t.Kind() {
		case reflect.Slice, reflect.Array, reflect.Map:
			return holds(t.Elem())
		case reflect.Struct:
			return slices.ContainsFunc(s.json.Fields(t), func(f jsoncodec.Field) bool { return holds(f.Type) })
		default:
			return s.types.Union(t) != nil
		}
	}
	return holds(t)
}
