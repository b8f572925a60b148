package main

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// oneMethodRoles are the contracts that a single method fulfils.
var oneMethodRoles = []reflect.Type{
	reflect.TypeFor[plan.PreHandler](), reflect.TypeFor[plan.PostHandler](), reflect.TypeFor[plan.Completer](),
	reflect.TypeFor[plan.AsyncStarter](), reflect.TypeFor[web.ExceptionResolver](), reflect.TypeFor[interface{ Order() int }](),
}

// checkEmbedding reports the methods of roles that the struct loses to ambiguous
// embedding, unless an outer struct may supply them.
func (s *subject) checkEmbedding(at places) {
	if s.program.may(reuses, s.typ, "") {
		return
	}
	for _, contract := range oneMethodRoles {
		want := contract.Method(0)
		rivals := rivalsOf(s.typ, want.Name)
		if slices.ContainsFunc(rivals, func(r reflectx.Rival) bool { return r.Signature == reflectx.Signature(want.Type, 0) }) {
			s.report(at, component.Ambiguous(want.Name, rivals))
		}
	}
}

// rivalsOf is reflectx.Rivals for a type in source.
func rivalsOf(t types.Type, method string) []reflectx.Rival {
	if !token.IsExported(method) || methodOf(t, method) != nil {
		return nil
	}
	if rivals := embeddedWith(t, method); len(rivals) > 1 {
		return rivals
	}
	return nil
}

func embeddedWith(t types.Type, method string, inside ...types.Type) []reflectx.Rival {
	s := structOf(t)
	if s == nil || contains(inside, t) {
		return nil
	}
	var found []reflectx.Rival
	for field := range s.Fields() {
		if !field.Embedded() {
			continue
		}
		if fn := methodOf(field.Type(), method); fn != nil {
			found = append(found, reflectx.Rival{Name: field.Name(), Signature: formatSignature(fn.Signature())})
		} else {
			found = append(found, embeddedWith(pointee(field.Type()), method, append(inside, t)...)...)
		}
	}
	return found
}

// methodOf returns an exported method of t or of a pointer to t, or nil.
func methodOf(t types.Type, name string) *types.Func {
	found, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	fn, _ := found.(*types.Func)
	return fn
}

// formatSignature is reflectx.Signature for a method in source.
func formatSignature(signature *types.Signature) string {
	join := func(tuple *types.Tuple) string {
		var names []string
		for v := range tuple.Variables() {
			names = append(names, typeName(v.Type()))
		}
		return strings.Join(names, ", ")
	}
	results := join(signature.Results())
	if signature.Results().Len() > 1 {
		results = "(" + results + ")"
	}
	return strings.TrimSpace("(" + join(signature.Params()) + ") " + results)
}

// checkInertFields reports a guard's tag on a blank or embedded field that declares nothing.
func (s *subject) checkInertFields(outer places) {
	isClaimed := func(key string) bool { return s.program.may(claims, nil, key) }
	fields, declaring := structOf(s.typ), scan(s.typ)
	for i := range fields.NumFields() {
		field := fields.Field(i)
		declares := len(scan(pointee(field.Type()))) > 0 || slices.ContainsFunc(declaring, func(m marked) bool { return m.field == field })
		if declares || (field.Name() != "_" && !field.Embedded()) {
			continue
		}
		for _, err := range (component.InertField{Name: field.Name(), Tag: fields.Tag(i)}).StrayTags(isClaimed) {
			s.report(s.placesOf(field, outer), err)
		}
	}
}
