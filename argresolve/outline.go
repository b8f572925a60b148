package argresolve

import "github.com/mvc/mvc/internal/plan"

// note records where an argument comes from, and returns the record.
func (s *signature) note(index int, source plan.Source) *plan.Argument {
	a := &s.method.Arguments[index]
	a.Type, a.Source = s.method.Type().In(index+1), source
	return a
}

func (s *signature) noteVariable(index int, name string, validated bool) {
	a, c := s.note(index, plan.FromPath), s.Compiler
	a.Variable, a.Validated = name, validated
	a.Shape = func() *plan.Shape { return c.outline(&shape{kind: scalarShape, typ: a.Type}, outlines{}) }
}

func (s *signature) noteRecord(index int, r *record) {
	a := s.note(index, plan.FromFields)
	a.Validated = r.rules != nil
	a.Shape = func() *plan.Shape { return r.outline(r.shape, outlines{}) }
}

func (s *signature) noteBody(index int, b *body) {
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

type outlines map[*shape]*plan.Shape

var shapeKinds = [...]plan.ShapeKind{
	scalarShape: plan.ScalarShape, pointerShape: plan.PointerShape, optionalShape: plan.OptionalShape,
	listShape: plan.ListShape, mapShape: plan.MapShape, structShape: plan.StructShape, opaqueShape: plan.OpaqueShape,
}

// outline returns s without the means to bind it.
func (c *Compiler) outline(s *shape, made outlines) *plan.Shape {
	if o := made[s]; o != nil || s == nil {
		return o
	}
	o := &plan.Shape{Kind: shapeKinds[s.kind], Type: s.typ, Converted: c.conversions[s.typ] != nil}
	made[s] = o
	o.Elem = c.outline(s.elem, made)
	for _, f := range s.fields {
		o.Fields = append(o.Fields, plan.ShapeField{In: f.in, Name: f.name, Of: f.of, Declared: s.typ.FieldByIndex(f.index), Shape: c.outline(f.shape, made)})
	}
	return o
}
