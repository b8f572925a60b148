package main

import (
	"go/types"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/web"
)

// The types of package web that mean something as a field, by their names.
var (
	controllerMarkers = map[string]bool{"RestController": true, "Controller": true}
	scopeMarkers      = map[string]reflect.Type{
		"Interceptor":          reflect.TypeFor[web.Interceptor](),
		"ControllerAdvice":     reflect.TypeFor[web.ControllerAdvice](),
		"RestControllerAdvice": reflect.TypeFor[web.RestControllerAdvice](),
	}
	routeMethods = map[string]string{
		"Get": http.MethodGet, "Post": http.MethodPost, "Put": http.MethodPut, "Patch": http.MethodPatch,
		"Delete": http.MethodDelete, "Head": http.MethodHead, "Options": http.MethodOptions, "Route": "",
	}
)

const (
	exceptionHandler = "ExceptionHandler"
	modelAttribute   = "ModelAttribute"
)

// marked is a field that is a marker, or that declares a route, an exception
// handler or a model attribute.
type marked struct {
	field *types.Var
	kind  string // the name of its type
	tag   string
	in    types.Type // the struct that has it
}

// scan finds such fields in a struct and in those that it embeds, in the order
// in which mvc.New does.
func scan(t types.Type, inside ...types.Type) []marked {
	s := structOf(t)
	if s == nil || contains(inside, t) {
		return nil
	}
	var found []marked
	for i := range s.NumFields() {
		field := s.Field(i)
		base := pointee(field.Type())
		kind := webName(base)
		_, isRoute := routeMethods[kind]
		isMarker := controllerMarkers[kind] || scopeMarkers[kind] != nil
		if isRoute || isMarker || kind == exceptionHandler || kind == modelAttribute {
			found = append(found, marked{field, kind, s.Tag(i), t})
		} else if field.Embedded() {
			found = append(found, scan(base, append(inside, t)...)...)
		}
	}
	return found
}
