package component

import (
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

var (
	restController   = reflect.TypeFor[web.RestController]()
	pageController   = reflect.TypeFor[web.Controller]()
	pageAdvice       = reflect.TypeFor[web.ControllerAdvice]()
	attribute        = reflect.TypeFor[web.ModelAttribute]()
	interceptor      = reflect.TypeFor[web.Interceptor]()
	exceptionHandler = reflect.TypeFor[web.ExceptionHandler]()
	scopeMarkers     = []reflect.Type{interceptor, pageAdvice, reflect.TypeFor[web.RestControllerAdvice]()}

	routeMethods = map[reflect.Type]string{
		reflect.TypeFor[web.Get]():     http.MethodGet,
		reflect.TypeFor[web.Post]():    http.MethodPost,
		reflect.TypeFor[web.Put]():     http.MethodPut,
		reflect.TypeFor[web.Patch]():   http.MethodPatch,
		reflect.TypeFor[web.Delete]():  http.MethodDelete,
		reflect.TypeFor[web.Head]():    http.MethodHead,
		reflect.TypeFor[web.Options](): http.MethodOptions,
		reflect.TypeFor[web.Route]():   "",
	}
)

// scanner finds the markers and declarations of a struct and of those it embeds.
type scanner struct {
	*Component
	controller, scope *reflect.StructField // the markers found so far
	inside            []reflect.Type       // the structs being scanned, to stop at a cycle
	found             int                  // counts markers and declarations
	orderTag          bool                 // a marker has an order tag
}

// scan reads the component's markers, and reports whether it is usable.
func (c *Component) scan() bool {
	s := scanner{Component: c}
	if v := reflect.Indirect(reflect.ValueOf(c.Value)); v.Kind() == reflect.Struct {
		s.scanStruct(v.Type(), v)
	}
	if s.controller != nil {
		set, ok := s.markerTags(s.controller)
		c.IsController = true
		c.Tags = set
		c.Broken = !ok
		c.Pages = s.controller.Type == pageController
		s.readOrder(set)
	}
	if s.scope != nil {
		c.IsAdvice = s.scope.Type != interceptor
		c.ScopeMarker = reflectx.TypeName(s.scope.Type)
		if !c.IsController {
			c.Pages = s.scope.Type == pageAdvice
		}
		s.readScope()
	}
	s.readOrderMethod()
	return s.checkMarkers()
}

// scanStruct scans t. v is its value, or invalid behind a nil pointer.
func (s *scanner) scanStruct(t reflect.Type, v reflect.Value) {
	s.inside = append(s.inside, t)
	defer func() { s.inside = s.inside[:len(s.inside)-1] }()
	for i := range t.NumField() {
		field := t.Field(i)
		base := reflectx.Pointee(field.Type)
		_, isRoute := routeMethods[base]
		switch {
		case base == restController || base == pageController:
			s.setMarker(&s.controller, field, base)
		case slices.Contains(scopeMarkers, base):
			s.setMarker(&s.scope, field, base)
		case isRoute || base == exceptionHandler || base == attribute:
			s.found++
			s.declare(field, base)
		case field.Anonymous && base.Kind() == reflect.Struct && !slices.Contains(s.inside, base):
			var inner reflect.Value
			if v.IsValid() {
				inner = reflect.Indirect(v.Field(i))
			}
			s.scanEmbedded(field, base, inner)
		default:
			s.checkPlainField(field)
		}
	}
}

func (s *scanner) scanEmbedded(field reflect.StructField, t reflect.Type, v reflect.Value) {
	before := s.found
	s.scanStruct(t, v)
	switch {
	case s.found == before:
		s.checkPlainField(field)
	case field.Tag != "":
		s.Report.Addf("the tag `%s` on the embedded %s has no effect; put it on the marker, or use mvc.Mount for a prefix", field.Tag, field.Name)
	case !v.IsValid() && field.Type.Kind() == reflect.Pointer:
		s.Report.Addf("the embedded %s is nil, so its methods cannot be called; set it, or embed it by value", reflectx.TypeName(field.Type))
	}
}

func (s *scanner) checkPlainField(field reflect.StructField) {
	if _, ok := field.Tag.Lookup("handler"); ok && field.Name == "_" {
		s.Report.Addf("the field `_ %s` has a handler tag, but its type declares nothing; use mvc.Get, mvc.Post, mvc.ExceptionHandler or the like",
			reflectx.TypeName(field.Type))
	}
	if field.Tag != "" && (field.Name == "_" || field.Anonymous) {
		s.Inert = append(s.Inert, InertField{field.Name, string(field.Tag)})
	}
}

// setMarker keeps one marker of a kind. A bare one gives way to one with tags,
// so that a struct may embed another that is a controller itself.
func (s *scanner) setMarker(kept **reflect.StructField, field reflect.StructField, marker reflect.Type) {
	s.found++
	named := !field.Anonymous && field.Name != "_"
	if named || field.Type != marker {
		s.Report.Addf("field %s: %s is a marker; embed it, without a name or a pointer", field.Name, reflectx.TypeName(marker))
	}
	field.Type = marker
	switch old := *kept; {
	case old == nil:
		*kept = &field
	case old.Type != marker || (old.Tag != "" && field.Tag != ""):
		s.Report.Addf("it embeds both %s and %s; keep one", formatField(*old), formatField(field))
	case field.Tag != "":
		*kept = &field
	}
}

// formatField returns a field's type and tag, for a message.
func formatField(field reflect.StructField) string {
	if field.Tag == "" {
		return reflectx.TypeName(field.Type)
	}
	return reflectx.TypeName(field.Type) + " `" + string(field.Tag) + "`"
}

func (s *scanner) markerTags(marker *reflect.StructField) (tags.Set, bool) {
	set, err := tags.ParseFilled(string(marker.Tag))
	return set, s.Report.In("%s", reflectx.TypeName(marker.Type)).Check(err)
}

func (s *scanner) readOrder(set tags.Set) {
	text := set.Get("order")
	if text == "" {
		return
	}
	order, err := strconv.Atoi(text)
	switch {
	case err != nil:
		s.Report.Addf("order:%q is not an integer; write one, where lower comes first", text)
	case s.orderTag:
		s.Report.Addf("two of its markers have an order tag; keep one")
	}
	s.Order = order
	s.orderTag = true
}

// readOrderMethod checks the Order method, unless that is the method of a route.
func (s *scanner) readOrderMethod() {
	if s.Declares("Order") {
		return
	}
	if _, ok := As[interface{ Order() int }](s.Component); ok {
		if s.orderTag {
			s.Report.Addf("it has both an order tag and an Order method; keep one")
		}
		return
	}
	m, own := s.Type.MethodByName("Order")
	if !own {
		m, _ = reflect.PointerTo(s.Type).MethodByName("Order")
	}
	looksLikeOrder := m.Type != nil && m.Type.NumIn() == 1 && m.Type.NumOut() == 1 && m.Type.Out(0).ConvertibleTo(reflect.TypeFor[int]())
	switch {
	case !looksLikeOrder:
	case own:
		s.Report.Addf("it has Order%s, which gives it no order; write Order() int", reflectx.Signature(m.Type, 1))
	case !s.IsController:
		s.Report.Addf("Order has a pointer receiver, but a value was passed; pass &%s{…}", reflectx.ShortName(s.Type))
	}
}

func (s *scanner) checkMarkers() bool {
	name := reflectx.ShortName(s.Type)
	switch {
	case s.Type.Kind() != reflect.Pointer && (s.IsController || len(s.Routes) > 0):
		s.Report.Addf("a controller must be a pointer; pass &%s{…}", name)
	case len(s.Routes) > 0 && !s.IsController:
		s.Report.Addf("it declares routes but is not a controller; embed mvc.RestController or mvc.Controller")
	case len(s.Catches) > 0 && !s.IsController && !s.IsAdvice:
		s.Report.Addf("it declares exception handlers but is neither a controller nor advice; embed mvc.RestControllerAdvice")
	case len(s.Attributes) > 0 && !s.IsController && !s.IsAdvice:
		s.Report.Addf("it declares model attributes but is neither a controller nor advice; embed mvc.ControllerAdvice")
	case s.IsController && len(s.Routes) == 0:
		s.Report.Addf("the controller has no routes; declare one as a blank field, such as _ mvc.Get `handler:\"List\"`")
	default:
		return true
	}
	return false
}

// Alternatives is the fix for a wrong name: the closest right one, or else all.
func Alternatives(name string, known []string) string {
	if hint := diag.Hint(name, known); hint != "" {
		return hint
	}
	return "; use one of: " + strings.Join(known, ", ")
}
