package pagecompiler

import (
	"cmp"
	"math"
	"reflect"
)

// builtin is one of text/template's functions that take values of any type.
type builtin struct {
	least, most int // arguments
	// fast computes the result in the common cases, and otherwise reports false. It
	// has no side effects, so the other cases and all errors can be left to
	// text/template's function. It is nil for and and or, which short-circuit.
	fast func(arguments []reflect.Value) (reflect.Value, bool)
}

const many = math.MaxInt

// builtinNamed has a switch because a map would be made by the package's init, which every program links.
func builtinNamed(name string) (_ builtin, known bool) {
	switch name {
	case "and", "or":
		return builtin{1, many, nil}, true
	case "not":
		return builtin{1, 1, not}, true
	case "len":
		return builtin{1, 1, length}, true
	case "index":
		return builtin{1, many, index}, true
	case "slice":
		return builtin{1, many, slice}, true
	case "eq":
		return builtin{1, many, equalsAny}, true
	case "ne":
		return builtin{2, 2, differs}, true
	case "lt":
		return builtin{2, 2, ordered(func(sign int) bool { return sign < 0 })}, true
	case "le":
		return builtin{2, 2, ordered(func(sign int) bool { return sign <= 0 })}, true
	case "gt":
		return builtin{2, 2, ordered(func(sign int) bool { return sign > 0 })}, true
	case "ge":
		return builtin{2, 2, ordered(func(sign int) bool { return sign >= 0 })}, true
	case "_eval_args_":
		return builtin{0, many, func([]reflect.Value) (reflect.Value, bool) { return reflect.Value{}, false }}, true
	default:
		return builtin{}, false
	}
}

func (c *compiler) builtin(f *functionCall) expression {
	b, known := builtinNamed(f.name)
	switch {
	case !known:
		return c.decline(f.word, "is not compiled")
	case len(f.in) < b.least || len(f.in) > b.most:
		return c.decline(f.node, "has the wrong number of arguments")
	}
	arguments := make([]evaluator, len(f.in))
	for i, e := range f.in {
		arguments[i] = e.value
	}
	if b.fast == nil {
		return expression{value: shortCircuit(f, arguments, f.name == "or")}
	}
	original := hostedFunction(f.name, len(arguments))
	return expression{value: func(m *Machine, dot reflect.Value) reflect.Value {
		m.node = f.word
		from := len(m.arguments)
		m.push(arguments, dot)
		v, ok := b.fast(m.arguments[from:])
		if !ok {
			var err error
			m.calling = &f.callSite
			v, err = original(m.arguments[from:])
			m.returned(err)
		}
		m.pop(from)
		return v
	}}
}

// shortCircuit yields the first argument whose truth is decisive, or else the last.
func shortCircuit(f *functionCall, arguments []evaluator, decisive bool) evaluator {
	return func(m *Machine, dot reflect.Value) (v reflect.Value) {
		m.node = f.word
		for _, argument := range arguments {
			v = unwrapped(argument(m, dot))
			if isTrue(v) == decisive {
				break
			}
		}
		return v
	}
}

func not(arguments []reflect.Value) (reflect.Value, bool) {
	return reflect.ValueOf(!isTrue(unwrapped(arguments[0]))), true
}

func length(arguments []reflect.Value) (reflect.Value, bool) {
	switch v := indirect(arguments[0]); v.Kind() {
	case reflect.Slice, reflect.String, reflect.Map, reflect.Array:
		return reflect.ValueOf(v.Len()), true
	default:
		return v, false
	}
}

func index(arguments []reflect.Value) (reflect.Value, bool) {
	v := arguments[0]
	for _, key := range arguments[1:] {
		v = indirect(v)
		key = concrete(key)
		switch v.Kind() {
		case reflect.Slice, reflect.Array, reflect.String:
			i, ok := position(key, v.Len()-1)
			if !ok {
				return v, false
			}
			v = v.Index(i)
		case reflect.Map:
			t := v.Type()
			simpleKey := key.Kind() == reflect.String || key.CanInt() || key.CanUint()
			if !simpleKey || key.Type() != t.Key() {
				return v, false
			}
			v = v.MapIndex(key)
			if !v.IsValid() {
				v = reflect.Zero(t.Elem())
			}
		default:
			return v, false
		}
	}
	return v, len(arguments) > 1
}

func slice(arguments []reflect.Value) (reflect.Value, bool) {
	v := concrete(arguments[0])
	if (v.Kind() != reflect.String && v.Kind() != reflect.Slice) || len(arguments) > 3 {
		return v, false
	}
	bounds := [2]int{0, v.Len()}
	for i, bound := range arguments[1:] {
		var ok bool
		bounds[i], ok = position(bound, v.Len())
		if !ok {
			return v, false
		}
	}
	if bounds[0] > bounds[1] {
		return v, false
	}
	return v.Slice(bounds[0], bounds[1]), true
}

// position returns v if it is a signed integer from 0 to last.
func position(v reflect.Value, last int) (int, bool) {
	if !v.CanInt() || v.Int() < 0 || v.Int() > int64(last) {
		return 0, false
	}
	return int(v.Int()), true
}

func equalsAny(arguments []reflect.Value) (reflect.Value, bool) {
	for _, other := range arguments[1:] {
		if same, ok := equal(concrete(arguments[0]), concrete(other)); same || !ok {
			return reflect.ValueOf(same), ok
		}
	}
	return reflect.ValueOf(false), len(arguments) > 1
}

func differs(arguments []reflect.Value) (reflect.Value, bool) {
	same, ok := equal(concrete(arguments[0]), concrete(arguments[1]))
	return reflect.ValueOf(!same), ok
}

func equal(a, b reflect.Value) (same, ok bool) {
	if !a.IsValid() {
		a, b = b, a
	}
	switch kind := a.Kind(); {
	case kind == reflect.String && b.Kind() == kind:
		return a.String() == b.String(), true
	case kind == reflect.Bool && b.Kind() == kind:
		return a.Bool() == b.Bool(), true
	case b.IsValid():
		sign, ok := compare(a, b)
		return sign == 0, ok
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map:
		return a.IsNil(), true
	default:
		return !a.IsValid(), !a.IsValid() || kind == reflect.String || kind == reflect.Bool || a.CanInt()
	}
}

func ordered(holds func(sign int) bool) func([]reflect.Value) (reflect.Value, bool) {
	return func(arguments []reflect.Value) (reflect.Value, bool) {
		sign, ok := compare(concrete(arguments[0]), concrete(arguments[1]))
		return reflect.ValueOf(holds(sign)), ok
	}
}

// compare orders two integers, two strings, or two floats that are numbers.
func compare(a, b reflect.Value) (sign int, ok bool) {
	switch {
	case a.CanInt() && b.CanInt():
		return cmp.Compare(a.Int(), b.Int()), true
	case a.CanUint() && b.CanUint():
		return cmp.Compare(a.Uint(), b.Uint()), true
	case a.CanUint() && b.CanInt():
		if n := b.Int(); n >= 0 {
			return cmp.Compare(a.Uint(), uint64(n)), true
		}
		return 1, true
	case a.CanInt() && b.CanUint():
		sign, ok = compare(b, a)
		return -sign, ok
	case a.Kind() == reflect.String && b.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String()), true
	case a.CanFloat() && b.CanFloat():
		return cmp.Compare(a.Float(), b.Float()), !math.IsNaN(a.Float()) && !math.IsNaN(b.Float())
	default:
		return 0, false
	}
}
