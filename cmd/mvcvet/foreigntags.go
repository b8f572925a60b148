package main

import (
	"go/types"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component/handlerrules"
)

// checkForeignTags reports the tags of other libraries on field i of t, as mvc.New warns of them.
// It returns the surroundings of what the field holds.
func (p parameter) checkForeignTags(t types.Type, i int, around handlerrules.Surroundings) handlerrules.Surroundings {
	field := structOf(t).Field(i)
	f, _ := p.parseTag(structOf(t).Tag(i))
	if field.Exported() {
		for _, warning := range f.Ignored(p.shapeOf(field.Type()), around) {
			p.report(p.placesOf(field, p.at), inField(t, field, warning))
		}
	}
	return around.Within(f)
}

// surroundings returns those of the parameter's fields.
func (p parameter) surroundings() handlerrules.Surroundings {
	around := handlerrules.Surroundings{InBody: isBody(p.typ), Zoned: p.program[fact{kind: zones}]}
	around.Checked = (around.InBody && p.program[fact{kind: advises}]) || p.program[fact{kind: validates}]
	if p.of.route != nil {
		around.Pattern = p.of.route.Pattern.String()
	}
	return around
}

// checkBody checks the fields anywhere in the type of a body.
func (p parameter) checkBody(t types.Type, around handlerrules.Surroundings, seen *[]types.Type) {
	if contains(*seen, t) || p.program[fact{kind: wires, subject: keyOf(t)}] {
		return
	}
	*seen = append(*seen, t)
	around = around.Inside(methodsOf(t))
	if inner := elementOf(t); inner != nil {
		p.checkBody(inner, around, seen)
	} else if s := structOf(t); s != nil {
		for i := range s.NumFields() {
			within := p.checkForeignTags(t, i, around)
			if field := s.Field(i); (field.Exported() || field.Embedded()) && reflect.StructTag(s.Tag(i)).Get("json") != "-" {
				p.checkBody(field.Type(), within, seen)
			}
		}
	}
}

func isBody(t types.Type) bool { return webName(t) == "Body" || webName(t) == "MergePatch" }

// elementOf returns what a Body, a MergePatch, an Optional, a pointer, a list or a map holds, or nil.
func elementOf(t types.Type) types.Type {
	if isBody(t) || webName(t) == "Optional" {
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
		converted := keyOf(t) == anything || p.program.may(converts, t, "") || p.program.may(lists, t, anything)
		hasOwnMethod := !shape.Time && !isOptional && slices.ContainsFunc(handlerrules.OwnMethods, methodsOf(t))
		shape.OwnCode = shape.OwnCode || hasOwnMethod || converted
		_, isPointer := t.Underlying().(*types.Pointer)
		_, isSlice := t.Underlying().(*types.Slice)
		isList := isSlice && !isBytes(t)
		shape.List = shape.List || (isList && !shape.OwnCode)
		if isOptional || isPointer || isList {
			t = elementOf(t)
		}
	}
	basic, isBasic := t.Underlying().(*types.Basic)
	shape.Text = hasKind(t, types.String)
	shape.Unsigned = isBasic && basic.Info()&types.IsUnsigned != 0
	if isBasic {
		shape.Largest = handlerrules.LargestOf[types.Typ[basic.Kind()].Name()]
	}
	return shape
}

// methodsOf returns the test of whether t, or a pointer to it, has a method.
func methodsOf(t types.Type) func(name string) bool {
	methods := types.NewMethodSet(types.NewPointer(t))
	return func(name string) bool { return methods.Lookup(nil, name) != nil }
}
