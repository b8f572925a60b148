package returnvalue

import (
	"errors"
	"reflect"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/web"
)

// typed is the handler that mvc.Returns makes.
type typed[T any] struct {
	component.Origin
	handle func(*web.Exchange, T) (*web.Result, error)
}

// Typed returns the handler of results of type T, declared at site.
func Typed[T any](handle func(*web.Exchange, T) (*web.Result, error), site diag.Site) web.ReturnValueHandler {
	h := &typed[T]{Origin: component.Origin{Site: site, Serves: reflect.TypeFor[T]()}, handle: handle}
	switch {
	case handle == nil:
		h.Err = errors.New("its function is nil; pass one")
	case h.Serves == errorType:
		h.Err = errors.New("a method's error never reaches it; declare a mvc.ExceptionHandler, or register a mvc.ExceptionResolver")
	}
	return h
}

func (h *typed[T]) SupportsReturnValue(_ *web.HandlerMethod, t reflect.Type) bool {
	return t == h.Serves || (h.Serves.Kind() == reflect.Interface && t.Implements(h.Serves))
}

func (h *typed[T]) HandleReturnValue(x *web.Exchange, value any) (*web.Result, error) {
	v, _ := value.(T) // a nil interface gives the zero T
	return h.handle(x, v)
}
