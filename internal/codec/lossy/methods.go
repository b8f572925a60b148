package lossy

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// checkMethod reports the tags that have no effect in a type which reads or writes itself.
func (w *walker) checkMethod(t reflect.Type, method string, at place) {
	name := reflectx.TypeName(t)
	if field, embedded := w.hiddenByPromotion(t, method); field != "" {
		w.warnf(at, "field %s of %s is left out, as the %s of the embedded %s stands for the whole struct; give the embedded field a name",
			field, name, method, reflectx.TypeName(embedded))
	}
	if !w.reads() || method != w.verb+w.name {
		return
	}
	if field := w.find(t, hasDefault, map[reflect.Type]bool{}); field != nil {
		w.warnf(at, "the default tag of field %s cannot apply, as %s is read by its %s; set the default in that method and remove the tag, or remove the method",
			strings.Join(field, "."), name, method)
	}
	if !w.strict || !w.readsFields(t, len(at) == 0) {
		return
	}
	if w.Format == XML {
		w.warnf(at, `strict:"true" does not reach into %s, which is read by its %s; remove the method, or the strict tag`, name, method)
	} else if takesUnknownKey(t) {
		w.warnf(at, `strict:"true" does not reach into %s, whose %s takes unknown fields; refuse them there, by a Decoder's DisallowUnknownFields, or remove the method`,
			name, method)
	}
}

// hiddenByPromotion returns a tagged field of t that the method knows nothing of, since
// it comes from an embedded type, and that type.
func (w *walker) hiddenByPromotion(t reflect.Type, method string) (field string, embedded reflect.Type) {
	if t.Kind() != reflect.Struct {
		return "", nil
	}
	via := reflectx.PromotedFrom(t, method)
	for _, f := range w.fields(t) {
		if via != nil && f.Index[0] != via[0] && w.isTagged(f) {
			return f.Name, t.FieldByIndex(via).Type
		}
	}
	return "", nil
}

func (w *walker) isTagged(f reflect.StructField) bool { return f.Tag.Get(w.tag) != "" }

func hasDefault(f reflect.StructField) bool {
	_, ok := f.Tag.Lookup("default")
	return ok
}

// find returns the place of the first field within t, at any depth, that matches.
func (w *walker) find(t reflect.Type, matches func(reflect.StructField) bool, seen map[reflect.Type]bool) place {
	if seen[t] {
		return nil
	}
	seen[t] = true
	if elem, ok := optional.Elem(t); ok {
		return w.find(elem, matches, seen)
	}
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return w.find(t.Elem(), matches, seen)
	case reflect.Struct:
		for _, f := range w.fields(t) {
			if matches(f) {
				return place{f.Name}
			}
			if inner := w.find(f.Type, matches, seen); inner != nil {
				return slices.Concat(place{f.Name}, inner)
			}
		}
	}
	return nil
}

// readsFields reports whether t is read from named fields, rather than from one value as
// a date is. Tags show that, and so does being the struct of a whole JSON body.
func (w *walker) readsFields(t reflect.Type, whole bool) bool {
	if whole && w.Format == JSON && t.Kind() == reflect.Struct && len(w.fields(t)) > 0 {
		return true
	}
	return w.find(t, w.isTagged, map[reflect.Type]bool{}) != nil
}

// takesUnknownKey tries the UnmarshalJSON of t, since one that refuses unknown keys
// itself deserves no warning. A method that keeps the key does not either.
func takesUnknownKey(t reflect.Type) (takes bool) {
	defer func() { _ = recover() }() // a method that panics has taken nothing
	const key = "no such field"
	text := `{"` + key + `":null}`
	switch t.Kind() {
	case reflect.Slice, reflect.Array:
		text = "[" + text + "]"
	case reflect.Map:
		text = `{"1":` + text + "}"
	}
	read := func(text string) (any, error) {
		value, _ := reflect.TypeAssert[json.Unmarshaler](reflect.New(t))
		return value, value.UnmarshalJSON([]byte(text))
	}
	with, err := read(text)
	if err != nil {
		return false
	}
	without, _ := read(strings.Replace(text, `"`+key+`":null`, "", 1))
	return reflect.DeepEqual(with, without)
}
