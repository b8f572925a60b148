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
	f := &functionCall{callSite: callSite{name, at}, word: word, in: in.list, local: -1}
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
	arguments, err := in.fit(name, reflect.TypeOf(f.function), 0)
	if err != nil {
		return c.decline(at, "has the wrong number of arguments")
	}
	if e, ok := typedCall(f); ok {
		return e
	}
	return expression{value: func(m *Machine, dot reflect.Value) reflect.Value {
		m.node = f.word
		from := len(m.arguments)
		m.push(arguments, dot)
		return m.call(&f.callSite, reflect.ValueOf(f.callee(m)), from)
	}}
}

// call calls a function with the arguments on the stack from index from on, and pops them.
func (m *Machine) call(site *callSite, function reflect.Value, from int) reflect.Value {
	m.calling = site
	results := function.Call(m.arguments[from:])
	var err error
	if len(results) == 2 {
		err, _ = reflect.TypeAssert[error](results[1])
	}
	m.returned(err)
	m.pop(from)
	return unwrapped(results[0])
}
