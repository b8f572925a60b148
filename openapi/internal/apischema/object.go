package apischema

import (
	"encoding/xml"
	"maps"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/codec/xmlcodec"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

// AddProperty adds a property to the schema of an object.
func AddProperty(object Object, name string, schema Object, required bool) {
	properties, ok := object["properties"].(Object)
	if !ok {
		properties = Object{}
		object["properties"] = properties
	}
	properties[name] = schema
	if names, _ := object["required"].([]any); required && !slices.Contains(names, any(name)) {
		object["required"] = append(names, name)
	}
}

func removeProperty(object Object, name string) {
	properties, _ := object["properties"].(Object)
	delete(properties, name)
	names, _ := object["required"].([]any)
	object["required"] = slices.DeleteFunc(names, func(each any) bool { return each == name })
	if len(object["required"].([]any)) == 0 {
		delete(object, "required")
	}
}

// object describes a struct.
func (s *Set) object(t reflect.Type, use Use) Object {
	object := Object{"type": "object"}
	if use.isXML() {
		s.addXMLMembers(object, t, use)
		return object
	}
	if use.isStrict() {
		object["additionalProperties"] = false
	}
	for _, f := range s.json.Fields(t) {
		schema, required := s.property(t, f, use)
		AddProperty(object, f.Name, schema, required)
	}
	return object
}

// property describes a field of the struct owner in JSON, and says whether it is always there.
func (s *Set) property(owner reflect.Type, f jsoncodec.Field, use Use) (schema Object, required bool) {
	field := owner.FieldByIndex(f.Index)
	at, required := s.fieldOccurrence(memberAt(owner, f.Index, field), use)
	at.quoted = f.Quoted
	switch omitted := f.OmitZero || (f.OmitEmpty && (canBeEmpty(f.Type) || s.types.Wire(f.Type) != nil)); {
	case use.isPatch():
		return s.tags.annotate(orNull(s.value(at)), owner, field, use), false
	case use.reads():
		return s.tags.annotate(s.value(at), owner, field, use), required
	case omitted:
		if s.isPlainPointer(f.Type) {
			at.t, at.addressable = f.Type.Elem(), true // nil is left out, and so is never null
			return s.tags.annotate(s.value(at), owner, field, use), false
		}
		return s.tags.annotate(s.present(at), owner, field, use), false
	}
	schema = s.tags.annotate(s.value(at), owner, field, use)
	s.noteUnlistedZero(schema, memberAt(owner, f.Index, field))
	return schema, !reflectx.BehindPointer(owner, f.Index)
}

// member is a field, with the struct that declares it.
type member struct {
	reflect.StructField
	owner reflect.Type
}

// memberAt returns the field f, to which index leads from the struct t.
func memberAt(t reflect.Type, index []int, f reflect.StructField) member {
	if len(index) > 1 {
		t = t.FieldByIndex(index[:len(index)-1]).Type
	}
	return member{f, reflectx.Pointee(t)}
}

// fieldOccurrence returns the occurrence of a field, and whether a request must have it.
func (s *Set) fieldOccurrence(f member, use Use) (at occurrence, required bool) {
	at = occurrence{t: f.Type, use: use}
	at.layout, _ = declared.TimeLayoutOf(f.StructField) // start-up has warned of a bad one
	if use.reads() {
		at.rules = s.rules.Outline(f.owner, f.StructField)
		required = s.needs(f, func(t reflect.Type) []member { return s.fieldsOf(t, use) })
	}
	return at, required
}

// needs reports whether a request without the field breaks a rule, either the field's
// own or that of a field inside it. fieldsOf lists those.
func (s *Set) needs(f member, fieldsOf func(reflect.Type) []member) bool {
	if _, ok := f.Tag.Lookup("default"); ok {
		return false
	}
	needed, inside := validate.Needs(s.rules, s.rules.Outline(f.owner, f.StructField), f.Type)
	if !inside || s.types.Wire(f.Type) != nil || f.Type.Kind() != reflect.Struct {
		return needed
	}
	return slices.ContainsFunc(fieldsOf(f.Type), func(inner member) bool { return s.needs(inner, fieldsOf) })
}

// fieldsOf lists the fields that the zero value of the struct t has.
func (s *Set) fieldsOf(t reflect.Type, use Use) []member {
	var indices [][]int
	if use.isXML() {
		for _, m := range xmlcodec.Members(t) {
			indices = append(indices, m.Index)
		}
	} else {
		for _, f := range s.json.Fields(t) {
			indices = append(indices, f.Index)
		}
	}
	var fields []member
	for _, index := range indices {
		if !reflectx.BehindPointer(t, index) {
			fields = append(fields, memberAt(t, index, t.FieldByIndex(index)))
		}
	}
	return fields
}

// canBeEmpty reports whether omitempty ever leaves out a t.
func canBeEmpty(t reflect.Type) bool {
	return t.Kind() != reflect.Struct && (t.Kind() != reflect.Array || t.Len() == 0)
}

func (s *Set) addXMLMembers(object Object, t reflect.Type, use Use) {
	for _, m := range xmlcodec.Members(t) {
		at, required := s.fieldOccurrence(memberAt(t, m.Index, m.StructField), use)
		if declared.NullableOf(reflectx.Pointee(m.Type)) != nil { // it keeps its own XML
			at.layout = ""
		}
		if use == WrittenXML { // nil and an empty list are written as nothing
			present := basic(m.Type) != nil || (m.Type.Kind() == reflect.Struct && validate.Plain(m.Type) == m.Type)
			if wire := s.types.Wire(m.Type); wire != nil {
				present = present && wire.As.Kind() != reflect.Pointer
			}
			required = present && !m.OmitEmpty && !reflectx.BehindPointer(t, m.Index)
		}
		parent, last := object, len(m.Path)-1
		for _, name := range m.Path[:last] {
			properties, _ := parent["properties"].(Object)
			child, ok := properties[name].(Object)
			if !ok {
				child = Object{"type": "object"}
			}
			AddProperty(parent, name, child, required)
			parent = child
		}
		schema := s.tags.annotate(s.value(at), t, m.StructField, use)
		element := schema
		if items, ok := schema["items"].(Object); ok {
			element = items
		}
		if m.Attr || m.Space != "" {
			nameElement(element, xml.Name{Space: m.Space, Local: m.Path[last]}, Object{"attribute": m.Attr})
		}
		AddProperty(parent, m.Path[last], schema, required)
	}
}

// xmlRoot describes the root element, or an item of it.
func (s *Set) xmlRoot(at occurrence, item bool) Object {
	schema, plain := s.value(at), validate.Plain(at.t)
	if schema["type"] != "array" || item {
		return nameElement(schema, xmlcodec.RootName(plain, item), nil)
	}
	if kind := plain.Kind(); kind == reflect.Slice || kind == reflect.Array {
		schema["items"] = s.xmlRoot(at.holding(plain.Elem(), validate.Outline{}, true), true)
	}
	return nameElement(schema, xmlcodec.RootName(plain, item), Object{"wrapped": true})
}

func nameElement(schema Object, name xml.Name, more Object) Object {
	element := Object{"name": name.Local}
	if name.Space != "" {
		element["namespace"] = name.Space
	}
	maps.Copy(element, more)
	schema["xml"] = element
	return schema
}
