package mapping

import (
	"cmp"
	"encoding"
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// queryWriter is the reverse of binding: it writes a value as the keys of a query that would fill it.
type queryWriter struct {
	*linker
	frame *frame.Frame
	query url.Values
}

// fieldFormat is what a field's tags say about the text of its values.
type fieldFormat struct {
	layout     declared.TimeLayout
	split      string
	hasDefault bool
	localized  bool
}

func formatOf(field reflect.StructField) fieldFormat {
	layout, _ := declared.TimeLayoutOf(field) // binding, too, ignores a bad one
	_, hasDefault := field.Tag.Lookup("default")
	return fieldFormat{layout: layout, split: field.Tag.Get("split"), hasDefault: hasDefault, localized: field.Tag.Get("localized") == "true"}
}

// hasQueryTags reports whether t is a struct, or a pointer to one, that has or embeds a field with a query tag.
func hasQueryTags(t reflect.Type) bool {
	if t == nil || reflectx.Pointee(t).Kind() != reflect.Struct {
		return false
	}
	return slices.ContainsFunc(reflect.VisibleFields(reflectx.Pointee(t)), func(field reflect.StructField) bool {
		_, tagged := field.Tag.Lookup("query")
		return tagged
	})
}

// addFields writes the fields of a struct that have a query tag and are not zero. Their keys begin with prefix.
func (w *queryWriter) addFields(prefix string, v reflect.Value, depth int) error {
	for v.Kind() == reflect.Pointer {
		v = v.Elem()
	}
	if v.Kind() != reflect.Struct {
		return nil
	}
	if limit := w.frame.App.Limits.FormDepth; depth > limit {
		return fmt.Errorf("a %s nests more than %d levels deep, or holds itself", reflectx.TypeName(v.Type()), limit)
	}
	for i := range v.NumField() {
		field, value := v.Type().Field(i), v.Field(i)
		tag, tagged := field.Tag.Lookup("query")
		name, _, _ := strings.Cut(tag, ",")
		var err error
		switch {
		case field.Anonymous && !tagged:
			err = w.addFields(prefix, value, depth+1)
		case tagged && name != "-" && field.IsExported() && !isZero(value):
			err = w.add(prefix+cmp.Or(name, field.Name), value, formatOf(field), depth)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isZero(v reflect.Value) bool {
	t, isTime := reflect.TypeAssert[time.Time](v)
	return v.IsZero() || (isTime && t.IsZero())
}

// add writes one value of any kind under key.
func (w *queryWriter) add(key string, v reflect.Value, format fieldFormat, depth int) error {
	v, isNull := w.unwrap(v)
	switch {
	case isNull:
		w.mark(key)
	case !v.IsValid():
	case w.isText(v.Type()):
		text, err := w.itemText(key, v, format)
		w.query.Add(key, text)
		return err
	case depth > w.frame.App.Limits.FormDepth:
		return fmt.Errorf("%q nests too deep, or holds itself", key)
	case v.Kind() == reflect.Struct:
		keys := len(w.query)
		if err := w.addFields(key+".", v, depth+1); err != nil {
			return err
		}
		if len(w.query) == keys { // or a row would be lost
			w.mark(key)
		}
	case v.Kind() == reflect.Map:
		return w.addEntries(key, v, format, depth)
	default:
		return w.addItems(key, v, format, depth)
	}
	return nil
}

// mark writes the marker of key, which binds as null or empty in place of the default.
func (w *queryWriter) mark(key string) { w.query.Set("_"+key, "") }

// unwrap returns what v's pointers, interfaces and Optionals hold, or the invalid Value.
func (w *queryWriter) unwrap(v reflect.Value) (held reflect.Value, isNull bool) {
	for v.IsValid() {
		if _, isOptional := optional.Elem(v.Type()); isOptional {
			value, state := optional.Open(v)
			if *state != optional.Set {
				return reflect.Value{}, *state == optional.Null
			}
			v = value
		} else if v.Kind() == reflect.Interface || (v.Kind() == reflect.Pointer && (v.IsNil() || w.types.Wire(v.Type()) == nil)) {
			v = v.Elem()
		} else {
			break
		}
	}
	return v, false
}

// isText reports whether a t is written as one value, and not item by item or field by field.
func (w *queryWriter) isText(t reflect.Type) bool {
	if w.converted[t] || w.types.Wire(t) != nil || scalar.Listed(t) != nil {
		return true
	}
	methods := reflect.PointerTo(t)
	if methods.Implements(reflect.TypeFor[encoding.TextMarshaler]()) || methods.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		return true
	}
	switch t.Kind() {
	case reflect.Struct:
		return !hasQueryTags(t)
	case reflect.Slice:
		return t.Elem().Kind() == reflect.Uint8
	default:
		return t.Kind() != reflect.Array && t.Kind() != reflect.Map
	}
}

// itemText formats a value for which isText holds. The invalid Value is a blank.
func (w *queryWriter) itemText(key string, v reflect.Value, format fieldFormat) (string, error) {
	if !v.IsValid() {
		return "", nil
	}
	if t, isZoneless, isTime := timeIn(v.Interface()); isTime && format.layout != "" {
		return formatTime(w.frame, t, isZoneless, format.layout), nil
	}
	if v.Kind() != reflect.Pointer { // MarshalText may have a pointer receiver
		pointer := reflect.New(v.Type())
		pointer.Elem().Set(v)
		v = pointer
	}
	text, err := w.text(v.Interface())
	if err != nil {
		return "", fmt.Errorf("%q: %w", key, err)
	}
	if format.localized && v.Type() != reflect.TypeFor[*string]() { // a string is the text itself
		text = formatNumber(w.frame, text)
	}
	return text, nil
}

// addItems writes a list: scalars under key itself, and anything else under key[0], key[1] and so on.
func (w *queryWriter) addItems(key string, list reflect.Value, format fieldFormat, depth int) error {
	if list.Len() == 0 && format.hasDefault {
		w.mark(key)
	}
	var texts []string
	for i := range list.Len() {
		item, _ := w.unwrap(list.Index(i))
		if !w.isText(itemType(list, item)) {
			if err := w.add(key+"["+strconv.Itoa(i)+"]", item, format, depth+1); err != nil {
				return err
			}
			continue
		}
		text, err := w.itemText(key, item, format)
		if err != nil {
			return err
		}
		if format.split != "" && strings.Contains(text, format.split) {
			return fmt.Errorf("%q: the item %q has the separator %q, so it would be read as several", key, text, format.split)
		}
		texts = append(texts, text)
	}
	if format.split != "" && texts != nil {
		texts = []string{strings.Join(texts, format.split)}
	}
	for _, text := range texts {
		w.query.Add(key, text)
	}
	return nil
}

// itemType returns the type of an unwrapped item of list, also if it was nil.
func itemType(list, item reflect.Value) reflect.Type {
	if item.IsValid() {
		return item.Type()
	}
	return reflectx.Pointee(list.Type().Elem())
}

func (w *queryWriter) addEntries(key string, entries reflect.Value, format fieldFormat, depth int) error {
	for name, value := range entries.Seq2() {
		text, err := w.itemText(key, name, fieldFormat{})
		if err != nil {
			return err
		}
		if strings.Contains(text, "]") {
			return fmt.Errorf("%q: the map's key %q has a ], which would end it", key, text)
		}
		if err := w.add(key+"["+text+"]", value, format, depth+1); err != nil {
			return err
		}
	}
	return nil
}
