package pagecompiler

import (
	"reflect"
	"runtime"
	"text/template/parse"
)

// statement is a compiled node that writes output or directs the run.
type statement func(m *Machine, dot reflect.Value) flow

// flow says how a statement has ended.
type flow uint8

const (
	onward flow = iota
	broken
	continued
)

// maxDepth is text/template's bound on nested template calls.
func maxDepth() int {
	if runtime.GOARCH == "wasm" {
		return 1000
	}
	return 100_000
}

// list compiles a list, which may be nil, as pairs of a text and the statement after it.
func (c *compiler) list(list *parse.ListNode) statement {
	if list == nil {
		return func(*Machine, reflect.Value) flow { return onward }
	}
	defer c.leave(len(c.scope))
	type pair struct {
		text string
		then statement
	}
	var pairs []pair
	var text string
	for _, n := range list.Nodes {
		switch n := n.(type) {
		case *parse.CommentNode:
		case *parse.TextNode:
			text += string(n.Text)
		default:
			pairs = append(pairs, pair{text, c.statement(n)})
			text = ""
		}
	}
	return func(m *Machine, dot reflect.Value) flow {
		for _, p := range pairs {
			m.out = append(m.out, p.text...)
			if ended := p.then(m, dot); ended != onward {
				return ended
			}
		}
		m.out = append(m.out, text...)
		return onward
	}
}

func (c *compiler) statement(n parse.Node) statement {
	switch n := n.(type) {
	case *parse.ActionNode:
		if len(n.Pipe.Decl) == 0 {
			return c.print(n)
		}
		value, _ := c.declaring(n.Pipe)
		return func(m *Machine, dot reflect.Value) flow {
			value(m, dot)
			return onward
		}
	case *parse.IfNode:
		return c.branch(&n.BranchNode)
	case *parse.WithNode:
		return c.branch(&n.BranchNode)
	case *parse.RangeNode:
		return c.loop(n)
	case *parse.BreakNode:
		return func(*Machine, reflect.Value) flow { return broken }
	case *parse.ContinueNode:
		return func(*Machine, reflect.Value) flow { return continued }
	case *parse.TemplateNode:
		return c.templateCall(n)
	default:
		c.decline(n, "is of an unknown kind")
		return nil
	}
}

// declaring compiles a pipeline with the variables that it declares or assigns,
// and returns their slots.
func (c *compiler) declaring(pipe *parse.PipeNode) (evaluator, []int) {
	value := c.commands(pipe.Cmds).value
	if len(pipe.Decl) == 0 {
		return value, nil
	}
	slots := make([]int, len(pipe.Decl))
	for i, variable := range pipe.Decl {
		if pipe.IsAssign {
			slots[i] = c.slot(variable)
		} else {
			slots[i] = c.declare(variable.Ident[0])
		}
	}
	return func(m *Machine, dot reflect.Value) reflect.Value {
		v := value(m, dot)
		for _, slot := range slots {
			m.set(slot, v)
		}
		return v
	}, slots
}

// branch compiles an if or a with.
func (c *compiler) branch(n *parse.BranchNode) statement {
	defer c.leave(len(c.scope))
	condition, _ := c.declaring(n.Pipe)
	then := c.list(n.List)
	otherwise := c.list(n.ElseList)
	movesDot := n.NodeType == parse.NodeWith
	return func(m *Machine, dot reflect.Value) flow {
		switch v := condition(m, dot); {
		case !isTrue(v):
			return otherwise(m, dot)
		case movesDot:
			return then(m, v)
		default:
			return then(m, dot)
		}
	}
}

func (c *compiler) templateCall(n *parse.TemplateNode) statement {
	var argument evaluator = func(*Machine, reflect.Value) reflect.Value { return reflect.Value{} }
	if n.Pipe != nil {
		argument, _ = c.declaring(n.Pipe)
	}
	callee := c.routine(n.Name)
	return func(m *Machine, dot reflect.Value) flow {
		if m.depth == maxDepth() {
			m.node = n
			panic(m.errorf("exceeded maximum template depth (%v)", m.depth))
		}
		dot = argument(m, dot)
		m.depth++
		m.enter(callee, dot)
		m.depth--
		return onward
	}
}
