package binding

import (
	"encoding"
	"fmt"
	"net/http"
	"reflect"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

// TypeError is the error of a value that does not convert to t.
func TypeError(in, field string, t reflect.Type) web.FieldError {
	return web.FieldError{In: in, Field: ClipName(field), Code: "type", Message: Expect(t)}
}

// UnknownKeyError is the error of a key that a strict route does not take.
func UnknownKeyError(in, field string) web.FieldError {
	return web.FieldError{In: in, Field: ClipName(field), Code: "unknown", Message: "is not a known field"}
}

// BadRequest is the error of input that cannot be read at all. The detail goes
// to the client, so it must not quote a submitted value.
func BadRequest(format string, args ...any) *web.Problem {
	return &web.Problem{Status: http.StatusBadRequest, Detail: fmt.Sprintf(format, args...)}
}

// TooLarge is the error of input that is past a limit of size.
func TooLarge(format string, args ...any) *web.Problem {
	return &web.Problem{Status: http.StatusRequestEntityTooLarge, Detail: fmt.Sprintf(format, args...)}
}

// core returns the type inside any Optionals and unnamed pointers. A named
// pointer may point to itself.
func core(t reflect.Type) reflect.Type {
	if elem, ok := optional.Elem(t); ok {
		return core(elem)
	}
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		return core(t.Elem())
	}
	return t
}

// Expect says what a value of type t looks like in a JSON or XML body, as in
// "must be an integer".
func Expect(t reflect.Type) string {
	t = core(t)
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Time]():
		return "must be a time such as 2026-03-04T09:30:00Z"
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return scalar.NotValid
	case scalar.OfKind(kind) != nil:
		return scalar.OfKind(kind).Message
	case kind == reflect.Uintptr: // only a body can fill one
		return scalar.OfKind(reflect.Uint).Message
	case kind == reflect.Slice, kind == reflect.Array:
		return "must be a list"
	case kind == reflect.Struct, kind == reflect.Map:
		return "must be an object"
	default:
		return scalar.NotValid
	}
}
