package viewcheck

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"text/template/parse"
)

// walker walks one page after another.
type walker struct {
	Place
	funcs   Funcs
	visitor Visitor
	members map[selector]member // a cache, for all pages
	dots    []reflect.Type      // those of all pages, each once

	variables []variable    // those of the template that it is in, innermost last
	stack     []stackFrame  // the templates that it is in
	entered   map[entry]int // how often this walk has made each
	// widening is set while a loop is tried out for what it assigns. Nothing is
	// judged or shown to the visitor then, and an assignment adds to what its variable may be.
	widening bool
}

// entry is all that the verdicts in a template depend on.
type entry struct {
	tree      *parse.Tree
	dot       Value
	condition parse.Node
}

type stackFrame struct {
	entry
	conditions int // how many were around the call
}

// maxRepeats bounds how often a walk makes the same entry. A repeat serves only
// the visitor, and templates that call each other could take exponential time.
const maxRepeats = 32

func (w *walker) page(dot Value) {
	clear(w.entered)
	if w.visitor.Begin != nil {
		w.visitor.Begin(&w.Place)
	}
	w.enter(w.Page.Trees[w.Page.Entry], dot)
}

// enter walks a template. One that is not defined has been reported when the page was loaded.
func (w *walker) enter(tree *parse.Tree, dot Value) {
	e := entry{tree, dot, w.condition()}
	isRecursive := slices.ContainsFunc(w.stack, func(f stackFrame) bool { return f.entry == e })
	if tree == nil || isRecursive || w.entered[e] == maxRepeats {
		return
	}
	w.entered[e]++
	callers := w.variables
	w.variables = []variable{{"$", dot}}
	w.stack = append(w.stack, stackFrame{e, len(w.Conditions)})
	w.list(dot, tree.Root)
	w.stack = w.stack[:len(w.stack)-1]
	w.variables = callers
}

func (w *walker) list(dot Value, list *parse.ListNode) {
	if list == nil {
		return
	}
	for _, n := range list.Nodes {
		switch n := n.(type) {
		case *parse.TextNode:
			if w.visitor.Text != nil && !w.widening {
				w.visitor.Text(&w.Place, n)
			}
		case *parse.ActionNode:
			w.action(dot, n)
		case *parse.IfNode:
			w.choice(dot, &n.BranchNode)
		case *parse.WithNode:
			w.choice(dot, &n.BranchNode)
		case *parse.RangeNode:
			w.loop(dot, n)
		case *parse.TemplateNode:
			w.template(dot, n)
		}
	}
}

func (w *walker) action(dot Value, n *parse.ActionNode) {
	v := w.pipeline(dot, n.Pipe)
	if len(n.Pipe.Decl) > 0 || w.widening {
		return
	}
	w.judge(n, w.checkPrinted(argument{Value: v, source: n.Pipe}))
	if w.visitor.Print != nil {
		w.visitor.Print(&w.Place, n, v)
	}
}

var stringerType = reflect.TypeFor[fmt.Stringer]()

// checkPrinted reports a value that comes out blank, or that text/template
// refuses to print. html/template prints anything.
func (w *walker) checkPrinted(a argument) error {
	if a.isOmittedField {
		return &blankError{noDataError{a}}
	}
	if !w.Page.IsText || a.Type == nil || (a.Type.Kind() != reflect.Func && a.Type.Kind() != reflect.Chan) {
		return nil
	}
	if methods := a.methodSet(); methods.Implements(stringerType) || methods.Implements(errorType) {
		return nil
	}
	return fmt.Errorf("%s cannot be printed; use call for a function, and range for a channel or an iterator", a)
}

// choice walks an if or a with.
func (w *walker) choice(dot Value, n *parse.BranchNode) {
	scope := len(w.variables)
	v := w.pipeline(dot, n.Pipe)
	inner := dot
	if n.NodeType == parse.NodeWith {
		inner = v
	}
	switch v.truth {
	case alwaysTrue:
		w.branch(inner, n.List)
	case alwaysFalse:
		w.branch(dot, n.ElseList)
	default:
		w.oneOrOther(func() { w.branch(inner, n.List) }, func() { w.branch(dot, n.ElseList) })
	}
	w.variables = w.variables[:scope]
}

// branch walks a list that runs only under a condition.
func (w *walker) branch(dot Value, list *parse.ListNode) {
	scope := len(w.variables)
	w.Conditions = append(w.Conditions, list)
	w.list(dot, list)
	w.Conditions = w.Conditions[:len(w.Conditions)-1]
	w.variables = w.variables[:scope]
}

func (w *walker) template(dot Value, n *parse.TemplateNode) {
	data := Value{omittedBy: n, truth: alwaysFalse}
	if n.Pipe != nil {
		data = w.pipeline(dot, n.Pipe)
	}
	if w.widening {
		return // a template cannot assign to its caller's variables
	}
	if data.oneOf != nil {
		data = Value{} // entries are compared, and no two lists of alternatives are equal
	}
	if w.visitor.Template != nil {
		w.visitor.Template(&w.Place, n, data)
	}
	if !data.IsNil() && !data.failed && (data.Type == nil || data.indirect().isMap()) {
		w.verdicts.takesOptions[n.Name] = true
	}
	tree := w.Page.Trees[cmp.Or(w.Page.Inner[n], n.Name)]
	if slices.ContainsFunc(w.stack, func(f stackFrame) bool { return f.tree == tree && f.conditions == len(w.Conditions) }) {
		w.judge(n, fmt.Errorf("the template %q calls itself without end; put the call under if, with or range", n.Name))
		return
	}
	w.judge(n, nil)
	w.enter(tree, data)
}

// judge records the walk's own verdict on a node. It must come once each time
// that the node is reached, or a pass would cancel a failure.
func (w *walker) judge(n parse.Node, err error) {
	if w.widening {
		return
	}
	s := subject{node: n, byWalk: true}
	blamed := s
	if noData, ok := errors.AsType[*noDataError](err); ok {
		blamed.node = noData.omittedBy
	}
	w.record(s, blamed, err)
}

// noDataError is the use of a value that is missing because a template was
// called without data. That call is to blame.
type noDataError struct{ argument }

func (e *noDataError) Error() string {
	name := e.omittedBy.Name
	return fmt.Sprintf("the template %q is called without data, but needs %s at %s; pass it the dot: {{template %q .}}",
		name, e.source, Position(e.source), name)
}

// blankError is a noDataError that does not stop the page: the value just comes out blank.
type blankError struct{ noDataError }

func (e *blankError) Unwrap() error { return &e.noDataError }
