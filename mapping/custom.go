package mapping

import (
	"fmt"
	"maps"
	"reflect"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Custom turns a user's mapping into a step like the table's. adapt finds the
// steps of a handler, and interceptors are the application's.
func Custom(m web.HandlerMapping, adapt func(handler any) (frame.Steps, bool), interceptors []plan.Interceptor) frame.Step {
	name := reflectx.ShortName(reflect.TypeOf(m))
	return func(f *frame.Frame) error {
		match, err := m.Match(f.Exchange())
		if err := reflectx.ErrorOrNil(err); err != nil || match == nil {
			return err
		}
		h := &frame.Handler{Endpoint: &plan.Endpoint{
			Name: name, PatternText: match.Pattern, PathValues: maps.Clone(match.PathValues), ReadsURL: true,
		}}
		var ok bool
		h.Steps, ok = adapt(match.Handler)
		if !ok {
			return fmt.Errorf("mvc: %s matched a handler of type %s, which no HandlerAdapter supports",
				name, reflectx.TypeName(reflect.TypeOf(match.Handler)))
		}
		Intercept(h.Endpoint, interceptors)
		for _, own := range match.Interceptors {
			i, ok := plan.InterceptorOf(own, nil)
			if !ok {
				return fmt.Errorf("mvc: %s gave %s as an interceptor, which has none of an interceptor's methods",
					name, reflectx.TypeName(reflect.TypeOf(own)))
			}
			h.Interceptors = append(h.Interceptors, i)
		}
		f.SetHandler(h)
		return nil
	}
}

// HideErrorPath returns the mapping that sends a client's own request for
// Config.ErrorPath to notFound. Only an error dispatch gets past it.
func HideErrorPath(notFound frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		if f.Path.String() == f.App.ErrorPath && !f.Dispatch().ToErrorPath {
			return notFound(f)
		}
		return nil
	}
}

// Default returns the mapping of Config.DefaultHandler, whose handler is h.
func Default(h *frame.Handler, notFound frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		// An http.Handler reads the decoded path, where an encoded slash is a
		// separator that the scopes of its guards did not see.
		if !f.Path.Plain() {
			return notFound(f)
		}
		f.SetHandler(h)
		return nil
	}
}
