package pagecompiler

import (
	"fmt"
	"reflect"
	"text/template/parse"
)

// fit converts the inputs to the parameter types of a function of type t,
// ignoring its first skip parameters (a method's receiver). It fails if a
// template cannot call the function with them.
func (in inputs) fit(name string, t reflect.Type, skip int) ([]evaluator, error) {
	given, taken := len(in.list), t.NumIn()-skip
	switch {
	case t.IsVariadic() && given < taken-1:
		if in.piped {
			given--
		}
		return nil, fmt.Errorf("wrong number of args for %s: want at least %d got %d", name, taken-1, given)
	case !t.IsVariadic() && given != taken:
		return nil, fmt.Errorf("wrong number of args for %s: want %d got %d", name, taken, given)
	case t.NumOut() == 0 || t.NumOut() > 2:
		return nil, fmt.Errorf("function %s has %d return values; should be 1 or 2", name, t.NumOut())
	case t.NumOut() == 2 && t.Out(1) != errorType:
		return nil, fmt.Errorf("invalid function signature for %s: second return value should be error; is %s", name, t.Out(1))
	}
	arguments := make([]evaluator, given)
	for i, e := range in.list {
		if t.IsVariadic() && i >= taken-1 {
			arguments[i] = e.as(t.In(t.NumIn() - 1).Elem())
		} else {
			arguments[i] = e.as(t.In(skip + i))
		}
	}
	return arguments, nil
}

// as returns the expression as an argument of type t.
func (e expression) as(t reflect.Type) evaluator {
	takesAnything := t == valueType || (t.Kind() == reflect.Interface && t.NumMethod() == 0)
	if e.literal == nil || (e.literal.Type() != parse.NodeNil && takesAnything) {
		return func(m *Machine, dot reflect.Value) reflect.Value {
			v := e.value(m, dot)
			if v.IsValid() && (t == anyType || v.Type() == t) {
				return v
			}
			return m.adapt(v, t)
		}
	}
	v, err := literalAs(e.literal, t)
	if err != nil {
		return func(m *Machine, _ reflect.Value) reflect.Value {
			m.node = e.literal
			panic(m.errorf("%v", err))
		}
	}
	return constant(e.literal, v)
}

// adapt makes v assignable to t, dereferencing it or taking its address at most once.
func (m *Machine) adapt(v reflect.Value, t reflect.Type) reflect.Value {
	switch {
	case !v.IsValid() && isNilable(t):
		return reflect.Zero(t)
	case !v.IsValid():
		panic(m.errorf("invalid value; expected %s", t))
	case t == valueType:
		return reflect.ValueOf(v)
	case v.Type().AssignableTo(t):
		return v
	case v.Kind() == reflect.Interface && !v.IsNil():
		v = v.Elem()
		if v.Type().AssignableTo(t) {
			return v
		}
	}
	switch {
	case v.Kind() == reflect.Pointer && v.Type().Elem().AssignableTo(t):
		if v.IsNil() {
			panic(m.errorf("dereference of nil pointer of type %s", t))
		}
		return v.Elem()
	case v.CanAddr() && reflect.PointerTo(v.Type()).AssignableTo(t):
		return v.Addr()
	default:
		panic(m.errorf("wrong type for value; expected %s; got %s", t, v.Type()))
	}
}

// literalAs gives a literal the type t.
func literalAs(literal parse.Node, t reflect.Type) (reflect.Value, error) {
	v := reflect.New(t).Elem()
	text, isText := literal.(*parse.StringNode)
	truth, isTruth := literal.(*parse.BoolNode)
	number, isNumber := literal.(*parse.NumberNode)
	expected := func(what string) error { return fmt.Errorf("expected %s; found %s", what, literal) }
	switch {
	case literal.Type() == parse.NodeNil:
		if !isNilable(t) {
			return v, fmt.Errorf("cannot assign nil to %s", t)
		}
	case t.Kind() == reflect.String:
		if !isText {
			return v, expected("string")
		}
		v.SetString(text.Text)
	case t.Kind() == reflect.Bool:
		if !isTruth {
			return v, expected("bool")
		}
		v.SetBool(truth.True)
	case v.CanInt():
		if !isNumber || !number.IsInt {
			return v, expected("integer")
		}
		v.SetInt(number.Int64)
	case v.CanUint():
		if !isNumber || !number.IsUint {
			return v, expected("unsigned integer")
		}
		v.SetUint(number.Uint64)
	case v.CanFloat():
		if !isNumber || !number.IsFloat {
			return v, expected("float")
		}
		v.SetFloat(number.Float64)
	case v.CanComplex():
		if !isNumber || !number.IsComplex {
			return v, expected("complex")
		}
		v.SetComplex(number.Complex128)
	default:
		return v, fmt.Errorf("can't handle %s for arg of type %s", literal, t)
	}
	return v, nil
}
