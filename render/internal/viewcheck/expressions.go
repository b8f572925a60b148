package viewcheck

import (
	"errors"
	"fmt"
	"slices"
	"text/template/parse"
)

// argument is a value with the place that it is written in.
type argument struct {
	Value
	source parse.Node
	// isConstant says that the literal is written in the call itself, so that it
	// takes the type of its parameter, as an untyped constant does in Go.
	isConstant bool
}

// String describes the argument for a message: `.Age (of type int)`.
func (a argument) String() string {
	if a.IsNil() && a.isConstant {
		return "nil"
	}
	return fmt.Sprintf("%s (of type %s)", a.source, a.typeName())
}

func (w *walker) pipeline(dot Value, pipe *parse.PipeNode) Value {
	var v Value
	var piped []argument
	for i, command := range pipe.Cmds {
		if i > 0 {
			piped = []argument{{Value: v, source: pipe.Cmds[i-1]}}
		}
		v = w.term(dot, command.Args[0], command.Args[1:], piped)
	}
	w.bind(pipe, v)
	return v
}

// term returns the value of a command, or of an operand, which is a command
// without arguments. piped has the result of the command before it, if there is one.
func (w *walker) term(dot Value, n parse.Node, operands []parse.Node, piped []argument) Value {
	var receiver Value
	var names []string
	var err error
	switch n := n.(type) {
	case *parse.IdentifierNode:
		return w.function(dot, n, operands, piped)
	case *parse.DotNode:
		receiver = dot
	case *parse.FieldNode:
		receiver, names = dot, n.Ident
	case *parse.ChainNode:
		receiver, names = w.term(dot, n.Node, nil, nil), n.Field
	case *parse.VariableNode:
		names = n.Ident[1:]
		receiver, err = w.read(n.Ident[0])
	case *parse.PipeNode:
		receiver = w.pipeline(dot, n)
	case *parse.NilNode:
		err = errors.New(`nil can only be an argument; write "" for an empty value`)
	default:
		receiver = literal(n)
	}
	args := w.arguments(dot, operands, piped)
	switch {
	case err != nil:
		return w.result(n, failed, err)
	case len(names) == 0 && len(args) > 0:
		return w.result(n, failed, notCallable(n.String(), receiver, args))
	case len(names) == 0 || receiver.failed:
		return receiver
	case slices.ContainsFunc(args, argument.lacksParentheses):
		return failed
	}
	v, err := w.selectAll(receiver, names, args)
	return w.result(n, v, err)
}

// result judges a node, and returns its value.
func (w *walker) result(n parse.Node, v Value, err error) Value {
	w.judge(n, err)
	if err != nil {
		return failed
	}
	return v
}

func (w *walker) arguments(dot Value, operands []parse.Node, piped []argument) []argument {
	args := make([]argument, 0, len(operands)+len(piped))
	for _, n := range operands {
		args = append(args, w.argument(dot, n))
	}
	return append(args, piped...)
}

func (w *walker) argument(dot Value, n parse.Node) argument {
	switch n.(type) {
	case *parse.StringNode, *parse.NumberNode, *parse.BoolNode, *parse.NilNode:
		return argument{Value: literal(n), source: n, isConstant: true}
	case *parse.IdentifierNode:
		if name := n.String(); w.needsArguments(name) {
			err := fmt.Errorf("%s gets no arguments, since it is an argument itself; put its call in parentheses: (%[1]s …)", name)
			return argument{Value: w.result(n, failed, err), source: n}
		}
	}
	return argument{Value: w.term(dot, n, nil, nil), source: n}
}

func (w *walker) needsArguments(function string) bool {
	if signature := w.funcs[function]; signature != nil {
		return fixedParameters(signature) > 0
	}
	return builtins[function].least > 0
}

// lacksParentheses reports whether the argument is a function that has been reported
// for having no arguments. Those meant for it have gone to the call around it.
func (a argument) lacksParentheses() bool {
	return a.failed && a.source.Type() == parse.NodeIdentifier
}

// function returns the result of a call of one of the Funcs or of a built-in function.
func (w *walker) function(dot Value, n *parse.IdentifierNode, operands []parse.Node, piped []argument) Value {
	signature := w.funcs[n.Ident]
	if signature == nil && (n.Ident == "and" || n.Ident == "or") && len(operands)+len(piped) > 0 {
		return w.logic(dot, truthOf(n.Ident == "or"), operands, piped)
	}
	args := w.arguments(dot, operands, piped)
	if slices.ContainsFunc(args, argument.lacksParentheses) {
		return failed
	}
	if signature == nil {
		v, err := callBuiltin(n.Ident, args)
		return w.result(n, v, err)
	}
	v, err := call(n.Ident, signature, args, passes)
	if err == nil && w.visitor.Call != nil && !w.widening {
		values := make([]Value, len(args))
		for i, a := range args {
			values[i] = a.Value
		}
		w.visitor.Call(&w.Place, n, values)
	}
	return w.result(n, v, err)
}

// logic returns the result of and or or: the first operand whose truth is
// decisive, or else the last. Each operand is a condition for the next.
func (w *walker) logic(dot Value, decisive truth, operands []parse.Node, piped []argument) Value {
	result := failed // which either passes over
	for i, n := range operands {
		var v Value
		if i == 0 {
			v = w.argument(dot, n).Value
		} else {
			v = w.laterOperand(dot, n)
		}
		switch isLast := i == len(operands)-1 && len(piped) == 0; {
		case isLast || v.truth == decisive:
			return either(result, v)
		case v.truth == eitherWay:
			result = either(result, v)
		}
	}
	return either(result, piped[0].Value)
}

// laterOperand returns the value of an operand that may never be evaluated.
func (w *walker) laterOperand(dot Value, n parse.Node) Value {
	before := slices.Clone(w.variables)
	w.Conditions = append(w.Conditions, n)
	v := w.argument(dot, n).Value
	w.Conditions = w.Conditions[:len(w.Conditions)-1]
	w.merge(before)
	for i := len(before); i < len(w.variables); i++ {
		w.variables[i].value = Value{} // declared in parentheses, so perhaps not at all
	}
	return v
}
