package pagecompiler

import (
	"reflect"
	"strconv"
	"text/template/parse"
)

// yielding is a compiled node that has a value.
type yielding[T any] func(m *Machine, dot reflect.Value) T

type evaluator = yielding[reflect.Value]

type expression struct {
	value evaluator
	// text is set too if the value is always a string, and spares its allocation.
	text yielding[string]
	// literal is set if the expression is one. Its type depends on its use.
	literal parse.Node
	// call is set if the value may be the result of Machine.call there.
	call *callSite
}

func ofText(text yielding[string]) expression {
	return expression{text: text, value: func(m *Machine, dot reflect.Value) reflect.Value { return reflect.ValueOf(text(m, dot)) }}
}

// inputs are the arguments of a command.
type inputs struct {
	list []expression
	// piped says that the last is the result of the command before.
	piped bool
}

// commands compiles a pipeline without its variables. Each result waits in a
// slot while the next command's other arguments are evaluated.
func (c *compiler) commands(commands []*parse.CommandNode) expression {
	last := commands[len(commands)-1]
	if len(commands) == 1 {
		return c.command(last, nil)
	}
	before := c.commands(commands[:len(commands)-1]).value
	defer c.leave(len(c.scope))
	slot := c.declare("")
	e := c.command(last, func(m *Machine, _ reflect.Value) reflect.Value { return m.variables[m.base+slot] })
	if e.text != nil {
		return ofText(after(before, slot, e.text))
	}
	return expression{value: after(before, slot, e.value), call: e.call}
}

func after[T any](before evaluator, slot int, then yielding[T]) yielding[T] {
	return func(m *Machine, dot reflect.Value) T {
		m.set(slot, before(m, dot))
		return then(m, dot)
	}
}

// command compiles one command of a pipeline. piped is nil for the first.
func (c *compiler) command(n *parse.CommandNode, piped evaluator) expression {
	in := inputs{piped: piped != nil}
	for _, argument := range n.Args[1:] {
		in.list = append(in.list, c.operand(argument))
	}
	if in.piped {
		in.list = append(in.list, expression{value: piped})
	}
	word := n.Args[0]
	if selection, ok := c.selection(word, in, true); ok {
		return selection
	}
	var e expression
	switch name, isFunction := word.(*parse.IdentifierNode); {
	case isFunction:
		e = c.function(name, n, in)
	case len(in.list) > 0:
		return c.decline(word, "is not a function")
	case word.Type() == parse.NodeNil:
		return c.decline(word, "is not a command")
	default:
		e = c.operand(word)
	}
	if e.text != nil || e.literal != nil || word.Type() == parse.NodePipe {
		return expression{value: e.value, text: e.text}
	}
	return expression{call: e.call, value: func(m *Machine, dot reflect.Value) reflect.Value { return unboxed(e.value(m, dot)) }}
}

// operand compiles a word that is given no arguments.
func (c *compiler) operand(word parse.Node) expression {
	if selection, ok := c.selection(word, inputs{}, false); ok {
		return selection
	}
	switch n := word.(type) {
	case *parse.DotNode:
		return expression{value: func(m *Machine, dot reflect.Value) reflect.Value {
			m.node = word
			return dot
		}}
	case *parse.VariableNode:
		return expression{value: c.variable(n)}
	case *parse.IdentifierNode:
		return c.function(n, n, inputs{})
	case *parse.PipeNode:
		if len(n.Decl) > 0 { // "and" and "or" may skip it, so what is in scope is known only at run time
			return c.decline(n, "sets a variable within parentheses")
		}
		return c.commands(n.Cmds)
	case *parse.StringNode:
		return expression{literal: n, value: constant(n, reflect.ValueOf(n.Text)), text: constant(n, n.Text)}
	case *parse.BoolNode:
		return expression{literal: n, value: constant(n, reflect.ValueOf(n.True))}
	case *parse.NilNode:
		return expression{literal: n, value: constant(n, reflect.Value{})}
	case *parse.NumberNode:
		if _, err := strconv.Atoi(n.Text); err == nil && n.IsInt {
			return expression{literal: n, value: constant(n, reflect.ValueOf(int(n.Int64)))}
		}
		v, err := hostedNumber(n.Text)
		if err != nil {
			return c.decline(n, "is not an int")
		}
		return expression{literal: n, value: constant(n, v)}
	default:
		return c.decline(word, "is of an unknown kind")
	}
}

func constant[T any](n parse.Node, v T) yielding[T] {
	return func(m *Machine, _ reflect.Value) T {
		m.node = n
		return v
	}
}

// variable compiles a variable without the fields that follow it.
func (c *compiler) variable(n *parse.VariableNode) evaluator {
	slot := c.slot(n)
	return func(m *Machine, _ reflect.Value) reflect.Value {
		m.node = n
		return m.variables[m.base+slot]
	}
}
