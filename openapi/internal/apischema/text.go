package apischema

import (
	"encoding"
	"mime/multipart"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

var fileType = reflect.TypeFor[*multipart.FileHeader]()

// Variable returns the schema of a path variable that fills a parameter.
func (s *Set) Variable(plan *binding.Plan) Object { return s.text(plan, occurrence{use: inQuery}) }

// Field returns the schema of a field of the tagged struct owner, and whether a
// request must have it.
func (s *Set) Field(owner *binding.Plan, f *binding.Field) (schema Object, required bool) {
	use := inQuery
	if f.In == "form" {
		use = inForm
	}
	schema = s.text(f.Plan, occurrence{use: use, rules: validate.OutlineOf(f.Declared)})
	return s.annotate(schema, owner.Type, f.Declared, use), s.NeedsField(f)
}

// NeedsField reports whether a request must have a field of a tagged struct.
func (s *Set) NeedsField(f *binding.Field) bool {
	return s.needs(f.Declared, func(t reflect.Type) []reflect.StructField {
		var fields []reflect.StructField
		Walk(f.Plan, func(plan *binding.Plan) {
			if plan.Type == t && fields == nil {
				for _, inner := range plan.Fields {
					fields = append(fields, inner.Declared)
				}
			}
		})
		return fields
	})
}

// Walk visits plan and all that is in it, once each.
func Walk(plan *binding.Plan, visit func(*binding.Plan)) {
	seen := map[*binding.Plan]bool{nil: true}
	var walk func(*binding.Plan)
	walk = func(plan *binding.Plan) {
		if seen[plan] {
			return
		}
		seen[plan] = true
		visit(plan)
		walk(plan.Elem)
		for _, f := range plan.Fields {
			walk(f.Plan)
		}
	}
	walk(plan)
}

// HasUpload reports whether a file is anywhere in plan.
func HasUpload(plan *binding.Plan) (found bool) {
	Walk(plan, func(inner *binding.Plan) { found = found || inner.Type == fileType })
	return found
}

// text describes what fills a bind plan. Text has no null.
func (s *Set) text(plan *binding.Plan, at occurrence) Object {
	at.t = plan.Type
	if schema, ok := s.givenFor(at.t); ok {
		return s.constrain(schema, at)
	}
	var schema Object
	switch below := (occurrence{use: at.use, rules: at.rules.Elem()}); plan.Kind {
	case binding.PointerKind, binding.OptionalKind:
		at.wrapped = true
		return s.text(plan.Elem, at)
	case binding.ListKind:
		schema = Object{"type": "array", "items": s.text(plan.Elem, below)}
	case binding.MapKind:
		schema = Object{"type": "object", "additionalProperties": s.text(plan.Elem, below)}
		s.constrainKeys(schema, at.t.Key(), at)
	case binding.StructKind:
		build := func() Object {
			object := Object{"type": "object"}
			for _, f := range plan.Fields {
				property, required := s.Field(plan, f)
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
		schema = s.textScalar(plan)
	}
	return s.constrain(schema, at)
}

func (s *Set) textScalar(plan *binding.Plan) Object {
	t := plan.Type
	if t == fileType {
		return Binary()
	}
	t = reflectx.Pointee(t) // such as *big.Int
	if schema, ok := s.givenFor(t); ok {
		return schema
	}
	switch row := scalar.Listed(t); {
	case plan.Converted:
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
