package templates

import (
	"slices"
	"text/template/parse"
)

// keyFinder finds where a page uses keys of the model.
type keyFinder struct {
	trees   trees
	entered map[keyEntry]bool
	uses    map[parse.Node][]keyUse // by statement
	tested  map[modelKey]bool
}

// keyEntry is a template, and whether it is called with the page's dot.
type keyEntry struct {
	name     string
	withRoot bool
}

// keyScope says whether the dot and $ are the page's dot.
type keyScope struct{ dot, dollar bool }

// findKeyUses leaves out the keys that the page tests anywhere, as it expects that those may be missing.
func findKeyUses(all trees, entry string) *keyFinder {
	k := &keyFinder{trees: all, entered: map[keyEntry]bool{}, uses: map[parse.Node][]keyUse{}, tested: map[modelKey]bool{}}
	k.enter(keyEntry{entry, true})
	for statement, uses := range k.uses {
		k.uses[statement] = slices.DeleteFunc(uses, func(use keyUse) bool { return k.tested[use.modelKey] })
	}
	return k
}

func (k *keyFinder) enter(e keyEntry) {
	if tree := k.trees[e.name]; tree != nil && !k.entered[e] {
		k.entered[e] = true
		k.list(tree.Root, keyScope{e.withRoot, e.withRoot})
	}
}

func (k *keyFinder) list(list *parse.ListNode, in keyScope) {
	if list == nil {
		return
	}
	inner := keyScope{dollar: in.dollar}
	for _, statement := range list.Nodes {
		switch n := statement.(type) {
		case *parse.ActionNode:
			k.use(n, n.Pipe, in)
		case *parse.IfNode:
			k.test(n.Pipe, in)
			k.list(n.List, in)
			k.list(n.ElseList, in)
		case *parse.WithNode:
			k.test(n.Pipe, in)
			k.list(n.List, inner)
			k.list(n.ElseList, in)
		case *parse.RangeNode:
			k.use(n, n.Pipe, in)
			k.list(n.List, inner)
			k.list(n.ElseList, in)
		case *parse.TemplateNode:
			k.use(n, n.Pipe, in)
			k.enter(keyEntry{n.Name, in.isRoot(n.Pipe)})
		}
	}
}

func (in keyScope) isRoot(pipe *parse.PipeNode) bool {
	return pipe != nil && ((in.dot && pipe.String() == ".") || (in.dollar && pipe.String() == "$"))
}

func (k *keyFinder) test(pipe *parse.PipeNode, in keyScope) {
	inspect(pipe, func(n parse.Node) {
		if use, ok := in.keyOf(n); ok {
			k.tested[use.modelKey] = true
		}
	})
}

// use notes the keys in the pipeline of a statement. A variable, and and or are ways to test one.
func (k *keyFinder) use(statement parse.Node, pipe *parse.PipeNode, in keyScope) {
	if pipe == nil {
		return
	}
	_, isAction := statement.(*parse.ActionNode)
	isTest := isAction && len(pipe.Decl) > 0
	inspect(pipe, func(n parse.Node) {
		word, ok := n.(*parse.IdentifierNode)
		isTest = isTest || (ok && (word.Ident == "and" || word.Ident == "or"))
	})
	if isTest {
		k.test(pipe, in)
		return
	}
	inspect(pipe, func(n parse.Node) {
		use, ok := in.keyOf(n)
		use.isPrinted = isAction && isValueOf(pipe, n)
		if ok && (use.isPrinted || use.ofDot) {
			k.uses[statement] = append(k.uses[statement], use)
		}
	})
}

// isValueOf reports whether a pipeline gives the value of n, or a field of that.
func isValueOf(pipe *parse.PipeNode, n parse.Node) bool {
	if len(pipe.Cmds) != 1 {
		return false
	}
	command := pipe.Cmds[0]
	word := command.Args[0]
	if chain, ok := word.(*parse.ChainNode); ok {
		word = chain.Node
	}
	inner, isParenthesized := word.(*parse.PipeNode)
	return n == command || n == word || (isParenthesized && isValueOf(inner, n))
}

// keyOf returns the key that a node reads, if it is .key, $.key or attr "key".
func (in keyScope) keyOf(n parse.Node) (keyUse, bool) {
	switch n := n.(type) {
	case *parse.FieldNode:
		dot := &parse.DotNode{NodeType: parse.NodeDot, Pos: n.Pos}
		return keyUse{modelKey: modelKey{n.Ident[0], true}, holder: dot}, in.dot
	case *parse.VariableNode:
		if n.Ident[0] == "$" && len(n.Ident) > 1 {
			dollar := &parse.VariableNode{NodeType: parse.NodeVariable, Pos: n.Pos, Ident: []string{"$"}}
			return keyUse{modelKey: modelKey{n.Ident[1], true}, holder: dollar}, in.dollar
		}
	case *parse.CommandNode:
		if word, ok := n.Args[0].(*parse.IdentifierNode); ok && word.Ident == "attr" && len(n.Args) == 2 {
			if key := stringIn(n.Args[1]); key != nil {
				return keyUse{modelKey: modelKey{name: key.Text}}, true
			}
		}
	}
	return keyUse{}, false
}
