package argresolve

import (
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/typename"
)

// explainUnsupported says why nothing fills a parameter of type t, and what
// the user most likely meant.
func (s *signature) explainUnsupported(t reflect.Type) string {
	other := reflect.PointerTo(t)
	if t.Kind() == reflect.Pointer {
		other = t.Elem()
	}
	name := typename.Of(t)
	for _, r := range s.resolvers {
		if origin, ok := component.OriginOf(r); ok && origin.Serves == other {
			return fmt.Sprintf("%s does not serve %s; take %s, or register a mvc.Arg for %[2]s too", origin.Site, name, typename.Of(other))
		}
	}
	_, isOptional := optional.Elem(t)
	base := indirect(t)
	switch _, isObject := requestObjects[other]; {
	case isObject || other == bindingResultType:
		return "nothing fills it; take " + typename.Of(other)
	case typename.IsGeneric(other, "Body"):
		return fmt.Sprintf("a mvc.Body is not taken by pointer; for an optional body take mvc.Body[*%s]", typename.Of(indirect(other.Field(0).Type)))
	case isOptional || t.Kind() == reflect.Pointer && s.isScalar(other):
		return "a path variable is always there; take the plain value, or make it a struct's field with a query tag"
	case t.Implements(reflect.TypeFor[error]()):
		return "only an exception handler takes an error; declare the method with mvc.ExceptionHandler"
	case base.Kind() == reflect.Struct:
		return fmt.Sprintf("nothing fills it; take mvc.Body[%s] for the body, tag its fields (path, query, header, cookie, form, matrix), or register a mvc.Arg for it%s",
			name, strayTag(base))
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Map:
		return fmt.Sprintf("nothing fills it; take mvc.Body[%s] for the body, or make it a struct's field with a query tag", name)
	default:
		return "nothing fills it; register a mvc.Arg for it, or make it a field of the controller"
	}
}

// strayTag points at the first tag in t that looks like a source.
func strayTag(t reflect.Type) string {
	for field := range t.Fields() {
		if _, err := readTags(field); err != nil {
			return fmt.Sprintf(" (field %s: %v)", field.Name, err)
		}
	}
	return ""
}

func indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}
