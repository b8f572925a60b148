package pagecompiler

import (
	"fmt"
	"reflect"
	"text/template/parse"

	"github.com/mvc/mvc/web"
)

// selector is one .Name: a method, a field or the key of a map.
type selector struct {
	callSite
	in inputs
	// unboxes says that the result is that of a command.
	unboxes bool
	// A value has more methods if it is addressable.
	ofValue, ofAddressable typeCache[access]
}

// access is how to select from one type: a struct's own field, or else by get.
type access struct {
	field int
	// get is given v, and the receiver that led to it through pointers and interfaces.
	get func(m *Machine, dot, receiver, v reflect.Value) reflect.Value
}

// selection compiles a word that ends in selectors, and gives the last the inputs.
func (c *compiler) selection(word parse.Node, in inputs, isCommand bool) (expression, bool) {
	var names []string
	var receiver evaluator // nil for the dot
	switch n := word.(type) {
	case *parse.FieldNode:
		names = n.Ident
	case *parse.VariableNode:
		names = n.Ident[1:]
		receiver = c.variable(n)
	case *parse.ChainNode:
		names = n.Field
		receiver = c.operand(n.Node).value
	}
	var last *callSite
	for i, name := range names {
		s := &selector{callSite: callSite{name: name, node: word}}
		if i == len(names)-1 {
			last = &s.callSite
			s.in = in
			s.unboxes = isCommand
		}
		receiver = s.of(receiver)
	}
	return expression{value: receiver, call: last}, len(names) > 0
}

func (s *selector) of(receiver evaluator) evaluator {
	if receiver == nil {
		return func(m *Machine, dot reflect.Value) reflect.Value {
			m.node = s.node
			return s.from(m, dot, dot)
		}
	}
	return func(m *Machine, dot reflect.Value) reflect.Value { return s.from(m, dot, receiver(m, dot)) }
}

func (s *selector) from(m *Machine, dot, receiver reflect.Value) reflect.Value {
	v := receiver
	if v.Kind() != reflect.Struct {
		v = indirect(v)
		if !v.IsValid() {
			return v
		}
	}
	t := v.Type()
	known := &s.ofValue
	if v.CanAddr() {
		known = &s.ofAddressable
	}
	a := known.find(t)
	if a == nil {
		a = known.add(t, s.access(t, v.CanAddr()))
	}
	if a.get == nil {
		v = v.Field(a.field)
	} else {
		v = a.get(m, dot, receiver, v)
	}
	if v.Kind() == reflect.Interface && s.unboxes {
		return unboxed(v)
	}
	return v
}

// access works out what the name means in t. If t is a pointer or an
// interface, the value is nil.
func (s *selector) access(t reflect.Type, addressable bool) access {
	const nilPointer = "nil pointer evaluating %[2]s.%[1]s"
	if t.Kind() == reflect.Interface {
		return s.failure(nilPointer)
	}
	holder := t
	if addressable && t.Kind() != reflect.Pointer {
		holder = reflect.PointerTo(t)
	}
	if method, ok := holder.MethodByName(s.name); ok {
		return s.method(method, holder != t)
	}
	switch t.Kind() {
	case reflect.Struct:
		if field, ok := t.FieldByName(s.name); ok {
			return s.field(field)
		}
	case reflect.Map:
		if stringType.AssignableTo(t.Key()) {
			return s.key(t)
		}
	case reflect.Pointer:
		if t.Elem().Kind() != reflect.Struct {
			return s.failure(nilPointer)
		}
		if _, ok := t.Elem().FieldByName(s.name); ok {
			return s.failure(nilPointer)
		}
	}
	return s.failure("can't evaluate field %s in type %s")
}

// failure ends the run with a message of the name and the receiver's type.
func (s *selector) failure(format string) access {
	return access{get: func(m *Machine, _, receiver, _ reflect.Value) reflect.Value {
		panic(m.errorf("%s", fmt.Sprintf(format, s.name, receiver.Type())))
	}}
}

func (s *selector) field(field reflect.StructField) access {
	switch {
	case !field.IsExported():
		return s.failure("%s is an unexported field of struct type %s")
	case len(field.Index) == 1 && len(s.in.list) == 0:
		return access{field: field.Index[0]}
	}
	return access{get: func(m *Machine, _, _, v reflect.Value) reflect.Value {
		v, err := v.FieldByIndexErr(field.Index)
		if err != nil {
			panic(m.errorf("%v", err))
		}
		if len(s.in.list) > 0 {
			panic(m.errorf("%s has arguments but cannot be invoked as function", s.name))
		}
		return v
	}}
}

func (s *selector) key(t reflect.Type) access {
	if len(s.in.list) > 0 {
		return s.failure("%[1]s is not a method but has arguments")
	}
	switch {
	case s.unboxes && t == reflect.TypeFor[map[string]any]():
		return unboxedKey[map[string]any](s.name)
	case s.unboxes && t == reflect.TypeFor[web.Model]():
		return unboxedKey[web.Model](s.name)
	}
	key := reflect.ValueOf(s.name)
	return access{get: func(_ *Machine, _, _, v reflect.Value) reflect.Value { return v.MapIndex(key) }}
}

// unboxedKey spares the allocation that MapIndex makes for an interface.
func unboxedKey[M ~map[string]any](key string) access {
	return access{get: func(_ *Machine, _, _, v reflect.Value) reflect.Value {
		entries, _ := reflect.TypeAssert[M](v)
		return reflect.ValueOf(entries[key])
	}}
}

func (s *selector) method(method reflect.Method, byAddress bool) access {
	arguments, err := s.in.fit(s.name, method.Type, 1)
	if err != nil {
		return access{get: func(m *Machine, _, _, _ reflect.Value) reflect.Value { panic(m.errorf("%v", err)) }}
	}
	by, function := callerOf(method.Type), method.Func.Interface()
	return access{get: func(m *Machine, dot, _, v reflect.Value) reflect.Value {
		if byAddress {
			v = v.Addr()
		}
		from := len(m.arguments)
		m.arguments = append(m.arguments, v)
		m.push(arguments, dot)
		return m.call(&s.callSite, by, function, from)
	}}
}
