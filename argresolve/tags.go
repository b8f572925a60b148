package argresolve

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

// The sources of a field, as its tag and its errors name them.
const (
	inPath    = tags.InPath
	inQuery   = tags.InQuery
	inHeader  = tags.InHeader
	inCookie  = tags.InCookie
	inForm    = tags.InForm
	inMatrix  = tags.InMatrix
	inSession = tags.InSession
	inBody    = "body"
)

// fieldTags is what the tag of a struct's field says about binding.
type fieldTags struct {
	tags.Set
	in, name string // empty if the field has no source
	option   string // what follows a comma in the name
}

// shared returns t as the checks that mvcvet shares take it.
func (t fieldTags) shared() handlerrules.Field {
	return handlerrules.Field{Set: t.Set, In: t.in, Name: t.name, Option: t.option}
}

// decided reports whether the tag names a source, or says with "-" that there is none.
func (t fieldTags) decided() bool { return handlerrules.Decided(t.Set) }

// flattens reports whether the fields of sf count as those of the struct that embeds it.
func (t fieldTags) flattens(sf reflect.StructField) bool {
	return sf.Anonymous && !t.decided() && hasSourceTags(sf.Type)
}

func readTags(field reflect.StructField) (fieldTags, error) {
	f, err := handlerrules.ReadField(string(field.Tag))
	return fieldTags{f.Set, f.In, f.Name, f.Option}, err
}

// readRuledTags is readTags for code that asks about a field's rules. The tag key of a
// user's validator, such as binding, appears as validate.
func (c *Compiler) readRuledTags(field reflect.StructField) (fieldTags, error) {
	f, err := handlerrules.ReadFieldWith(string(field.Tag), c.validator.TagName())
	return fieldTags{f.Set, f.In, f.Name, f.Option}, err
}

// hasSourceTags reports whether t is a struct, or a pointer to one, that has a
// field with a source.
func hasSourceTags(t reflect.Type) bool { return hasSourceTagsWithin(t, nil) }

func hasSourceTagsWithin(t reflect.Type, outer []reflect.Type) bool {
	t = reflectx.Pointee(t)
	if t.Kind() != reflect.Struct || slices.Contains(outer, t) {
		return false
	}
	for field := range t.Fields() {
		ft, _ := readTags(field)
		mayFlatten := field.Anonymous && !ft.decided()
		if ft.in != "" || (mayFlatten && hasSourceTagsWithin(field.Type, append(outer, t))) {
			return true
		}
	}
	return false
}

// nameOf tells the validator the name and the source of a bound struct's field. All that
// is inside a field has that field's source, as a form that was kept in the session has.
func nameOf(_ reflect.Type, field reflect.StructField, in string) (name, source string, bound bool) {
	t, _ := readTags(field)
	if t.in != "" {
		return t.name, cmp.Or(in, t.in), true
	}
	return "", in, t.flattens(field)
}
