package viewcheck

import (
	"fmt"
	"reflect"
	"strings"
	"text/template/parse"

	"github.com/mvc/mvc/internal/reflectx"
)

// call returns the result of a function or a method. fits says whether an argument may be of a parameter's type.
func call(name string, signature reflect.Type, args []argument, fits func(argument, reflect.Type) bool) (Value, error) {
	if err := checkResults(name, signature); err != nil {
		return failed, err
	}
	fixed := fixedParameters(signature)
	if len(args) < fixed || (len(args) > fixed && !signature.IsVariadic()) {
		want := countOf(fixed)
		if signature.IsVariadic() {
			want = "at least " + want
		}
		return failed, fmt.Errorf("%s takes %s, not %d; call it as %s", name, want, len(args), usage(name, signature))
	}
	for i, a := range args {
		parameter := signature.In(min(i, fixed))
		if i >= fixed {
			parameter = parameter.Elem()
		}
		switch {
		case fits(a, parameter):
		case a.omittedBy != nil:
			return failed, &noDataError{a}
		default:
			return failed, fmt.Errorf("argument %d of %s must be of type %s, not %s; %s",
				i+1, name, reflectx.TypeName(parameter), a, argumentFix(a, parameter, usage(name, signature)))
		}
	}
	return valueOf(signature.Out(0), false), nil
}

// fixedParameters counts those that every call must fill.
func fixedParameters(signature reflect.Type) int {
	if signature.IsVariadic() {
		return signature.NumIn() - 1
	}
	return signature.NumIn()
}

func checkResults(name string, signature reflect.Type) error {
	if n := signature.NumOut(); n == 1 || (n == 2 && signature.Out(1) == errorType) {
		return nil
	}
	fix := "it must return one value, or a value and an error"
	if strings.HasPrefix(name, "Optional[") {
		fix = optionalFix
	}
	return fmt.Errorf("a template cannot call %s; %s", usage(name, signature), fix)
}

func usage(name string, signature reflect.Type) string {
	return name + reflectx.Signature(signature, 0)
}

func countOf(arguments int) string {
	switch arguments {
	case 0:
		return "no arguments"
	case 1:
		return "1 argument"
	default:
		return fmt.Sprintf("%d arguments", arguments)
	}
}

func argumentFix(a argument, parameter reflect.Type, usage string) string {
	switch {
	case a.Type == nil || a.isConstant:
		return "call it as " + usage
	case parameter == stringType && a.Type.Kind() == reflect.String:
		return fmt.Sprintf("convert it with (print %s)", a.source)
	case reflect.PointerTo(a.Type).AssignableTo(parameter):
		return "this one is a copy, so pass the page a pointer"
	case classOf(a.Type) == classOf(parameter) && classOf(parameter) != others:
		return "a template converts no types, so change the parameter's"
	default:
		return "call it as " + usage
	}
}

// notCallable is the mistake of giving arguments to what is neither a method nor a function's name.
func notCallable(name string, v Value, args []argument) error {
	if v.Type != nil && v.Type.Kind() == reflect.Func {
		return fmt.Errorf("%s holds a function, and is not a method; write call before it", name)
	}
	return fmt.Errorf("%s is not a method or a function, but is given %s; put a function's name first, or each value in an action of its own", name, args[0].source)
}

// passes reports whether an argument may fit a parameter of a method or a
// function. text/template follows one pointer, or takes one address, to make it fit.
func passes(a argument, parameter reflect.Type) bool {
	switch {
	case parameter == reflectValueType:
		return true
	case a.IsNil():
		return canBeNil(parameter)
	case a.Type == nil:
		return true
	case a.isConstant:
		return represents(parameter, a.Literal)
	default:
		return a.Type.AssignableTo(parameter) ||
			(a.Type.Kind() == reflect.Pointer && a.Type.Elem().AssignableTo(parameter)) ||
			(a.addressable && reflect.PointerTo(a.Type).AssignableTo(parameter))
	}
}

// converts is passes for the built-in call and for a map's key, which convert
// between integers and follow no pointers.
func converts(a argument, t reflect.Type) bool {
	switch {
	case a.IsNil():
		return canBeNil(t)
	case a.Type == nil:
		return true
	default:
		return a.Type.AssignableTo(t) || (classOf(a.Type) == integers && classOf(t) == integers)
	}
}

// represents reports whether a literal can be a constant of type t.
func represents(t reflect.Type, literal parse.Node) bool {
	number, isNumber := literal.(*parse.NumberNode)
	switch classOf(t) {
	case booleans:
		return literal.Type() == parse.NodeBool
	case texts:
		return literal.Type() == parse.NodeString
	case integers:
		if reflect.Zero(t).CanUint() {
			return isNumber && number.IsUint
		}
		return isNumber && number.IsInt
	case floats:
		return isNumber && number.IsFloat
	case complexes:
		return isNumber && number.IsComplex
	default:
		return t.Kind() == reflect.Interface && t.NumMethod() == 0
	}
}

func canBeNil(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Chan, reflect.Func, reflect.Interface, reflect.Map, reflect.Pointer, reflect.Slice:
		return true
	default:
		return t == reflectValueType
	}
}
