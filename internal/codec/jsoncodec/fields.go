package jsoncodec

import (
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/mvc/mvc/internal/reflectx"
)

// Field is a struct's field as JSON sees it.
type Field struct {
	// Name is the key in the JSON object.
	Name string
	// Index leads to the field, through embedded structs and pointers to them.
	Index []int
	// Type and Tag are as declared.
	Type reflect.Type
	Tag  reflect.StructTag
	// OmitEmpty and OmitZero are the options of the json tag.
	OmitEmpty, OmitZero bool
	// Quoted says that the tag has the string option and the type can take it.
	Quoted bool

	named        bool // its tag gives the name
	stringOption bool

	// The rest differs from what Name says only under a user's codec.
	written    string   // the key in a response, or "" if it has none
	aliases    []string // the other keys that are read
	unread     bool     // no key is known to fill it
	ownEncoder bool     // it is not written as other values of its type are
}

// Fields returns the JSON fields of the struct type t in the order in which
// they are written, by the rules of encoding/json: embedded structs are
// flattened, and of several fields with one name the shallowest wins, then the
// one whose tag gives the name; a tie hides them all.
func Fields(t reflect.Type) []Field {
	fields, _ := scanFields(t)
	return fields
}

// Fields is the function [Fields], with the names that c gives.
// The string option holds for the form in which a field travels.
func (c *Converter) Fields(t reflect.Type) []Field {
	fields, _ := scanNamed(t, c.naming())
	for i, f := range fields {
		fields[i].Quoted = f.stringOption && isQuotable(quotedType(c.types, f))
	}
	return fields
}

// naming gives the key and the options of a field of the struct owner, and reports whether JSON sees it.
type naming func(owner reflect.Type, sf reflect.StructField) (f Field, seen bool)

func (c *Converter) naming() naming {
	if c != nil && c.custom != nil {
		return c.custom.field
	}
	return jsonField
}

// FieldName is the function [FieldName] for a field of the struct owner, with the name that c gives.
func (c *Converter) FieldName(owner reflect.Type, sf reflect.StructField) (name string, bound bool) {
	return c.naming().name(owner, sf)
}

// FieldName returns the key of a struct's field, and whether JSON fills it. The
// name of an embedded struct that is flattened is "".
func FieldName(sf reflect.StructField) (name string, bound bool) {
	return naming(jsonField).name(nil, sf)
}

func (n naming) name(owner reflect.Type, sf reflect.StructField) (name string, bound bool) {
	f, seen := n(owner, sf)
	embedsStruct := sf.Anonymous && pointee(sf.Type).Kind() == reflect.Struct
	switch {
	case !seen || (!sf.IsExported() && !embedsStruct):
		return "", false
	case embedsStruct && !f.named:
		return "", true
	default:
		return f.Name, true
	}
}

// embedding is a struct whose fields are flattened into the outermost one.
type embedding struct {
	typ      reflect.Type
	index    []int
	repeated bool // it is embedded twice at its depth, so its fields hide each other
}

// scanFields also returns the Go names of the fields that have a json tag but
// are left out for being unexported.
func scanFields(t reflect.Type) (fields []Field, unexported []string) { return scanNamed(t, jsonField) }

func scanNamed(t reflect.Type, name naming) (fields []Field, unexported []string) {
	scanned := map[reflect.Type]bool{}
	taken := map[string]bool{}
	for level := []embedding{{typ: t}}; len(level) > 0; {
		var deeper []embedding
		rivals := map[string][]Field{}
		for _, e := range level {
			if scanned[e.typ] {
				continue
			}
			scanned[e.typ] = true
			for sf := range e.typ.Fields() {
				tag := sf.Tag.Get("json")
				inner := pointee(sf.Type)
				embedsStruct := sf.Anonymous && inner.Kind() == reflect.Struct
				f, seen := name(e.typ, sf)
				f.Index = slices.Concat(e.index, sf.Index)
				switch {
				case !seen:
				case !sf.IsExported() && !embedsStruct:
					if tag != "" && sf.Name != "_" {
						unexported = append(unexported, sf.Name)
					}
				case embedsStruct && !f.named:
					deeper = embed(deeper, inner, f.Index)
				case e.repeated:
					rivals[f.Name] = append(rivals[f.Name], f, f)
				default:
					rivals[f.Name] = append(rivals[f.Name], f)
				}
			}
		}
		for key, group := range rivals {
			if f, ok := winner(group); ok && !taken[key] {
				fields = append(fields, f)
			}
			taken[key] = true
		}
		level = deeper
	}
	reflectx.Sort(fields, func(a, b Field) int { return slices.Compare(a.Index, b.Index) })
	return fields, unexported
}

func embed(level []embedding, t reflect.Type, index []int) []embedding {
	if i := slices.IndexFunc(level, func(e embedding) bool { return e.typ == t }); i >= 0 {
		level[i].repeated = true
		return level
	}
	return append(level, embedding{typ: t, index: index})
}

// winner picks among the fields of one name and depth: the only one, or the only one
// that a tag names.
func winner(rivals []Field) (Field, bool) {
	if len(rivals) > 1 {
		rivals = slices.DeleteFunc(rivals, func(f Field) bool { return !f.named })
	}
	if len(rivals) != 1 {
		return Field{}, false
	}
	return rivals[0], true
}

// jsonField is the naming of encoding/json.
func jsonField(_ reflect.Type, sf reflect.StructField) (Field, bool) {
	parts := strings.Split(sf.Tag.Get("json"), ",")
	name, options := parts[0], parts[1:]
	f := Field{
		Name:      sf.Name,
		Type:      sf.Type,
		Tag:       sf.Tag,
		OmitEmpty: slices.Contains(options, "omitempty"),
		OmitZero:  slices.Contains(options, "omitzero"),
	}
	if name != "" && !strings.ContainsFunc(name, barredFromNames) {
		f.Name = name
		f.named = true
	}
	f.written = f.Name
	f.stringOption = slices.Contains(options, "string")
	f.Quoted = f.stringOption && isQuotable(sf.Type)
	return f, sf.Tag.Get("json") != "-"
}

// isQuotable reports whether the string option applies to t.
func isQuotable(t reflect.Type) bool {
	switch plainKind(pointee(t)) {
	case boolKind, intKind, uintKind, floatKind, stringKind, numberKind:
		return true
	default:
		return false
	}
}

// barredFromNames reports whether r makes encoding/json ignore the name in a tag.
func barredFromNames(r rune) bool {
	if r >= ' ' && r <= '~' {
		return strings.ContainsRune("\"'`\\,", r)
	}
	return !unicode.IsLetter(r) && !unicode.IsDigit(r)
}

// pointee returns T for the unnamed type *T, and any other type as it is.
func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		return t.Elem()
	}
	return t
}

// embeddedPointers returns the embedded pointers on the way from t to its field f.
func embeddedPointers(t reflect.Type, f Field) []reflect.StructField {
	var pointers []reflect.StructField
	for n := 1; n < len(f.Index); n++ {
		if sf := t.FieldByIndex(f.Index[:n]); sf.Type.Kind() == reflect.Pointer {
			pointers = append(pointers, sf)
		}
	}
	return pointers
}

// reach returns the field of the struct v, unless a nil pointer is in the way.
func (f *Field) reach(v reflect.Value) (reflect.Value, bool) {
	v = v.Field(f.Index[0])
	for _, i := range f.Index[1:] {
		v = reflect.Indirect(v)
		if !v.IsValid() {
			return v, false
		}
		v = v.Field(i)
	}
	return v, true
}

// open returns the field of the struct v, having made the embedded pointers on
// the way.
func (f *Field) open(v reflect.Value) reflect.Value {
	v = v.Field(f.Index[0])
	for _, i := range f.Index[1:] {
		if v.Kind() == reflect.Pointer {
			v = allocated(v)
		}
		v = v.Field(i)
	}
	return v
}

// allocated returns what the pointer v points to, having made it if v is nil.
func allocated(v reflect.Value) reflect.Value {
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}
