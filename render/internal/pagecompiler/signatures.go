package pagecompiler

import (
	"html/template"
	"reflect"
	"time"

	"github.com/mvc/mvc/internal/binding/formstate"
)

// signatures each compile the calls of one function signature, with or without an
// error as its second result, so that they need no reflect.Value.Call. As a
// variable they would be made by the package's init, which every program links.
func signatures() []func(*functionCall) (expression, bool) {
	return []func(*functionCall) (expression, bool){
		nullary[string],
		unary[string, string], unary[string, any], unary[string, bool], unary[string, template.HTML], unary[string, *formstate.Field],
		unary[any, string], unary[int, string], unary[int64, string], unary[float64, string], unary[time.Time, string], unary[int, int],
		binary[string, string, string], binary[string, string, bool], binary[any, string, string],
		binary[string, int, string], binary[int, int, int],
		variadic[string], variadic[map[string]any], variadic[[]any],
		formatting[string],
	}
}

// typedCall compiles a call without reflection, if the function has one of the
// signatures. The number of arguments has been checked.
func typedCall(f *functionCall) (expression, bool) {
	for _, compile := range signatures() {
		if e, ok := compile(f); ok {
			return e, true
		}
	}
	return expression{}, false
}

func isEither[Plain, Failing any](f *functionCall) bool {
	_, plain := f.function.(Plain)
	_, failing := f.function.(Failing)
	return plain || failing
}

func nullary[R any](f *functionCall) (expression, bool) {
	if !isEither[func() R, func() (R, error)](f) {
		return expression{}, false
	}
	return result(func(m *Machine, _ reflect.Value) (r R) {
		var err error
		m.node = f.word
		m.calling = &f.callSite
		switch callee := f.callee(m).(type) {
		case func() R:
			r = callee()
		case func() (R, error):
			r, err = callee()
		}
		m.returned(err)
		return r
	}), true
}

func unary[A, R any](f *functionCall) (expression, bool) {
	if !isEither[func(A) R, func(A) (R, error)](f) {
		return expression{}, false
	}
	first := parameter[A](f.in[0])
	return result(func(m *Machine, dot reflect.Value) (r R) {
		var err error
		m.node = f.word
		a := first(m, dot)
		m.calling = &f.callSite
		switch callee := f.callee(m).(type) {
		case func(A) R:
			r = callee(a)
		case func(A) (R, error):
			r, err = callee(a)
		}
		m.returned(err)
		return r
	}), true
}

func binary[A, B, R any](f *functionCall) (expression, bool) {
	if !isEither[func(A, B) R, func(A, B) (R, error)](f) {
		return expression{}, false
	}
	first, second := parameter[A](f.in[0]), parameter[B](f.in[1])
	return result(func(m *Machine, dot reflect.Value) (r R) {
		var err error
		a, b := first(m, dot), second(m, dot)
		m.calling = &f.callSite
		switch callee := f.callee(m).(type) {
		case func(A, B) R:
			r = callee(a, b)
		case func(A, B) (R, error):
			r, err = callee(a, b)
		}
		m.returned(err)
		return r
	}), true
}

func variadic[R any](f *functionCall) (expression, bool) {
	if !isEither[func(...any) R, func(...any) (R, error)](f) {
		return expression{}, false
	}
	all := rest(f.in)
	return result(func(m *Machine, dot reflect.Value) (r R) {
		var err error
		m.node = f.word
		values := all(m, dot)
		m.calling = &f.callSite
		switch callee := f.callee(m).(type) {
		case func(...any) R:
			r = callee(values...)
		case func(...any) (R, error):
			r, err = callee(values...)
		}
		m.returned(err)
		return r
	}), true
}

// formatting compiles the signature of printf, msg and url.
func formatting[R any](f *functionCall) (expression, bool) {
	if !isEither[func(string, ...any) R, func(string, ...any) (R, error)](f) {
		return expression{}, false
	}
	first, others := parameter[string](f.in[0]), rest(f.in[1:])
	return result(func(m *Machine, dot reflect.Value) (r R) {
		var err error
		m.node = f.word
		a, values := first(m, dot), others(m, dot)
		m.calling = &f.callSite
		switch callee := f.callee(m).(type) {
		case func(string, ...any) R:
			r = callee(a, values...)
		case func(string, ...any) (R, error):
			r, err = callee(a, values...)
		}
		m.returned(err)
		return r
	}), true
}

// parameter returns an expression as an argument of type T.
func parameter[T any](e expression) yielding[T] {
	if text, ok := any(e.text).(yielding[T]); ok && e.text != nil {
		return text
	}
	value := e.as(reflect.TypeFor[T]())
	return func(m *Machine, dot reflect.Value) T {
		t, _ := reflect.TypeAssert[T](value(m, dot)) // it fails for a nil interface only
		return t
	}
}

// rest returns variadic arguments. Their slice is never used again, as the callee may keep it.
func rest(in []expression) yielding[[]any] {
	each := make([]evaluator, len(in))
	for i, e := range in {
		each[i] = e.as(anyType)
	}
	return func(m *Machine, dot reflect.Value) []any {
		values := m.cut(len(each))
		for i, value := range each {
			values[i] = interfaceOf(value(m, dot))
		}
		return values
	}
}

// cut returns n unused elements. One allocation serves several calls.
func (m *Machine) cut(n int) []any {
	if n == 0 {
		return []any{}
	}
	if len(m.spare) < n {
		m.spare = make([]any, max(n, 16))
	}
	values := m.spare[:n:n]
	m.spare = m.spare[n:]
	return values
}

// interfaceOf is v.Interface, without its allocation for a small number.
func interfaceOf(v reflect.Value) any {
	switch {
	case !v.CanAddr() || !v.CanInterface():
	case v.Type() == intType:
		return int(v.Int())
	case v.Type() == int64Type:
		return v.Int()
	}
	return v.Interface()
}

// result returns a call as an expression. An R of any is unboxed at once, which
// is right since a call with arguments is always a command.
func result[R any](call yielding[R]) expression {
	if text, ok := any(call).(yielding[string]); ok {
		return ofText(text)
	}
	return expression{value: func(m *Machine, dot reflect.Value) reflect.Value { return reflect.ValueOf(call(m, dot)) }}
}
