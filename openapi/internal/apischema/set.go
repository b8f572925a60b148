// Package apischema writes the JSON Schemas of Go types, as OpenAPI 3.1 has them.
//
// A type has a schema for each way in which it is used, since they differ: what
// is written always has its fields, and only what is read has rules and defaults.
// The schema of a response allows all that can be sent. That of a request allows
// only what is taken, as far as a schema can say so.
package apischema

import (
	"errors"
	"maps"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/validate"
)

// Object is a JSON object.
type Object = map[string]any

// Use is a way in which a type is used.
type Use uint8

// The uses, in the order of their claim to a type's bare name.
const (
	Written Use = iota
	Read
	ReadStrictly
	WrittenXML
	ReadXML
	inQuery
	inForm
	inResponseHeader
	Patch
	PatchStrictly
)

func (u Use) reads() bool    { return u != Written && u != WrittenXML && u != inResponseHeader }
func (u Use) isXML() bool    { return u == WrittenXML || u == ReadXML }
func (u Use) isText() bool   { return u == inQuery || u == inForm || u == inResponseHeader }
func (u Use) isPatch() bool  { return u == Patch || u == PatchStrictly }
func (u Use) isStrict() bool { return u == ReadStrictly || u == PatchStrictly }

// Strictly returns Read or Patch as it is on a strict route.
func (u Use) Strictly() Use {
	if u.isPatch() {
		return PatchStrictly
	}
	return ReadStrictly
}

// whole returns the use of what a merge patch replaces as a whole, such as the items of a list.
func (u Use) whole() Use {
	switch u {
	case Patch:
		return Read
	case PatchStrictly:
		return ReadStrictly
	default:
		return u
	}
}

// Set is the schemas of one document.
type Set struct {
	given map[reflect.Type]Object
	rules *validate.Engine
	json  *jsoncodec.Converter
	types *declared.Types
	// enums are the schemas of the keys that are a mvc.Enum. Unlike components, they outlast Settle.
	enums map[key]Object

	components *components
	probe      *prober
	keywords   *constrainer
	tags       *annotator
}

// NewSet returns a Set that uses the given schemas for their types.
func NewSet(given map[reflect.Type]Object, app *describe.App) *Set {
	types, named := app.Settings.Types, newComponents()
	return &Set{
		given: given, rules: app.Rules, json: app.JSON, types: types, enums: map[key]Object{},
		components: named,
		probe:      &prober{json: app.JSON, types: types},
		keywords:   &constrainer{rules: app.Rules, components: named},
		tags:       &annotator{given: given, types: types, components: named},
	}
}

// Settle ends the first pass over the routes, which finds the clashes of names. It gives the
// components their final names, and drops what that pass has made and reported.
func (s *Set) Settle() {
	s.components.settle()
	s.tags.errs, s.tags.warnings = nil, nil
}

// Component returns the schema that has the name, or nil.
func (s *Set) Component(name string) Object { return s.components.schemas[name] }

// Err returns what is wrong with the tags that only the document reads.
func (s *Set) Err() error { return errors.Join(s.tags.errs...) }

// Warnings returns what the document leaves out of those tags.
func (s *Set) Warnings() []string { return s.tags.warnings }

// givenFor returns the user's schema of t, if there is one.
func (s *Set) givenFor(t reflect.Type) (Object, bool) {
	schema, ok := s.given[t]
	if !ok {
		return nil, false
	}
	own := func() Object {
		clone := Object{}
		maps.Copy(clone, schema)
		return clone
	}
	if t.PkgPath() == "" {
		return own(), true
	}
	return s.components.ref(key{t: t, use: Written}, own), true
}

func null() Object { return Object{"type": "null"} }

// orNull returns a schema that allows null too.
func orNull(schema Object) Object {
	t, simple := schema["type"].(string)
	types, _ := schema["type"].([]any)
	switch {
	case len(schema) == 0 || slices.Contains(types, "null"):
		return schema
	case !simple || schema["anyOf"] != nil || schema["allOf"] != nil || schema["const"] != nil:
		return AnyOf(schema, null())
	}
	schema["type"] = []any{t, "null"}
	if values, ok := schema["enum"].([]any); ok {
		schema["enum"] = append(slices.Clip(values), nil)
	}
	return schema
}

// AnyOf returns a schema that allows what a or b allows.
func AnyOf(a, b Object) Object {
	var all []any
	for _, schema := range []Object{a, b} {
		members, ok := schema["anyOf"].([]any)
		if !ok || len(schema) > 1 {
			members = []any{schema}
		}
		for _, m := range members {
			if !slices.ContainsFunc(all, func(other any) bool { return reflect.DeepEqual(m, other) }) {
				all = append(all, m)
			}
		}
	}
	if only, ok := all[0].(Object); ok && len(all) == 1 {
		return only
	}
	return Object{"anyOf": all}
}
