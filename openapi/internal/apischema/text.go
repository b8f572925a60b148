package apischema

import (
	"encoding"
	"mime/multipart"
	"reflect"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

var fileType = reflect.TypeFor[*multipart.FileHeader]()

// Variable returns the schema of a path variable that fills a parameter.
func (s *Set) Variable(shape *plan.Shape) Object { return s.text(shape, occurrence{use: inQuery}) }

// Field returns the schema of a field of the tagged struct owner, and whether a
// request must have it.
func (s *Set) Field(owner *plan.Shape, f plan.ShapeField) (schema Object, required bool) {
	use := inQuery
	if f.In == "form" {
		use = inForm
	}
	schema = s.text(f.Shape, occurrence{use: use, rules: validate.OutlineOf(f.Declared)})
	return s.annotate(schema, owner.Type, f.Declared, use), s.needsText(f)
}

func (s *Set) needsText(f plan.ShapeField) bool {
	return s.needs(f.Declared, func(t reflect.Type) []reflect.StructField {
		var fields []reflect.StructField
		Walk(f.Shape, func(shape *plan.Shape) {
			if shape.Type == t && fields == nil {
				for _, inner := range shape.Fields {
					fields = append(fields, inner.Declared)
				}
			}
		})
		return fields
	})
}

// Walk visits shape and all that is in it, once each.
func Walk(shape *plan.Shape, visit func(*plan.Shape)) {
	seen := map[*plan.Shape]bool{nil: true}
	var walk func(*plan.Shape)
	walk = func(shape *plan.Shape) {
		if seen[shape] {
			return
		}
		seen[shape] = true
		visit(shape)
		walk(shape.Elem)
		for _, f := range shape.Fields {
			walk(f.Shape)
		}
	}
	walk(shape)
}

// HasUpload reports whether a file is anywhere in shape.
func HasUpload(shape *plan.Shape) (found bool) {
	Walk(shape, func(inner *plan.Shape) { found = found || inner.Type == fileType })
	return found
}

// Core returns the shape inside any pointers and Optionals.
func Core(shape *plan.Shape) *plan.Shape {
	for shape.Kind == plan.PointerShape || shape.Kind == plan.OptionalShape {
		shape = shape.Elem
	}
	return shape
}

// text describes what fills a shape. Text has no null.
func (s *Set) text(shape *plan.Shape, at occurrence) Object {
	at.t = shape.Type
	if schema, ok := s.givenFor(at.t); ok {
		return s.constrain(schema, at)
	}
	var schema Object
	switch below := (occurrence{use: at.use, rules: at.rules.Elem()}); shape.Kind {
	case plan.PointerShape, plan.OptionalShape:
		at.wrapped = true
		return s.text(shape.Elem, at)
	case plan.ListShape:
		schema = Object{"type": "array", "items": s.text(shape.Elem, below)}
	case plan.MapShape:
		schema = Object{"type": "object", "additionalProperties": s.text(shape.Elem, below)}
		s.constrainKeys(schema, at.t.Key(), at)
	case plan.StructShape:
		build := func() Object {
			object := Object{"type": "object"}
			for _, f := range shape.Fields {
				property, required := s.Field(shape, f)
				AddProperty(object, f.Name, property, required)
			}
			return object
		}
		k := key{at.t, at.use}
		if at.t.Name() != "" || s.holdsItself(k) {
			return s.ref(k, build)
		}
		defer s.enter(k)()
		return build()
	default:
		schema = s.textScalar(shape)
	}
	return s.constrain(schema, at)
}

func (s *Set) textScalar(shape *plan.Shape) Object {
	t := shape.Type
	if t == fileType {
		return Binary()
	}
	t = reflectx.Pointee(t) // such as *big.Int
	if schema, ok := s.givenFor(t); ok {
		return schema
	}
	switch row := scalar.Listed(t); {
	case shape.Converted:
		return textOf(t)
	case row != nil:
		return row.Schema()
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) || basic(t) == nil:
		return textOf(t)
	default:
		return basic(t)
	}
}

// Binary is the schema of bytes that are sent as they are. OpenAPI 3.1 needs no
// format for them, but generators still look for it.
func Binary() Object { return Object{"type": "string", "format": "binary"} }
