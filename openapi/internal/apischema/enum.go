package apischema

import (
	"encoding/json"
	"reflect"
	"slices"
	"strconv"

	"github.com/mvc/mvc/internal/validate"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
)

// enum describes a mvc.Enum. open is the schema that its type would have without the
// declaration. All uses in which the values travel alike share one component.
func (s *Set) enum(e *declared.Enum, open Object, at occurrence) Object {
	values := s.probe.enumValues(e, open, at)
	if values == nil {
		return s.keywords.constrain(open, at)
	}
	schema := listing(values, open)
	k := key{t: e.Type, use: at.use}
	for _, earlier := range s.components.keys {
		if earlier.t == e.Type && reflect.DeepEqual(s.enums[earlier], schema) {
			k = earlier
		}
	}
	// The option string and a map's keys make text of what is a number elsewhere in that use.
	if at.quoted || (at.isKey && s.enums[k] == nil && e.Type.Kind() != reflect.String) || (s.enums[k] != nil && !reflect.DeepEqual(s.enums[k], schema)) {
		return schema
	}
	s.enums[k] = schema
	at.wrapped = at.wrapped || !e.Has(reflect.Zero(e.Type)) // required has nothing left to refuse
	return s.keywords.constrain(s.components.ref(k, func() Object { return schema }), at)
}

// unlisted returns the schema that the type of an enum would have in a body without
// the declaration, and without rules. It makes no component of that type.
func (s *Set) unlisted(at occurrence) Object {
	at.rules = validate.Outline{}
	at.addressable = true
	if schema := s.declared(at); schema != nil {
		return s.components.resolved(schema)
	}
	if _, hasMethod := s.byMethod(at); !hasMethod && at.t.Kind() == reflect.Struct {
		return s.object(at.t, at.use)
	}
	return s.components.resolved(s.plain(at))
}

// listing returns the schema that allows only the values. It keeps the type and the format of
// open, unless that does not know them.
func listing(values []any, open Object) Object {
	var types []any
	for _, value := range values {
		if name := typeName(value); !slices.Contains(types, any(name)) {
			types = append(types, name)
		}
	}
	if slices.Contains(types, "number") || (slices.Contains(types, "integer") && open["type"] == "number") {
		types = append(slices.DeleteFunc(types, func(t any) bool { return t == "integer" || t == "number" }), "number")
	}
	schema := Object{"type": types, "enum": values}
	if len(types) == 1 {
		schema["type"] = types[0]
	}
	if format, ok := open["format"]; ok {
		schema["format"] = format
	}
	return schema
}

// enumValues returns the values of e as they travel at an occurrence. It is nil if one
// cannot be written in a way that is read back.
func (p *prober) enumValues(e *declared.Enum, open Object, at occurrence) []any {
	var values []any
	for _, v := range e.Values {
		value, ok := p.travels(v, open, at)
		if !ok {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// travels returns v as a client sends or gets it, as the JSON value that stands for it in a schema.
func (p *prober) travels(v reflect.Value, open Object, at occurrence) (any, bool) {
	if at.use.isText() || at.use.isXML() || at.isKey {
		return p.asText(v, open, at)
	}
	written, ok := p.write(v)
	switch {
	case ok && at.quoted && open["type"] == "string" && isQuoted(open, sentType(p.types, v.Type())):
		encoded, _ := json.Marshal(written)
		return string(encoded), true
	case !at.use.reads():
		return written, ok
	case ok && p.readsAs(written, v):
		return written, true
	default: // it has an unmarshaler, and String in place of a marshaler
		text := scalar.Format(v, false)
		return text, p.readsAs(text, v)
	}
}

// asText is travels for a parameter, a header, XML or the key of a map.
func (p *prober) asText(v reflect.Value, open Object, at occurrence) (any, bool) {
	if len(open) == 0 { // it has its own XML
		return nil, false
	}
	candidates := []string{p.types.Format(v, at.converted != nil), kindText(v)}
	if open["type"] != "string" && p.types.Wire(v.Type()) == nil {
		slices.Reverse(candidates) // a number is not written by its String method
	}
	reader := p.textReader(at)
	for _, text := range candidates {
		if reader != nil && at.use.reads() && !parsesAs(reader, text, v) {
			continue
		}
		if open["type"] == "string" || at.isKey {
			return text, true
		}
		var value any
		err := Decode([]byte(text), &value)
		return value, err == nil
	}
	return nil, false
}

// textReader returns the conversion from text at an occurrence, or nil.
func (p *prober) textReader(at occurrence) *scalar.Type {
	switch wire := p.types.Wire(at.t); {
	case at.converted != nil:
		return at.converted
	case wire != nil:
		return wire.Scalar()
	case at.use.isText():
		return scalar.For(at.t)
	default:
		return nil
	}
}

// kindText writes a string, an integer or a bool by its kind alone. It is "" for another.
func kindText(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	default:
		return ""
	}
}

// noteUnlistedZero says what a response has for an enum that was never set. Listing that
// value would cost the field its named type in a generated client. The rule required is taken
// as the program's word that it is always set.
func (s *Set) noteUnlistedZero(schema Object, f member) {
	e, zero := s.types.Enum(f.Type), reflect.Zero(f.Type)
	if _, given := s.given[f.Type]; given || e == nil || e.Has(zero) || s.rules.Outline(f.owner, f.StructField).Has("required") {
		return
	}
	if value, ok := s.probe.write(zero); ok {
		text, _ := json.Marshal(value)
		addSentence(schema, "It is "+string(text)+" if the server has not set it.")
	}
}
