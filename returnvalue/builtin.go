package returnvalue

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// handler sets the frame's result from a method's T.
type handler func(f *frame.Frame, v reflect.Value) error

// The positions of web.Entity's fields.
const (
	entityStatus = iota
	entityHeader
	entityBody
)

var (
	viewType    = reflect.TypeFor[web.View]()
	readerType  = reflect.TypeFor[io.Reader]()
	handlerType = reflect.TypeFor[http.Handler]()
	resultType  = reflect.TypeFor[web.Result]()
	fileType    = reflect.TypeFor[web.File]()
	problemType = reflect.TypeFor[web.Problem]()
)

// handlerFor returns the handler of results of type t, and what is known of
// their body. Whether that can be written is for the renderer to say. r is nil
// unless the results are replies.
func (c *compiler) handlerFor(t reflect.Type) (h handler, body plan.Body, r *reply) {
	for _, custom := range c.handlers {
		if custom.SupportsReturnValue(c.method.Public, t) {
			return c.custom(custom), plan.Body{Kind: plan.CustomResult, Handler: custom, MayStream: true}, nil
		}
	}
	switch base := reflectx.Pointee(t); {
	case c.isDeclared(t) && !c.method.Page:
		h, body = c.declaredAs(t, c.declaredValue), plan.Body{Kind: plan.BodyResult, Type: t}
	case t.Kind() == reflect.Interface:
		h, body = c.declaredAs(t, c.dynamic()), plan.Body{Kind: interfaceKind(t)}
		if !c.isDeclared(t) {
			body.Type = c.staticBodyType(t)
		}
	case base == resultType:
		h, body.Kind = c.result, plan.DynamicResult
	case base == problemType:
		h, body.Kind = c.problem, plan.ProblemResult
	case base == reflect.TypeFor[web.ModelAndView]():
		h, body.Kind = c.modelAndView, plan.PageResult
	case base == reflect.TypeFor[web.Fragments]():
		h, body.Kind = c.fragments, plan.PageResult
	case base == fileType:
		h, body.Kind = c.reader, plan.FileResult
	case reflectx.IsGeneric(base, "Entity"):
		inner := base.Field(entityBody).Type
		h, body = c.declaredAs(inner, c.entity), c.entityBody(inner, true)
	case isReply(base):
		r = compileReply(base, c.types)
		h, body = c.declaredAs(r.body.Type, c.replyHandler(t, r)), c.entityBody(r.body.Type, r.setsContentType())
	case t.Implements(viewType):
		h, body.Kind = c.view, plan.ViewResult
	case t.Implements(readerType):
		h, body.Kind = c.reader, plan.FileResult
	case isOpaqueError(t):
		h, body.Kind = c.errorValue, plan.ProblemResult
	case isStream(t):
		h, body = c.value, plan.Body{Kind: plan.StreamResult, Type: t}
	case c.method.Page && t != reflect.TypeFor[[]byte]():
		h, body = c.pageHandler(t)
		body.Kind = plan.PageResult
	default:
		h, body = c.value, plan.Body{Kind: plan.BodyResult, Type: t}
	}
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface {
		h = c.unlessNil(h)
	}
	return h, body, r
}

// entityBody describes the Body, of type t, of an entity or a reply.
func (c *compiler) entityBody(t reflect.Type, maySetContentType bool) plan.Body {
	body := plan.Body{Kind: plan.EntityResult, Type: c.staticBodyType(t), MaySetContentType: maySetContentType}
	if t.Implements(viewType) { // a mistake, which the renderer reports
		body.Type = t
	}
	return body
}

// isDeclared reports whether a mvc.OneOf or a mvc.WireType says how t is written.
func (c *compiler) isDeclared(t reflect.Type) bool {
	return c.types.Union(t) != nil || c.types.Wire(t) != nil
}

// declaredValue handles a union or a wire type. A nil pointer in the interface is no result, as a nil interface is.
func (c *compiler) declaredValue(f *frame.Frame, v reflect.Value) error {
	body := v.Interface()
	if reflectx.IsNil(body) {
		return c.nothing(f)
	}
	c.setBody(f, body)
	return nil
}

// declaredAs wraps h, whose result holds a t. If t is an interface with a declaration, the
// frame is told of it, since a web.Result keeps only the type within the interface.
func (c *compiler) declaredAs(t reflect.Type, h handler) handler {
	if t.Kind() != reflect.Interface || !c.isDeclared(t) {
		return h
	}
	return func(f *frame.Frame, v reflect.Value) error {
		err := h(f, v)
		if err == nil {
			held := cmp.Or(reflect.TypeOf(f.Result.Body), reflect.TypeOf(f.Result.Data))
			f.Lazy().Declared = frame.DeclaredResult{As: t, Held: held}
		}
		return err
	}
}

// interfaceKind returns what the methods of the interface t tell of its values.
func interfaceKind(t reflect.Type) plan.ResultKind {
	switch {
	case t.Implements(viewType):
		return plan.ViewResult
	case t.Implements(readerType):
		return plan.FileResult
	default:
		return plan.DynamicResult
	}
}

// staticBodyType returns t if the converter of a body of that type can be chosen
// at start-up, and nil if it depends on the value or no converter is used.
func (c *compiler) staticBodyType(t reflect.Type) reflect.Type {
	dynamic := t.Kind() == reflect.Interface && !c.isDeclared(t) && t != handlerType // a handler is kept, to be reported
	if dynamic || t.Implements(readerType) || reflectx.Pointee(t) == problemType || reflectx.Pointee(t) == fileType {
		return nil
	}
	return t
}

// isOpaqueError reports whether t is an error that would be written as {}.
func isOpaqueError(t reflect.Type) bool {
	base := reflectx.Pointee(t)
	if !t.Implements(errorType) || base.Kind() != reflect.Struct || t.Implements(reflect.TypeFor[json.Marshaler]()) {
		return false
	}
	return !slices.ContainsFunc(reflect.VisibleFields(base), reflect.StructField.IsExported)
}

// errorValue fails the request with an error that was returned as the value.
func (*compiler) errorValue(_ *frame.Frame, v reflect.Value) error {
	err, _ := reflect.TypeAssert[error](v)
	return err
}

func isStream(t reflect.Type) bool {
	_, ok := plan.StreamItem(t)
	return ok
}

// mayStream reports whether a result of type t can be a stream, or hold one.
func mayStream(t reflect.Type) bool {
	t = reflectx.Pointee(t)
	if body, ok := plan.EntityField(t, "Body"); ok {
		t = body.Type
	}
	return isStream(t) || t == resultType || (t.Kind() == reflect.Interface && t.NumMethod() == 0)
}

// unlessNil wraps h so that a nil counts as no result.
func (c *compiler) unlessNil(h handler) handler {
	return func(f *frame.Frame, v reflect.Value) error {
		if v.IsNil() {
			return c.nothing(f)
		}
		return h(f, v)
	}
}

// dynamic handles an interface, which is not nil, by the type that is in it.
func (c *compiler) dynamic() handler {
	var handlers reflectx.Cache[handler]
	compile := func(t reflect.Type) handler {
		h, _, _ := c.handlerFor(t)
		return h
	}
	return func(f *frame.Frame, v reflect.Value) error {
		v = v.Elem()
		return handlers.Get(v.Type(), compile)(f, v)
	}
}

func (c *compiler) custom(h web.ReturnValueHandler) handler {
	return func(f *frame.Frame, v reflect.Value) error {
		result, err := h.HandleReturnValue(f.Exchange(), v.Interface())
		if err := reflectx.ErrorOrNil(err); err != nil {
			if result != nil {
				f.CloseLater(result.Body)
			}
			return err
		}
		c.adopt(f, result)
		return nil
	}
}

func (c *compiler) adopt(f *frame.Frame, result *web.Result) {
	f.AdoptResult(result, c.status, c.emptyStatus)
}

func (c *compiler) value(f *frame.Frame, v reflect.Value) error {
	c.setBody(f, v.Interface())
	return nil
}

func (c *compiler) reader(f *frame.Frame, v reflect.Value) error {
	f.CloseLater(v.Interface())
	return c.value(f, v)
}

func (c *compiler) result(f *frame.Frame, v reflect.Value) error {
	result, _ := reflect.TypeAssert[web.Result](reflect.Indirect(v))
	if result.Data != nil && result.Body == nil && result.View == nil && !result.Written {
		return c.show(f, result)
	}
	c.adopt(f, &result)
	return nil
}

func (c *compiler) problem(f *frame.Frame, v reflect.Value) error {
	p, _ := reflect.TypeAssert[web.Problem](reflect.Indirect(v))
	c.adopt(f, &web.Result{Body: &p})
	return nil
}

func (c *compiler) view(f *frame.Frame, v reflect.Value) error {
	view, _ := reflect.TypeAssert[web.View](v)
	c.adopt(f, &web.Result{View: view})
	return nil
}

func (c *compiler) entity(f *frame.Frame, v reflect.Value) error {
	v = reflect.Indirect(v)
	result := web.Result{Status: int(v.Field(entityStatus).Int())}
	if header := v.Field(entityHeader); !header.IsNil() {
		result.Header, _ = reflect.TypeAssert[http.Header](header)
	}
	result.Body = bodyIn(v.Field(entityBody))
	c.adopt(f, &result)
	return nil
}

// bodyIn returns the value of the field Body of an entity or a reply, or nil for a nil pointer.
func bodyIn(field reflect.Value) any {
	if body := field.Interface(); !reflectx.IsNil(body) {
		return body
	}
	return nil
}
