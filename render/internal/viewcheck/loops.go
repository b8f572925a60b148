package viewcheck

import (
	"fmt"
	"reflect"
	"slices"
	"text/template/parse"
)

// loop walks a range.
func (w *walker) loop(dot Value, n *parse.RangeNode) {
	scope := len(w.variables)
	over := argument{Value: w.pipeline(dot, n.Pipe), source: n.Pipe.Cmds[len(n.Pipe.Cmds)-1]}
	key, item, err := itemsOf(over, len(n.Pipe.Decl))
	if over.isOmittedField && n.ElseList == nil {
		err = &blankError{noDataError{over}}
	}
	if !over.failed {
		w.judge(n, err)
	}
	body := func() {
		if over.truth != alwaysFalse {
			w.turn(n, key, item)
		}
	}
	both := func() { w.oneOrOther(body, func() { w.branch(dot, n.ElseList) }) }

	// A turn may begin, and break may end the loop, with whatever any assignment has left.
	w.widen(both)
	if !w.widening {
		widened := slices.Clone(w.variables)
		both()
		w.variables = widened
	}
	w.variables = w.variables[:scope]
}

// turn walks the body of a range.
func (w *walker) turn(n *parse.RangeNode, key, item Value) {
	values := []Value{key, item}[2-len(n.Pipe.Decl):]
	scope := len(w.variables)
	for i, declared := range n.Pipe.Decl {
		if n.Pipe.IsAssign {
			w.assign(declared.Ident[0], values[i])
		} else {
			// It hides the variable of the pipeline, which the else still sees.
			w.variables = append(w.variables, variable{declared.Ident[0], values[i]})
		}
	}
	w.branch(item, n.List)
	w.variables = w.variables[:scope]
}

// itemsOf returns the key and the item of a range that declares so many variables.
func itemsOf(over argument, variables int) (key, item Value, err error) {
	v := over.indirect()
	if v.Type == nil {
		unknown := Value{failed: v.failed}
		return unknown, unknown, nil
	}
	t := v.Type
	switch kind := t.Kind(); {
	case kind == reflect.Slice || kind == reflect.Array:
		return Value{Type: intType}, v.element(), nil
	case kind == reflect.Map:
		return valueOf(t.Key(), false), v.element(), nil
	case kind == reflect.Chan && t.ChanDir() == reflect.SendDir:
		return failed, failed, fmt.Errorf("range cannot receive from %s; give it a channel that can be read", over)
	case kind == reflect.Chan:
		return Value{Type: intType}, v.element(), nil
	case kind == reflect.Func && t.CanSeq2() && variables == 2:
		return valueOf(t.In(0).In(0), false), valueOf(t.In(0).In(1), false), nil
	case kind == reflect.Func && (t.CanSeq() || t.CanSeq2()):
		item = valueOf(t.In(0).In(0), false)
	case classOf(t) == integers:
		item = valueOf(t, false)
	case kind == reflect.Func:
		return failed, failed, fmt.Errorf("range cannot go over %s; get its result with call", over)
	default:
		return failed, failed, fmt.Errorf("range cannot go over %s; %s", over, rangeFix(v))
	}
	if variables == 2 {
		return failed, item, fmt.Errorf("range over %s has no index; declare one variable, not two", over)
	}
	return failed, item, nil
}

// rangeFix points to a list in a struct, such as the items of a page of results.
func rangeFix(v Value) string {
	if name, ok := listField(v.Type); ok {
		return fmt.Sprintf("use its field %s, or with for a single value", name)
	}
	return "give it a slice, a map, an integer or an iterator, or use with for a single value"
}

// listField returns the first exported field of t that is a slice.
func listField(t reflect.Type) (string, bool) {
	if t.Kind() != reflect.Struct {
		return "", false
	}
	for _, field := range reflect.VisibleFields(t) {
		if field.IsExported() && field.Type.Kind() == reflect.Slice {
			return field.Name, true
		}
	}
	return "", false
}

// element returns an item of a slice, an array, a map or a channel.
func (v Value) element() Value {
	kind := v.Type.Kind()
	return valueOf(v.Type.Elem(), kind == reflect.Slice || (kind == reflect.Array && v.addressable))
}
