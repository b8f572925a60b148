package pagecompiler

import (
	"fmt"
	"reflect"
	"slices"
	texttemplate "text/template"
	"text/template/parse"
)

// exported are the built-in functions that are ordinary ones of the standard library.
var exported = map[string]any{
	"print": fmt.Sprint, "printf": fmt.Sprintf, "println": fmt.Sprintln,
	"html": texttemplate.HTMLEscaper, "js": texttemplate.JSEscaper, "urlquery": texttemplate.URLQueryEscaper,
}

// functionCall is one call of a function in a template.
type functionCall struct {
	callSite
	word parse.Node // the function's name
	in   []expression
	// function is the one to call, unless local is the index of a machine's own.
	function any
	local    int
}

func (f *functionCall) callee(m *Machine) any {
	if f.local >= 0 {
		return m.locals[f.local]
	}
	return f.function
}

// function compiles a call. An error that it returns is reported at at.
func (c *compiler) function(word *parse.IdentifierNode, at parse.Node, in inputs) expression {
	name := word.Ident
	f := &functionCall{callSite: callSite{name: name, node: at}, word: word, in: in.list, local: -1}
	switch {
	case c.Funcs[name] != nil:
		f.function = c.Funcs[name]
	case c.Locals[name] != nil:
		f.function = c.Locals[name]
		f.local = slices.Index(c.locals, name)
	case exported[name] != nil:
		f.function = exported[name]
	default:
		return c.builtin(f)
	}
	if partial, ok := f.function.(*Partial); ok {
		return c.partial(f, reflect.TypeOf(partial.Func), in)
	}
	t := reflect.TypeOf(f.function)
	arguments, err := in.fit(name, t, 0)
	if err != nil {
		return c.decline(at, "has the wrong number of arguments")
	}
	if e, ok := typedCall(f); ok {
		return e
	}
	by := callerOf(t)
	return expression{call: &f.callSite, value: func(m *Machine, dot reflect.Value) reflect.Value {
		m.node = f.word
		from := len(m.arguments)
		m.push(arguments, dot)
		return m.call(&f.callSite, by, f.callee(m), from)
	}}
}

// Partial stands among the locals for a function whose first argument does not come from the template.
type Partial struct {
	Func any
	// First returns that argument, or else the error of the call.
	First func() (reflect.Value, error)
}

// partial compiles the call of a Partial whose Func is a t.
func (c *compiler) partial(f *functionCall, t reflect.Type, in inputs) expression {
	arguments, err := in.fit(f.name, t, 1)
	if err != nil {
		return c.decline(f.node, "has the wrong number of arguments")
	}
	by := callerOf(t)
	return expression{call: &f.callSite, value: func(m *Machine, dot reflect.Value) reflect.Value {
		m.node = f.word
		from := len(m.arguments)
		m.arguments = append(m.arguments, reflect.Value{})
		m.push(arguments, dot)
		partial := f.callee(m).(*Partial)
		m.calling = &f.callSite
		first, err := partial.First()
		m.returned(err)
		m.arguments[from] = first
		return m.call(&f.callSite, by, partial.Func, from)
	}}
}
