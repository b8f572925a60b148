package apischema

import (
	"encoding/json"
	"reflect"
	"strconv"
	"time"

	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

var (
	timeType     = reflect.TypeFor[time.Time]()
	durationType = reflect.TypeFor[time.Duration]()
	problemType  = reflect.TypeFor[web.Problem]()
)

// Body returns the schema of a body of type t. A nil pointer is no body, and so is not null.
func (s *Set) Body(t reflect.Type, use Use) Object {
	at := occurrence{t: t, use: use}
	if s.isPlainPointer(t) {
		at.t = t.Elem()
		at.addressable = true
	}
	if use.isXML() {
		return s.xmlRoot(at, false)
	}
	return s.present(at)
}

// isPlainPointer reports whether t is a pointer that has no schema or wire type of its own.
func (s *Set) isPlainPointer(t reflect.Type) bool {
	_, given := s.given[t]
	return t.Kind() == reflect.Pointer && !given && s.types.Wire(t) == nil
}

// present is value for a place where a nil interface is left out, and so is never null.
func (s *Set) present(at occurrence) Object {
	if _, given := s.given[at.t]; !given && s.types.Union(at.t) != nil {
		return s.union(s.types.Union(at.t), at.use)
	}
	return s.value(at)
}

// Item returns the schema of a t that is written as JSON within something else.
func (s *Set) Item(t reflect.Type) Object { return s.value(occurrence{t: t, use: Written}) }

// value describes what a body has at an occurrence.
func (s *Set) value(at occurrence) Object {
	if at.t == timeType && at.layout != "" {
		if at.quoted {
			return quoted(reflect.TypeFor[int64]())
		}
		return timeIn(at.layout)
	}
	if schema, ok := s.givenFor(at.t); ok {
		return s.keywords.constrain(schema, at)
	}
	if e := s.types.Enum(at.t); e != nil {
		at.use = at.use.whole()
		return s.enum(e, s.unlisted(at), at)
	}
	if schema := s.declared(at); schema != nil {
		return schema
	}
	if at.t.Name() == "" || at.t.Kind() == reflect.Struct {
		return s.unnamed(at)
	}
	// A named list or map is described inline, so that rules can reach into it, unless it holds itself.
	k := key{t: at.t, use: at.use}
	if s.components.holdsItself(k) {
		return s.keywords.constrain(s.components.ref(k, func() Object { return s.unnamed(occurrence{t: at.t, use: at.use}) }), at)
	}
	defer s.components.enter(k)()
	return s.unnamed(at)
}

// unnamed describes a type by what it is made of.
func (s *Set) unnamed(at occurrence) Object {
	inner, isOptional := optional.Elem(at.t)
	if !isOptional && at.t.Kind() != reflect.Pointer {
		return s.keywords.constrain(s.plain(at), at)
	}
	refusesNull := at.rules.Has("required") || at.rules.Has("notnull")
	if !isOptional {
		inner = at.t.Elem()
		refusesNull = s.refusesNull(at)
	}
	at.t = inner
	at.addressable = true
	at.wrapped = true
	if refusesNull || at.use.isXML() {
		return s.value(at)
	}
	return orNull(s.value(at))
}

// plain describes a type that is neither a pointer nor an Optional.
func (s *Set) plain(at occurrence) Object {
	if schema, ok := s.byMethod(at); ok {
		return schema
	}
	t := at.t
	if at.quoted {
		return quoted(t)
	}
	if schema := basic(t); schema != nil {
		return schema
	}
	switch t.Kind() {
	case reflect.Slice, reflect.Array:
		return s.list(at)
	case reflect.Map:
		values := s.value(at.holding(t.Elem(), at.rules.Elem(), false))
		if at.use.isPatch() { // null removes the key
			values = orNull(values)
		}
		schema := Object{"type": "object", "additionalProperties": values}
		s.constrainKeys(schema, t.Key(), at)
		return schema
	case reflect.Struct:
		if t.Name() == "" {
			return s.object(t, at.use)
		}
		return s.components.ref(key{t: t, use: at.use}, func() Object { return s.object(t, at.use) })
	default:
		return Object{}
	}
}

func (s *Set) list(at occurrence) Object {
	t := at.t
	item := at.holding(t.Elem(), at.rules.Elem(), at.addressable || t.Kind() == reflect.Slice).usedAs(at.use.whole())
	if t.Elem().Kind() == reflect.Uint8 && s.types.Wire(t.Elem()) == nil {
		switch _, encoded := s.byMethod(item); {
		case at.use.isXML():
			return Object{"type": "string"}
		case t.Kind() == reflect.Slice && !encoded:
			return Object{"type": "string", "contentEncoding": "base64"}
		}
	}
	schema := Object{"type": "array", "items": s.value(item)}
	if t.Kind() == reflect.Array {
		schema["minItems"] = integer(int64(t.Len()))
		schema["maxItems"] = integer(int64(t.Len()))
	}
	return schema
}

// quoted describes a string that holds the JSON of a t.
func quoted(t reflect.Type) Object {
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.Bool:
		return Object{"type": "string", "enum": []any{"true", "false"}}
	case zero.CanInt():
		return Object{"type": "string", "pattern": `^-?(0|[1-9][0-9]*)$`}
	case zero.CanUint():
		return Object{"type": "string", "pattern": `^(0|[1-9][0-9]*)$`}
	case basic(t)["type"] == "number":
		return Object{"type": "string", "pattern": `^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$`}
	default:
		return Object{"type": "string", "pattern": `^"[\s\S]*"$`}
	}
}

func integer(n int64) json.Number { return json.Number(strconv.FormatInt(n, 10)) }

// basic describes a string, a number or a bool by its kind, and is nil for any other type.
func basic(t reflect.Type) Object {
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[json.Number]():
		return Object{"type": "number"}
	case t.Kind() == reflect.String:
		return Object{"type": "string"}
	case t.Kind() == reflect.Bool:
		return Object{"type": "boolean"}
	case t.Kind() == reflect.Float32:
		return Object{"type": "number", "format": "float"}
	case t.Kind() == reflect.Float64:
		return Object{"type": "number", "format": "double"}
	case t.Kind() == reflect.Int32:
		return Object{"type": "integer", "format": "int32"}
	case t.Kind() == reflect.Int, t.Kind() == reflect.Int64:
		return Object{"type": "integer", "format": "int64"}
	case zero.CanInt():
		return Object{"type": "integer", "format": "int32", "minimum": integer(-1 << (t.Bits() - 1)), "maximum": integer(1<<(t.Bits()-1) - 1)}
	case t.Kind() == reflect.Uint8, t.Kind() == reflect.Uint16:
		return Object{"type": "integer", "format": "int32", "minimum": integer(0), "maximum": integer(1<<t.Bits() - 1)}
	case t.Kind() == reflect.Uint32:
		return Object{"type": "integer", "format": "int64", "minimum": integer(0), "maximum": integer(1<<32 - 1)}
	case zero.CanUint():
		return Object{"type": "integer", "minimum": integer(0)}
	default:
		return nil
	}
}

// Problem refers to the schema of the framework's error response.
func (s *Set) Problem() Object {
	return s.components.ref(key{t: problemType, use: Written}, func() Object {
		text := func(description string) Object { return Object{"type": "string", "description": description} }
		return Object{
			"type": "object", "description": "A failure, in the format of RFC 9457. It may have further members.",
			"required": []any{"status"},
			"properties": Object{
				"type":     text("A URI that names the kind of problem."),
				"title":    text("A short name for the kind of problem."),
				"status":   Object{"type": "integer", "format": "int32", "description": "The HTTP status."},
				"detail":   text("What went wrong this time."),
				"instance": text("The path of the request."),
				"errors":   Object{"type": "array", "description": "The fields at fault.", "items": s.Item(reflect.TypeFor[web.FieldError]())},
			},
		}
	})
}
