package argresolve

import (
	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/plan"
)

// note records where an argument comes from, and returns the record.
func (s *argsPlan) note(index int, source plan.Source) *plan.Argument {
	a := &s.method.Arguments[index]
	a.Type, a.Source = s.method.Type().In(index+1), source
	return a
}

func (s *argsPlan) noteVariable(index int, name string, validated bool) {
	a, c := s.note(index, plan.FromPath), s.Compiler
	a.Variable, a.Validated = name, validated
	a.Shape = func() *plan.Shape {
		return c.outline(&binding.Plan{Kind: binding.ScalarKind, Type: a.Type}, outlines{})
	}
}

func (s *argsPlan) noteStruct(index int, r *boundStruct) {
	a := s.note(index, plan.FromFields)
	a.Validated = r.rules != nil
	a.Shape = func() *plan.Shape { return r.outline(r.plan, outlines{}) }
}

func (s *argsPlan) noteBody(index int, b *body) {
	a := s.note(index, plan.FromBody)
	for _, f := range b.formats {
		encoding := plan.AsOther
		switch f.kind {
		case jsonFormat:
			encoding = plan.AsJSON
		case xmlFormat:
			encoding = plan.AsXML
		}
		a.Formats, a.Validated = append(a.Formats, plan.Format{Media: f.media, Encoding: encoding}), a.Validated || f.rules != nil
	}
}

type outlines map[*binding.Plan]*plan.Shape

var shapeKinds = [...]plan.ShapeKind{
	binding.ScalarKind: plan.ScalarShape, binding.PointerKind: plan.PointerShape, binding.OptionalKind: plan.OptionalShape,
	binding.ListKind: plan.ListShape, binding.MapKind: plan.MapShape, binding.StructKind: plan.StructShape, binding.OpaqueKind: plan.OpaqueShape,
}

// outline returns s without the means to bind it.
func (c *Compiler) outline(s *binding.Plan, made outlines) *plan.Shape {
	if o := made[s]; o != nil || s == nil {
		return o
	}
	o := &plan.Shape{Kind: shapeKinds[s.Kind], Type: s.Type, Converted: c.conversions[s.Type] != nil}
	made[s] = o
	o.Elem = c.outline(s.Elem, made)
	for _, f := range s.Fields {
		o.Fields = append(o.Fields, plan.ShapeField{In: f.In, Name: f.Name, Of: f.Of, Declared: s.Type.FieldByIndex(f.Index), Shape: c.outline(f.Plan, made)})
	}
	return o
}
