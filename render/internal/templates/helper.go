package templates

import (
	"errors"
	"fmt"
	"html/template"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// Helper is the function of a render.Helper.
type Helper struct {
	Name     string
	Literals []LiteralCheck
	fn       any
	// bind returns fn without its first parameter, which it takes from s, and with an
	// error as its second result. It is nil if fn takes nothing from the request.
	bind func(s *requestState) any
	// first is set if bind works by reflection. It returns the first argument, so
	// that a compiled page can call fn itself.
	first func(s *requestState) (reflect.Value, error)
}

// LiteralCheck judges the argument at Index, where that is a string literal.
type LiteralCheck struct {
	Index int
	Check func(text string) error
}

// keywords are the names that the parser never takes for a function's.
var keywords = strings.Fields("block break continue define else end false if nil range template true with")

var (
	exchangeType = reflect.TypeFor[*web.Exchange]()
	localeType   = reflect.TypeFor[web.Locale]()
	errorType    = reflect.TypeFor[error]()
)

// NewHelper returns the helper for fn, or says why a template cannot have it.
func NewHelper(name string, fn any, literals []LiteralCheck) (*Helper, error) {
	v := reflect.ValueOf(fn)
	switch {
	case fn == nil || (v.Kind() == reflect.Func && v.IsNil()):
		return nil, errors.New("its function is nil; pass one")
	case slices.Contains(standardFuncs, name) || slices.Contains(keywords, name) || strings.HasPrefix(name, "_"):
		return nil, fmt.Errorf("the name %q belongs to the template language; choose another", name)
	}
	if errs := CheckFuncs(template.FuncMap{name: fn}); len(errs) > 0 {
		return nil, errs[0]
	}
	if v.Type().Out(0) == errorType {
		return nil, errors.New("its first result is an error, which the page would print and not fail on; return a value and an error")
	}
	h := &Helper{Name: name, Literals: literals, fn: fn}
	parameters := slices.Collect(v.Type().Ins())
	switch {
	case len(parameters) > 0 && parameters[0] == exchangeType:
		bindFirst(h, (*requestState).exchange)
		parameters = parameters[1:]
	case len(parameters) > 0 && parameters[0] == localeType:
		bindFirst(h, (*requestState).userLocale)
		parameters = parameters[1:]
	}
	if slices.Contains(parameters, exchangeType) || slices.Contains(parameters, exchangeType.Elem()) {
		return nil, errors.New("a template cannot pass it the Exchange; make *mvc.Exchange its first parameter")
	}
	for _, literal := range literals {
		if literal.Check == nil {
			return nil, errors.New("the function of render.CheckLiteral is nil; pass one")
		}
		if literal.Index < 0 || (literal.Index >= len(parameters) && !v.Type().IsVariadic()) {
			return nil, fmt.Errorf("render.CheckLiteral is for argument %d, but a template passes it %d; count those from 0", literal.Index, len(parameters))
		}
	}
	return h, nil
}

// errNeedsRequest is the failure of a function that app.Render cannot serve.
var errNeedsRequest = errors.New("it needs a request, and app.Render has none; pass what it gives in the view's data")

func (s *requestState) exchange() (*web.Exchange, error) {
	if s.frame.WithoutRequest {
		return nil, errNeedsRequest
	}
	return s.frame.Exchange(), nil
}

func (s *requestState) userLocale() (web.Locale, error) {
	return web.Locale{Language: preference.Locale(s.frame), Zone: preference.TimeZone(s.frame)}, nil
}

// bindFirst has the helper's first argument be what first returns.
func bindFirst[First any](h *Helper, first func(*requestState) (First, error)) {
	h.bind = binder(h.fn, first)
	if h.bind != nil {
		return
	}
	h.bind = bindByReflection(first, reflect.ValueOf(h.fn))
	h.first = func(s *requestState) (reflect.Value, error) {
		x, err := first(s)
		return reflect.ValueOf(x), err
	}
}

// binder returns Helper.bind without reflection, or nil if fn has none of the usual signatures.
func binder[First any](fn any, first func(*requestState) (First, error)) func(*requestState) any {
	switch fn := fn.(type) {
	case func(First) string:
		return bind0(first, func(x First) (string, error) { return fn(x), nil })
	case func(First) (string, error):
		return bind0(first, fn)
	case func(First, string) bool:
		return bind1(first, func(x First, a string) (bool, error) { return fn(x, a), nil })
	case func(First, string) string:
		return bind1(first, func(x First, a string) (string, error) { return fn(x, a), nil })
	case func(First, string) (string, error):
		return bind1(first, fn)
	case func(First, any) string:
		return bind1(first, func(x First, a any) (string, error) { return fn(x, a), nil })
	case func(First, any) (string, error):
		return bind1(first, fn)
	case func(First, any, string) string:
		return bind2(first, func(x First, a any, b string) (string, error) { return fn(x, a, b), nil })
	case func(First, any, string) (string, error):
		return bind2(first, fn)
	default:
		return nil
	}
}

func bind0[First, R any](first func(*requestState) (First, error), fn func(First) (R, error)) func(*requestState) any {
	return func(s *requestState) any {
		return func() (none R, err error) {
			x, err := first(s)
			if err != nil {
				return none, err
			}
			defer tracePanic()
			return fn(x)
		}
	}
}

func bind1[First, A, R any](first func(*requestState) (First, error), fn func(First, A) (R, error)) func(*requestState) any {
	return func(s *requestState) any {
		return func(a A) (none R, err error) {
			x, err := first(s)
			if err != nil {
				return none, err
			}
			defer tracePanic()
			return fn(x, a)
		}
	}
}

func bind2[First, A, B, R any](first func(*requestState) (First, error), fn func(First, A, B) (R, error)) func(*requestState) any {
	return func(s *requestState) any {
		return func(a A, b B) (none R, err error) {
			x, err := first(s)
			if err != nil {
				return none, err
			}
			defer tracePanic()
			return fn(x, a, b)
		}
	}
}

func bindByReflection[First any](first func(*requestState) (First, error), fn reflect.Value) func(*requestState) any {
	t := fn.Type()
	signature := reflect.FuncOf(slices.Collect(t.Ins())[1:], []reflect.Type{t.Out(0), errorType}, t.IsVariadic())
	call := fn.Call
	if t.IsVariadic() {
		call = fn.CallSlice
	}
	return func(s *requestState) any {
		return reflect.MakeFunc(signature, func(in []reflect.Value) []reflect.Value {
			x, err := first(s)
			if err != nil {
				return []reflect.Value{reflect.Zero(t.Out(0)), reflect.ValueOf(err)}
			}
			defer tracePanic()
			out := call(slices.Insert(in, 0, reflect.ValueOf(x)))
			if len(out) == 1 {
				out = append(out, reflect.Zero(errorType))
			}
			return out
		}).Interface()
	}
}

// tracePanic, when deferred, makes a panic keep its stack when html/template makes an error of it.
func tracePanic() {
	if reason := recover(); reason != nil {
		panic(errtree.Trace(reason))
	}
}
