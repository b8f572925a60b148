package viewcheck

import (
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/reflectx"
)

// builtin is one of text/template's own functions.
type builtin struct {
	least, most int // arguments
	example     string
	result      func(name string, args []argument) (Value, error)
}

const anyNumber = -1

// builtins lacks the results of and and or, which walker.logic finds.
var builtins = map[string]builtin{
	"and":      {1, anyNumber, "and .A .B", nil},
	"or":       {1, anyNumber, "or .A .B", nil},
	"not":      {1, 1, "not (eq .A .B)", not},
	"len":      {1, 1, "gt (len .Items) 0", length},
	"index":    {1, anyNumber, "index .Items 0", index},
	"slice":    {1, 4, "slice .Items 0 3", slice},
	"call":     {1, anyNumber, "call .Func 1", callValue},
	"eq":       {2, anyNumber, "eq .A .B", equality},
	"ne":       {2, 2, "ne .A .B", equality},
	"lt":       {2, 2, "lt .A .B", order},
	"le":       {2, 2, "le .A .B", order},
	"gt":       {2, 2, "gt .A .B", order},
	"ge":       {2, 2, "ge .A .B", order},
	"printf":   {1, anyNumber, `printf "%d" .A`, printf},
	"print":    {0, anyNumber, "", text},
	"println":  {0, anyNumber, "", text},
	"html":     {0, anyNumber, "", text},
	"js":       {0, anyNumber, "", text},
	"urlquery": {0, anyNumber, "", text},
}

func callBuiltin(name string, args []argument) (Value, error) {
	b, ok := builtins[name]
	if !ok {
		return Value{}, nil // the parser knew it, so it is a function whose signature is not known
	}
	want := countOf(b.least)
	switch tooMany := b.most != anyNumber && len(args) > b.most; {
	case len(args) >= b.least && !tooMany:
		return b.result(name, args)
	case b.least == b.most:
	case tooMany:
		want = "at most " + countOf(b.most)
	default:
		want = "at least " + want
	}
	return failed, fmt.Errorf("%s takes %s, not %d; write it as in {{%s}}, with parentheses around a call that is an argument", name, want, len(args), b.example)
}

// unfit is the mistake of an argument that a built-in function cannot work on.
func unfit(name string, a argument, fix string) error {
	if a.omittedBy != nil {
		return &noDataError{a}
	}
	return fmt.Errorf("%s cannot take %s; %s", name, a, fix)
}

func text(string, []argument) (Value, error) { return Value{Type: stringType}, nil }

func printf(name string, args []argument) (Value, error) {
	if !passes(args[0], stringType) {
		return failed, unfit(name, args[0], `begin with the format, as in {{printf "%d" .A}}`)
	}
	return Value{Type: stringType}, nil
}

func not(_ string, args []argument) (Value, error) {
	if args[0].truth == eitherWay {
		return Value{Type: boolType}, nil
	}
	return Value{Type: boolType, truth: truthOf(args[0].truth == alwaysFalse)}, nil
}

func length(name string, args []argument) (Value, error) {
	a := args[0]
	t := a.indirect().Type
	if !a.IsNil() && (t == nil || hasLength(t)) {
		return Value{Type: intType}, nil
	}
	if t != nil {
		if field, ok := listField(t); ok {
			return failed, unfit(name, a, "use its field "+field)
		}
	}
	return failed, unfit(name, a, "give it a slice, a map or a string")
}

func hasLength(t reflect.Type) bool {
	return isSequence(t) || t.Kind() == reflect.Map || t.Kind() == reflect.Chan
}

func isSequence(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Array || t.Kind() == reflect.String
}

func index(name string, args []argument) (Value, error) {
	const fix = "give it a slice, a map or a string first, and then the index"
	item := args[0]
	if item.IsNil() {
		return failed, unfit(name, item, fix)
	}
	for i, key := range args[1:] {
		v := item.indirect()
		switch {
		case v.Type == nil:
			return Value{}, nil
		case isSequence(v.Type):
			if err := checkPosition(name, key); err != nil {
				return failed, err
			}
		case v.Type.Kind() == reflect.Map:
			if !converts(key, v.Type.Key()) {
				return failed, unfit(name, key, fmt.Sprintf("give it a key of type %s", reflectx.TypeName(v.Type.Key())))
			}
		case i > 0:
			return failed, fmt.Errorf("%s has reached a value of type %s, which has no items; remove the index %s", name, item.typeName(), key.source)
		default:
			return failed, unfit(name, item, fix)
		}
		if v.Type.Kind() == reflect.String {
			item.Value = Value{Type: reflect.TypeFor[byte]()}
		} else {
			item.Value = v.element()
		}
	}
	return item.Value, nil
}

// checkPosition judges an index into a slice, an array or a string.
func checkPosition(name string, a argument) error {
	if a.IsNil() || (a.Type != nil && classOf(a.Type) != integers) {
		return unfit(name, a, "a position in a slice or a string is an integer")
	}
	if n, ok := a.integer(); ok && n < 0 {
		return unfit(name, a, "positions count up from 0")
	}
	return nil
}

func slice(name string, args []argument) (Value, error) {
	item, bounds := args[0], args[1:]
	v := item.indirect()
	if item.IsNil() || (v.Type != nil && !isSequence(v.Type)) {
		return failed, unfit(name, item, "give it a slice or a string first, and then the bounds")
	}
	for _, bound := range bounds {
		if err := checkPosition(name, bound); err != nil {
			return failed, err
		}
	}
	switch {
	case v.Type == nil:
		return Value{}, nil
	case v.Type.Kind() == reflect.String && len(bounds) == 3:
		return failed, unfit(name, bounds[2], "a string has two bounds at most")
	case v.Type.Kind() != reflect.Array:
		return Value{Type: v.Type}, nil
	case !v.addressable:
		return failed, unfit(name, item, "this array is a copy, so pass the page a pointer")
	default:
		return Value{Type: reflect.SliceOf(v.Type.Elem())}, nil
	}
}

// callValue is the built-in call.
func callValue(name string, args []argument) (Value, error) {
	switch function := args[0]; {
	case function.IsNil() || (function.Type != nil && function.Type.Kind() != reflect.Func):
		return failed, unfit(name, function, "it is for a field that holds a function, and a method needs none")
	case function.Type == nil:
		return Value{}, nil
	default:
		return call(function.source.String(), function.Type, args[1:], converts)
	}
}
