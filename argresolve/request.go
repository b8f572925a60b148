package argresolve

import (
	"context"
	"net/http"
	"reflect"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

var writerType = reflect.TypeFor[http.ResponseWriter]()

// requestObjects are the parameters that take something of the request's own.
var requestObjects = map[reflect.Type]own{
	reflect.TypeFor[context.Context](): object((*plan.Frame).Context),
	reflect.TypeFor[*http.Request]():   object((*plan.Frame).Request),
	reflect.TypeFor[*web.Exchange]():   object((*plan.Frame).Exchange),
	reflect.TypeFor[web.Model]():       object((*plan.Frame).Model),
	reflect.TypeFor[*web.Flash]():      object((*plan.Frame).Flash),
	reflect.TypeFor[language.Tag]():    object((*plan.Frame).Locale),
	reflect.TypeFor[*time.Location]():  object((*plan.Frame).TimeZone),
	reflect.TypeFor[*web.Session]():    session,
	writerType:                         object((*plan.Frame).Response),
}

// object stores through a typed pointer. Value.Set would check on every
// request that the value implements the parameter's interface.
func object[T any](get func(*plan.Frame) T) own {
	return func(f *plan.Frame, dst any) error {
		*dst.(*T) = get(f)
		return nil
	}
}

func session(f *plan.Frame, dst any) (err error) {
	*dst.(**web.Session), err = f.Session()
	return err
}

// caught gives an exception handler its error.
func caught(f *plan.Frame, dst any) error {
	if p, ok := dst.(*error); ok {
		*p = f.Caught
	} else {
		reflect.ValueOf(dst).Elem().Set(reflect.ValueOf(f.Caught))
	}
	return nil
}
