// Package pagecompiler runs the templates that html/template has escaped, as
// closures. Output and errors are those of html/template.
//
// html/template still decides which escapers an action needs. The compiler
// removes what its interpreter repeats on every run: looking up names, and
// calling each escaper through reflection. A node that reads a field or prints
// a value caches what it works out for each type that it sees.
//
// What is not known here goes back to html/template in one of two ways. An
// escaper or a built-in function is run there, on values that have been
// evaluated already, so that no user code runs twice. For anything else
// [Compile] declines the whole page, before it has run.
package pagecompiler

import (
	"errors"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"
	"text/template/parse"
)

// Source is a page before escaping. Compile does not change it.
type Source struct {
	// Trees are the templates by name, and Entry is the one to run.
	Trees map[string]*parse.Tree
	Entry string
	Funcs template.FuncMap
	// Locals are the functions of which each [Machine] has its own. Only their
	// names and types count here.
	Locals template.FuncMap
}

// Program is a compiled page. Any number of machines may run it at once.
type Program struct{ entry *routine }

// routine is a compiled template.
type routine struct {
	name  string
	tree  *parse.Tree
	body  statement
	slots int // for its variables; the first is $
}

// Available reports whether this version of Go is one that the compiler is
// tested with. The first call checks the escapers.
func Available() bool { return tested && len(verifiedEscapers()) > 0 }

// Compile compiles a page. An error says why the page is left to html/template.
func Compile(source Source) (*Program, error) {
	if !Available() {
		return nil, errors.New("this version of Go is not one that the compiler is tested with")
	}
	for name := range source.Funcs {
		if isPrivate(name) {
			return nil, fmt.Errorf("the function %s has the name of one of html/template's", name)
		}
	}
	page, err := escape(source)
	if err != nil {
		return nil, err
	}
	c := &compiler{Source: source, page: page, locals: slices.Sorted(maps.Keys(source.Locals)), routines: map[string]*routine{}}
	program := &Program{c.routine(source.Entry)}
	if c.err != nil {
		return nil, c.err
	}
	return program, nil
}

// isPrivate reports whether name is that of a function which escaping adds.
func isPrivate(name string) bool {
	return strings.HasPrefix(name, escaperPrefix) || name == "_eval_args_"
}

type compiler struct {
	Source
	page     *escaped
	locals   []string // the names of Locals, in the order of Machine.locals
	routines map[string]*routine
	err      error // the first reason to decline

	current *routine
	scope   []string // the name in each slot that is in use
}

// decline records why the page is left to html/template. Compiling goes on, but
// its result is never run.
func (c *compiler) decline(n parse.Node, reason string) expression {
	if c.err == nil {
		position, text := c.current.tree.ErrorContext(n)
		c.err = fmt.Errorf("%s: <%s> %s", position, text, reason)
	}
	return expression{}
}

func (c *compiler) routine(name string) *routine {
	if r := c.routines[name]; r != nil {
		return r
	}
	r := &routine{name: name, tree: c.page.trees[name]}
	c.routines[name] = r
	caller, scope := c.current, c.scope
	c.current, c.scope = r, nil
	c.declare("$")
	r.body = c.list(r.tree.Root)
	c.current, c.scope = caller, scope
	return r
}

// declare returns the slot of a new variable.
func (c *compiler) declare(name string) int {
	c.scope = append(c.scope, name)
	c.current.slots = max(c.current.slots, len(c.scope))
	return len(c.scope) - 1
}

// slot finds a variable. The parser lets some through that are not in scope.
func (c *compiler) slot(v *parse.VariableNode) int {
	for i, name := range slices.Backward(c.scope) {
		if name == v.Ident[0] {
			return i
		}
	}
	c.decline(v, "is not defined there")
	return 0
}

// leave ends the variables that were declared since the scope had that size.
func (c *compiler) leave(size int) { c.scope = c.scope[:size] }
