// Package problemjson joins the members of an RFC 9457 problem and its
// extensions, whichever JSON library writes those.
package problemjson

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"maps"
	"path"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/reflectx"
)

// Extensions returns a copy of members without those that a problem defines itself, or
// nil if no other is left. RFC 9457 does not define "errors", so that is an extension
// unless the problem has field errors.
func Extensions(members map[string]any, hasFieldErrors bool) map[string]any {
	extensions := maps.Clone(members)
	for _, name := range [...]string{"type", "title", "status", "detail", "instance"} {
		delete(extensions, name)
	}
	if hasFieldErrors {
		delete(extensions, "errors")
	}
	if len(extensions) == 0 {
		return nil
	}
	return extensions
}

// Extend adds the extensions, as marshal writes them, to the JSON object in members.
func Extend(members []byte, extensions map[string]any, hasFieldErrors bool, marshal func(any) ([]byte, error)) ([]byte, error) {
	extensions = Extensions(extensions, hasFieldErrors)
	if extensions == nil {
		return members, nil
	}
	if endless(reflect.ValueOf(extensions), 0) {
		return nil, errors.New("its extensions are cyclic")
	}
	more, err := marshal(extensions)
	if err != nil || string(members) == "{}" {
		return more, err
	}
	members[len(members)-1] = ','
	return append(members, bytes.TrimPrefix(bytes.TrimSpace(more), []byte("{"))...), nil
}

const maxDepth = 10_000

// wrappers are the packages of Problem and Optional, whose marshalers write their fields.
var wrappers = []string{reflectx.Web, path.Join(reflectx.Web, "../internal/optional")}

// endless reports whether writing v would nest without end. JSON libraries detect
// cycles too, but start afresh in each MarshalJSON. So a problem within its own
// extensions would overflow the stack, which recover cannot catch.
func endless(v reflect.Value, depth int) bool {
	depth++
	if depth > maxDepth {
		return true
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return endless(v.Elem(), depth)
	case reflect.Slice, reflect.Array, reflect.Map:
		if writesItself(v) {
			return false
		}
		for _, elem := range v.Seq2() {
			if endless(elem, depth) {
				return true
			}
		}
	case reflect.Struct:
		ours, opaque := slices.Contains(wrappers, v.Type().PkgPath()), writesItself(v)
		for field, value := range v.Fields() {
			// An embedded field may be what gives v its marshaler.
			written := field.Tag.Get("json") != "-" && (field.Anonymous || (field.IsExported() && !opaque))
			if (ours || written) && endless(value, depth) {
				return true
			}
		}
	}
	return false
}

func writesItself(v reflect.Value) bool {
	t := v.Type()
	if v.CanAddr() {
		t = reflect.PointerTo(t)
	}
	return t.Implements(reflect.TypeFor[json.Marshaler]()) || t.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}
