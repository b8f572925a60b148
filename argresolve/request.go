package argresolve

import (
	"context"
	"net/http"
	"reflect"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

var writerType = reflect.TypeFor[http.ResponseWriter]()

// requestObjects are the parameter types that take an object of the request itself.
var requestObjects = map[reflect.Type]objectFunc{
	reflect.TypeFor[context.Context](): requestContext,
	reflect.TypeFor[*http.Request]():   object(input.Request),
	reflect.TypeFor[*web.Exchange]():   object((*frame.Frame).Exchange),
	reflect.TypeFor[web.Model]():       object((*frame.Frame).Model),
	reflect.TypeFor[*web.Flash]():      object(flash),
	reflect.TypeFor[language.Tag]():    object(preference.Locale),
	reflect.TypeFor[*time.Location]():  object(preference.TimeZone),
	reflect.TypeFor[*web.Session]():    session,
	writerType:                         object((*frame.Frame).Response),
}

// object returns the objectFunc that stores what get returns. It stores through a
// typed pointer, since Value.Set would check on every request that the value
// implements the parameter's interface.
func object[T any](get func(*frame.Frame) T) objectFunc {
	return func(f *frame.Frame, dst any) error {
		*dst.(*T) = get(f)
		return nil
	}
}

// requestContext is written out because most methods take it, and object costs a call more.
func requestContext(f *frame.Frame, dst any) error {
	*dst.(*context.Context) = f.Context()
	return nil
}

func session(f *frame.Frame, dst any) (err error) {
	*dst.(**web.Session), err = f.App.Sessions.Session(f)
	return err
}

// caught gives an exception handler its error.
func caught(f *frame.Frame, dst any) error {
	if p, ok := dst.(*error); ok {
		*p = f.Caught
	} else {
		reflect.ValueOf(dst).Elem().Set(reflect.ValueOf(f.Caught))
	}
	return nil
}

func flash(f *frame.Frame) *web.Flash { return f.App.Sessions.Flash(f) }
