package viewcheck

import (
	"fmt"
	"reflect"
)

// class is a group of types whose values a template can compare with each other.
type class int

const (
	others class = iota
	booleans
	integers
	floats
	complexes
	texts
)

func classOf(t reflect.Type) class {
	switch kind := t.Kind(); {
	case kind == reflect.Bool:
		return booleans
	case kind >= reflect.Int && kind <= reflect.Uintptr:
		return integers
	case kind == reflect.Float32 || kind == reflect.Float64:
		return floats
	case kind == reflect.Complex64 || kind == reflect.Complex128:
		return complexes
	case kind == reflect.String:
		return texts
	default:
		return others
	}
}

// equality is eq and ne. Only the first comparison is judged, since eq stops at a match.
func equality(name string, args []argument) (Value, error) {
	a, b := args[0], args[1]
	if a.Type != nil && b.Type != nil {
		if classOf(a.Type) != classOf(b.Type) || (classOf(a.Type) == others && a.Type.Kind() != b.Type.Kind()) {
			return failed, incomparable(name, a, b)
		}
		if !canBeNil(b.Type) && !b.Type.Comparable() {
			return failed, unfit(name, b, "Go cannot compare that type, so compare a part of it, such as an ID")
		}
	}
	result := Value{Type: boolType}
	if equal, isSure := areEqual(a.Value, b.Value); isSure && len(args) == 2 {
		result.truth = truthOf(equal == (name == "eq"))
	}
	return result, nil
}

// areEqual compares values that are each nil or a literal string, as a partial does to tell how it was called.
func areEqual(a, b Value) (equal, isSure bool) {
	textA, aIsText := a.Text()
	textB, bIsText := b.Text()
	return aIsText == bIsText && textA == textB, (aIsText || a.IsNil()) && (bIsText || b.IsNil())
}

// order is lt, le, gt and ge.
func order(name string, args []argument) (Value, error) {
	for _, a := range args {
		if a.IsNil() || (a.Type != nil && !isOrdered(a.Type)) {
			return failed, unfit(name, a, orderFix(a.Value))
		}
	}
	if a, b := args[0], args[1]; a.Type != nil && b.Type != nil && classOf(a.Type) != classOf(b.Type) {
		return failed, incomparable(name, a, b)
	}
	return Value{Type: boolType}, nil
}

func isOrdered(t reflect.Type) bool {
	c := classOf(t)
	return c == integers || c == floats || c == texts
}

const pointerFix = "a comparison follows no pointer, so compare in a method"

func orderFix(v Value) string {
	switch t := v.indirect().Type; {
	case t == nil:
	case isOrdered(t):
		return pointerFix
	case hasLength(t):
		return "compare its len"
	default:
		if _, ok := t.MethodByName("Before"); ok {
			return "use its method Before or After"
		}
	}
	return "it compares numbers and strings"
}

// incomparable is the mistake of comparing values of different classes.
func incomparable(name string, a, b argument) error {
	fix := "give it two values of one type"
	for _, pair := range [][2]argument{{a, b}, {b, a}} {
		one, other := pair[0], pair[1]
		n, isInteger := other.integer()
		switch pointee := one.indirect().Type; {
		case classOf(one.Type) == floats && isInteger:
			fix = fmt.Sprintf("write %d.0", n)
		case one.Type.Kind() == reflect.Pointer && pointee != nil && pointee.Kind() == other.Type.Kind():
			fix = pointerFix
		case classOf(other.Type) == texts && one.Type.Implements(stringerType):
			fix = "compare what its method String returns"
		}
	}
	return fmt.Errorf("%s cannot compare %s with %s; %s", name, a, b, fix)
}
