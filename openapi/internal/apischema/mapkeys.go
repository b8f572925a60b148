package apischema

import (
	"encoding"
	"reflect"

	"github.com/mvc/mvc/internal/reflectx"
)

// constrainKeys describes the keys of a map, whose type is t.
func (s *Set) constrainKeys(schema Object, t reflect.Type, at occurrence) {
	names := Object{"type": "string"}
	_, given := s.given[t]
	if e := s.types.Enum(t); e != nil && !given {
		keys := occurrence{t: t, use: at.use.whole(), isKey: true, converted: at.converted}
		if listed := s.enum(e, names, keys); listed["$ref"] != nil || listed["enum"] != nil {
			schema["propertyNames"] = listed
		}
		return
	}
	if wire := s.types.Wire(t); wire != nil {
		t = reflectx.Pointee(wire.As)
	}
	switch zero := reflect.Zero(t); {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
	case at.use.listed(t) != nil && t.Kind() != reflect.String: // its text is not that of its kind
	case zero.CanInt():
		names["pattern"] = `^-?[0-9]+$`
	case zero.CanUint():
		names["pattern"] = `^[0-9]+$`
	default:
		s.keywords.constrain(names, occurrence{t: t, rules: at.rules.Keys()})
	}
	if len(names) > 1 {
		schema["propertyNames"] = names
	}
}
