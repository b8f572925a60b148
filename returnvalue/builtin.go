package returnvalue

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/typename"
	"github.com/mvc/mvc/web"
)

// handler sets the frame's result from a method's T.
type handler func(f *plan.Frame, v reflect.Value) error

// The positions of web.Entity's fields.
const (
	entityStatus = iota
	entityHeader
	entityBody
)

var (
	viewType   = reflect.TypeFor[web.View]()
	readerType = reflect.TypeFor[io.Reader]()
)

func (c *compiler) handlerFor(t reflect.Type) (handler, plan.Body, error) {
	for _, h := range c.handlers {
		if h.SupportsReturnValue(c.method.Public, t) {
			return c.custom(h), plan.Body{}, nil
		}
	}
	base := t
	if t.Kind() == reflect.Pointer {
		base = t.Elem()
	}
	var h handler
	var body plan.Body
	switch {
	case t.Kind() == reflect.Interface:
		return c.dynamic(), plan.Body{}, nil
	case base == reflect.TypeFor[web.Result]():
		h = c.result
	case base == reflect.TypeFor[web.Problem]():
		h = c.problem
	case typename.IsGeneric(base, "Entity"):
		h, body = c.entity, plan.Body{Labelled: true}
		if inner := base.Field(entityBody).Type; isBody(inner) {
			body.Type = inner
		} else if inner.Implements(viewType) || typename.IsGeneric(inner, "Entity") {
			return nil, body, errors.New("its Body is not a body; return the inner value itself")
		}
	case t.Implements(viewType):
		h = c.view
	case t.Implements(readerType):
		h = c.reader
	default:
		h, body = c.value, plan.Body{Type: t}
		if err := checkValue(t); err != nil {
			return nil, plan.Body{}, err
		}
	}
	if t.Kind() == reflect.Pointer {
		h = c.unlessNil(h)
	}
	return h, body, nil
}

// isBody reports whether values of t are written by a message converter.
func isBody(t reflect.Type) bool {
	return t.Kind() != reflect.Interface && !t.Implements(viewType) && !t.Implements(readerType) && !typename.IsGeneric(t, "Entity")
}

// checkValue refuses types that JSON would write, but not as the user meant.
func checkValue(t reflect.Type) error {
	switch {
	case typename.IsGeneric(t, "Body"):
		return errors.New("mvc.Body is for parameters; return the value itself")
	case t.Kind() == reflect.Struct && (reflect.PointerTo(t).Implements(viewType) || reflect.PointerTo(t).Implements(readerType)):
		return fmt.Errorf("only its pointer is a view or a reader; return *%s", typename.Of(t))
	case t.Implements(reflect.TypeFor[http.Handler]()):
		return errors.New("a handler is not a result; take http.ResponseWriter and *http.Request and call it, or register it with mvc.Handle")
	default:
		return nil
	}
}

func (c *compiler) unlessNil(h handler) handler {
	return func(f *plan.Frame, v reflect.Value) error {
		if v.IsNil() {
			c.decide(f, nil, 0)
			return nil
		}
		return h(f, v)
	}
}

// dynamic handles an interface by the type that is in it.
func (c *compiler) dynamic() handler {
	var known sync.Map // reflect.Type to handler
	return c.unlessNil(func(f *plan.Frame, v reflect.Value) error {
		v = v.Elem()
		h, ok := known.Load(v.Type())
		if !ok {
			compiled, _, err := c.handlerFor(v.Type())
			if err != nil {
				return fmt.Errorf("mvc: %s returned %s: %w", c.method.Public.Name(), typename.Of(v.Type()), err)
			}
			h, _ = known.LoadOrStore(v.Type(), compiled)
		}
		return h.(handler)(f, v)
	})
}

func (c *compiler) custom(h web.ReturnValueHandler) handler {
	return func(f *plan.Frame, v reflect.Value) error {
		result, err := h.HandleReturnValue(f.Exchange(), v.Interface())
		if err = plan.Failure(err); err != nil {
			if result != nil {
				f.CloseLater(result.Body)
			}
			return err
		}
		c.adopt(f, result)
		return nil
	}
}

func (c *compiler) adopt(f *plan.Frame, result *web.Result) {
	status := c.status
	if result != nil {
		if _, ok := result.View.(plan.Redirect); ok {
			status = c.redirectStatus
		}
	}
	f.Adopt(result, status, c.emptyStatus)
}

func (c *compiler) value(f *plan.Frame, v reflect.Value) error {
	c.decide(f, v.Interface(), 0)
	return nil
}

func (c *compiler) reader(f *plan.Frame, v reflect.Value) error {
	f.CloseLater(v.Interface())
	return c.value(f, v)
}

func (c *compiler) result(f *plan.Frame, v reflect.Value) error {
	result, _ := reflect.TypeAssert[web.Result](reflect.Indirect(v))
	c.adopt(f, &result)
	return nil
}

func (c *compiler) problem(f *plan.Frame, v reflect.Value) error {
	p, _ := reflect.TypeAssert[web.Problem](reflect.Indirect(v))
	status := cmp.Or(p.Status, c.method.Status)
	if c.method.Route != nil {
		status = p.ResponseStatus()
	}
	c.decide(f, &p, status)
	return nil
}

func (c *compiler) view(f *plan.Frame, v reflect.Value) error {
	view, _ := reflect.TypeAssert[web.View](v)
	c.adopt(f, &web.Result{View: view})
	return nil
}

func (c *compiler) entity(f *plan.Frame, v reflect.Value) error {
	v = reflect.Indirect(v)
	header, _ := reflect.TypeAssert[http.Header](v.Field(entityHeader))
	result := web.Result{Status: int(v.Field(entityStatus).Int()), Header: header}
	if body := v.Field(entityBody).Interface(); !plan.IsNil(body) {
		result.Body = body
	}
	f.Adopt(&result, c.status, c.emptyStatus)
	return nil
}
