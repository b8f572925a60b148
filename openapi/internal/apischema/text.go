package apischema

import (
	"encoding"
	"mime/multipart"
	"reflect"

	"github.com/mvc/mvc/internal/component/handlerrules"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

var fileType = reflect.TypeFor[*multipart.FileHeader]()

// Variable returns the schema of a path variable that fills a parameter.
func (s *Set) Variable(plan *binding.Plan) Object { return s.text(plan, occurrence{use: inQuery}) }

// Field returns the schema of a field of the tagged struct owner, and whether a
// request must have it. strict is the route's tag, which holds for JSON parts.
func (s *Set) Field(owner *binding.Plan, f *binding.Field, strict bool) (schema Object, required bool) {
	use := inQuery
	if f.In == "form" {
		use = inForm
	}
	if IsPart(f.Plan) && strict {
		use = ReadStrictly
	} else if IsPart(f.Plan) {
		use = Read
	}
	at := occurrence{use: use, rules: s.rules.Outline(boundMember(owner, f).owner, f.Declared)}
	at.layout, _ = declared.TimeLayoutOf(f.Declared)
	schema = s.text(f.Plan, at)
	if items, ok := schema["items"].(Object); ok && len(f.Default) > 1 { // gorilla/schema's, which no tag of ours has
		if values, ok := s.tags.literals(items, validate.Plain(f.Plan.Type).Elem(), f.Default); ok {
			schema["default"] = values
		}
	}
	return s.tags.annotate(schema, owner.Type, f.Declared, use), s.NeedsField(owner, f)
}

// NeedsField reports whether a request must have a field of a tagged struct.
func (s *Set) NeedsField(owner *binding.Plan, f *binding.Field) bool {
	return s.needs(boundMember(owner, f), func(t reflect.Type) []member {
		var fields []member
		var inPart bool
		Walk(f.Plan, func(plan *binding.Plan) {
			inPart = inPart || plan.Kind == binding.PartKind
			if plan.Type == t && fields == nil {
				for _, inner := range plan.Fields {
					fields = append(fields, boundMember(plan, inner))
				}
			}
		})
		if fields == nil && inPart {
			return s.fieldsOf(t, Read)
		}
		return fields
	})
}

func boundMember(owner *binding.Plan, f *binding.Field) member {
	return memberAt(owner.Type, f.Index, f.Declared)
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

// NeedsMultipart reports whether a file or a JSON part is anywhere in plan.
func NeedsMultipart(plan *binding.Plan) (found bool) {
	Walk(plan, func(inner *binding.Plan) { found = found || inner.Type == fileType || inner.Kind == binding.PartKind })
	return found
}

// IsPart reports whether plan is filled by JSON parts alone.
func IsPart(plan *binding.Plan) bool {
	for seen := map[*binding.Plan]bool{}; plan.Elem != nil && !seen[plan]; plan = plan.Elem {
		seen[plan] = true
	}
	return plan.Kind == binding.PartKind
}

// text describes what fills a bind plan. Text has no null.
func (s *Set) text(plan *binding.Plan, at occurrence) Object {
	at.t = plan.Type
	if plan.Converted {
		at.converted = plan.Scalar
	}
	_, given := s.given[at.t]
	if plan.Held != nil && plan.Held.Converted && !given {
		at.wrapped = true
		return s.text(plan.Held, at)
	}
	if plan.Localized {
		return s.localized(s.textScalar(at))
	}
	if plan.Kind == binding.ScalarKind {
		return s.textScalar(at)
	}
	if schema, ok := s.givenFor(at.t); ok {
		return s.keywords.constrain(schema, at)
	}
	var schema Object
	switch below := (occurrence{use: at.use, rules: at.rules.Elem(), layout: at.layout}); plan.Kind {
	case binding.PointerKind, binding.OptionalKind:
		at.wrapped = true
		return s.text(plan.Elem, at)
	case binding.ListKind:
		schema = Object{"type": "array", "items": s.textItem(plan.Elem, below, at)}
	case binding.MapKind:
		schema = Object{"type": "object", "additionalProperties": s.textItem(plan.Elem, below, at)}
		s.constrainKeys(schema, at.t.Key(), at)
	case binding.PartKind:
		return s.value(at)
	case binding.StructKind:
		build := func() Object {
			object := Object{"type": "object"}
			for _, f := range plan.Fields {
				property, required := s.Field(plan, f, false)
				AddProperty(object, f.Name, property, required)
			}
			return object
		}
		k := key{t: at.t, use: at.use}
		if at.t.Name() != "" || s.components.holdsItself(k) {
			return s.components.ref(k, build)
		}
		defer s.components.enter(k)()
		return build()
	default:
		return s.textScalar(at)
	}
	return s.keywords.constrain(schema, at)
}

// textItem is text for an item of the list or the map container, whose rules for files hold for each.
func (s *Set) textItem(plan *binding.Plan, at, container occurrence) Object {
	schema := s.text(plan, at)
	if plan.Core().Type == fileType {
		s.keywords.constrainFile(schema, container.rules)
	}
	return schema
}

// localized replaces the schema of a number by that of its text. An integer's plain text is read in every language.
func (s *Set) localized(schema Object) Object {
	if s.components.typeOf(schema) == "integer" {
		return schema
	}
	return Object{"type": "string", "description": "A number as the request's language writes it, such as 1234.5 or 1234,5."}
}

// Header returns the schema of the response header name, which a field fills.
func (s *Set) Header(name string, owner reflect.Type, f reflect.StructField) Object {
	at := occurrence{t: f.Type, use: inResponseHeader}
	if sentType(s.types, f.Type) == durationType && handlerrules.CountsSeconds(name) {
		at.t = reflect.TypeFor[int64]()
	}
	at.layout, _ = declared.TimeLayoutOf(f)
	return s.tags.annotate(s.textOfType(at), owner, f, inResponseHeader)
}

// Parameter returns the schema of a t that a request has as text.
func (s *Set) Parameter(t reflect.Type) Object { return s.textOfType(occurrence{t: t, use: inQuery}) }

// IsText reports whether t is a scalar, or a list of them.
func (s *Set) IsText(t reflect.Type) bool {
	isScalar := func(t reflect.Type) bool {
		_, given := s.given[t]
		sent := sentType(s.types, t)
		return given || s.types.Enum(sent) != nil || scalar.For(sent) != nil || sent.Implements(reflect.TypeFor[encoding.TextMarshaler]())
	}
	return isScalar(t) || (isList(t) && isScalar(t.Elem()))
}

// textOfType describes a scalar, or a list of them, that travels as text and has no bind plan.
func (s *Set) textOfType(at occurrence) Object {
	_, given := s.given[at.t]
	elem, isOptional := optional.Elem(at.t)
	switch {
	case given || s.types.Wire(at.t) != nil:
	case isOptional:
		at.t, at.wrapped = elem, true
		return s.textOfType(at)
	case at.t.Kind() == reflect.Pointer && at.t.Name() == "":
		at.t, at.wrapped = at.t.Elem(), true
		return s.textOfType(at)
	case isList(at.t) && !s.components.holdsItself(key{t: at.t, use: at.use}):
		defer s.components.enter(key{t: at.t, use: at.use})()
		return Object{"type": "array", "items": s.textOfType(at.holding(at.t.Elem(), at.rules.Elem(), true))}
	}
	return s.textScalar(at)
}

// isList reports whether t is a slice or an array that is not one piece of text.
func isList(t reflect.Type) bool {
	isText := scalar.For(t) != nil || reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]())
	return !isText && (t.Kind() == reflect.Slice || t.Kind() == reflect.Array)
}

// textScalar describes a type that travels as one piece of text.
func (s *Set) textScalar(at occurrence) Object {
	if at.t == fileType {
		return s.keywords.constrainFile(Binary(), at.rules)
	}
	if s.isPlainPointer(at.t) { // such as *big.Int
		at.t, at.wrapped = at.t.Elem(), true
	}
	if at.t == timeType && at.layout != "" && at.converted == nil {
		return timeIn(at.layout)
	}
	if at.t == timeType && at.use == inResponseHeader {
		return Object{"type": "string", "format": "http-date"}
	}
	if schema, ok := s.givenFor(at.t); ok {
		return s.keywords.constrain(schema, at)
	}
	if e := s.types.Enum(at.t); e != nil {
		open := at
		open.rules = validate.Outline{}
		return s.enum(e, s.components.resolved(s.unlistedText(open)), at)
	}
	return s.unlistedText(at)
}

// unlistedText is textScalar without regard to a mvc.Enum.
func (s *Set) unlistedText(at occurrence) Object {
	t := at.t
	_, itsOwn := methods(inQuery)
	if !at.use.reads() {
		_, itsOwn = methods(Written)
	}
	switch row := scalar.Listed(t); {
	case at.converted != nil:
	case s.types.Wire(t) != nil:
		inner := at.standingFor(reflectx.Pointee(s.types.Wire(t).As))
		inner.wrapped = true
		return s.textScalar(inner)
	case row != nil:
		return s.keywords.constrain(row.Schema(), at)
	case declared.NullableOf(t) != nil:
		return s.nullableText(declared.NullableOf(t), at)
	case decimalOf(t) != nil:
		if schema := s.decimal(decimalOf(t), at); schema != nil {
			return schema
		}
	case !reflect.PointerTo(t).Implements(itsOwn) && basic(t) != nil:
		return s.keywords.constrain(basic(t), at)
	}
	return s.keywords.constrain(textOf(t), at)
}

// Binary is the schema of bytes that are sent as they are. OpenAPI 3.1 needs no
// format for them, but generators still look for it.
func Binary() Object { return Object{"type": "string", "format": "binary"} }
