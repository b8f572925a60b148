package main

import (
	"go/types"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component/handlerrules"
)

// checkForeignTags reports the tags of other libraries on field i of t, as mvc.New warns of them.
func (p parameter) checkForeignTags(t types.Type, i int, inBody bool) {
	field := structOf(t).Field(i)
	f, _ := handlerrules.ReadField(structOf(t).Tag(i))
	if !field.Exported() {
		return
	}
	for _, warning := range f.Ignored(p.shapeOf(field.Type()), inBody) {
		p.report(p.placesOf(field, p.at), inField(t, field, warning))
	}
}

// checkBody checks the fields anywhere in the type of a body.
func (p parameter) checkBody(t types.Type, seen *[]types.Type) {
	if contains(*seen, t) {
		return
	}
	*seen = append(*seen, t)
	if inner := elementOf(t); inner != nil {
		p.checkBody(inner, seen)
	} else if s := structOf(t); s != nil {
		for i := range s.NumFields() {
			p.checkForeignTags(t, i, true)
			if field := s.Field(i); (field.Exported() || field.Embedded()) && reflect.StructTag(s.Tag(i)).Get("json") != "-" {
				p.checkBody(field.Type(), seen)
			}
		}
	}
}

// elementOf returns what a Body, an Optional, a pointer, a list or a map holds, or nil.
func elementOf(t types.Type) types.Type {
	if name := webName(t); name == "Body" || name == "Optional" {
		return types.Unalias(t).(*types.Named).TypeArgs().At(0)
	}
	if container, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return nil
}

func (p parameter) shapeOf(t types.Type) (shape handlerrules.Shape) {
	for seen := []types.Type{}; !contains(seen, t); {
		seen = append(seen, t)
		isOptional := webName(t) == "Optional"
		shape.Time = keyOf(t) == "time.Time"
		shape.Upload = shape.Upload || keyOf(t) == "*mime/multipart.FileHeader"
		converted := keyOf(t) == anything || p.program.may(converts, t, "")
		shape.OwnCode = shape.OwnCode || converted || (!shape.Time && !isOptional && hasOwnCode(t))
		_, isPointer := t.Underlying().(*types.Pointer)
		slice, isSlice := t.Underlying().(*types.Slice)
		isList := isSlice && !hasKind(slice.Elem(), types.Uint8)
		shape.List = shape.List || isList
		if isOptional || isPointer || isList {
			t = elementOf(t)
		}
	}
	basic, isBasic := t.Underlying().(*types.Basic)
	shape.Text = hasKind(t, types.String)
	shape.Unsigned = isBasic && basic.Info()&types.IsUnsigned != 0
	return shape
}

func hasOwnCode(t types.Type) bool {
	methods := types.NewMethodSet(types.NewPointer(t))
	return slices.ContainsFunc(handlerrules.OwnMethods, func(name string) bool { return methods.Lookup(nil, name) != nil })
}
