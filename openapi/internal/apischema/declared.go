package apischema

import (
	"cmp"
	"reflect"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

// declared describes a wire type, a union, a nullable type or a decimal. It is nil for another.
func (s *Set) declared(at occurrence) Object {
	var schema Object
	switch wire, union := s.types.Wire(at.t), s.types.Union(at.t); {
	case wire != nil:
		inner := at.standingFor(reflectx.Pointee(wire.As))
		inner.wrapped = true // required asks about the T, whose zero need not be the zero W
		inner.quoted = at.quoted
		schema = s.value(inner)
		if wire.As.Kind() != reflect.Pointer && at.t.Kind() != reflect.Pointer && at.t.Kind() != reflect.Interface {
			return schema
		}
	case union != nil:
		schema = s.union(union, at.use)
	case decimalOf(at.t) != nil && !at.quoted && at.use.listed(at.t) == nil && at.findsMethods():
		return s.decimal(decimalOf(at.t), at)
	case declared.NullableOf(at.t) != nil && !at.use.isXML() && at.findsMethods():
		return s.nullable(declared.NullableOf(at.t), at)
	default:
		return nil
	}
	if s.refusesNull(at) || at.use.isXML() {
		return schema
	}
	return orNull(schema)
}

// refusesNull reports whether null breaks a rule of a pointer, or of what is judged as one.
func (s *Set) refusesNull(at occurrence) bool {
	needed, _ := validate.Needs(s.rules, at.rules, at.t)
	return needed || at.rules.Has("notnull")
}

// timeIn describes a time under the tag timeLayout.
func timeIn(layout declared.TimeLayout) Object {
	switch format := layouts[string(layout)]; {
	case layout == declared.Unix:
		return Object{"type": "integer", "format": "int64", "description": "In seconds since 1970."}
	case layout == declared.UnixMilli:
		return Object{"type": "integer", "format": "int64", "description": "In milliseconds since 1970."}
	case format != "":
		return Object{"type": "string", "format": format}
	default:
		return Object{"type": "string", "examples": []any{layout.Example()}}
	}
}

// sentType returns the type as which a t travels, without its pointers and Optionals.
func sentType(types *declared.Types, t reflect.Type) reflect.Type {
	plain := validate.Plain(t)
	if wire := cmp.Or(types.Wire(t), types.Wire(plain)); wire != nil {
		return reflectx.Pointee(wire.As)
	}
	if n := declared.NullableOf(plain); n != nil {
		return n.Elem
	}
	return plain
}
