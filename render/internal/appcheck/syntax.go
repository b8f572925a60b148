package appcheck

import (
	"fmt"
	"maps"
	"slices"
	"text/template/parse"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/render/internal/viewcheck"
)

// syntax is what the templates show without a walk, so also in branches that are never taken.
type syntax struct {
	// literals has the first argument of each call of a function that begins with a string.
	literals map[*parse.IdentifierNode]*parse.StringNode
	// called has the names of the templates that some template calls.
	called map[string]bool
	// plainBranches are those whose condition cannot depend on the text of a string
	// in a way that the walk does not follow.
	plainBranches map[parse.Node]bool
}

func readSyntax(views []templates.Outline) *syntax {
	s := &syntax{literals: map[*parse.IdentifierNode]*parse.StringNode{}, called: map[string]bool{}, plainBranches: map[parse.Node]bool{}}
	seen := map[*parse.Tree]bool{}
	for _, view := range views {
		for _, tree := range view.Trees {
			if !seen[tree] {
				seen[tree] = true
				templates.Inspect(tree, s.read)
			}
		}
	}
	return s
}

func (s *syntax) read(n parse.Node) {
	switch n := n.(type) {
	case *parse.CommandNode:
		if function, ok := n.Args[0].(*parse.IdentifierNode); ok && len(n.Args) > 1 {
			if text, ok := n.Args[1].(*parse.StringNode); ok {
				s.literals[function] = text
			}
		}
	case *parse.TemplateNode:
		s.called[n.Name] = true
	case *parse.IfNode:
		s.readBranch(&n.BranchNode)
	case *parse.WithNode:
		s.readBranch(&n.BranchNode)
	case *parse.RangeNode:
		s.readBranch(&n.BranchNode)
	}
}

func (s *syntax) readBranch(n *parse.BranchNode) {
	if !examinesText(n.Pipe) {
		s.plainBranches[n.List], s.plainBranches[n.ElseList] = true, true
	}
}

// examinesText reports whether a condition hands the dot or a variable to a
// function or a method, as in {{if isAbsolute .}}, or tests a variable, which may hold such a result.
func examinesText(n parse.Node) bool {
	switch n := n.(type) {
	case *parse.DotNode:
		return true
	case *parse.VariableNode:
		return len(n.Ident) == 1
	case *parse.ChainNode:
		return examinesText(n.Node)
	case *parse.PipeNode:
		first := n.Cmds[0].Args[0]
		if len(n.Cmds) == 1 && (first.Type() == parse.NodeDot || first.String() == "field") {
			return false
		}
		return slices.ContainsFunc(n.Cmds, func(c *parse.CommandNode) bool { return slices.ContainsFunc(c.Args, examinesText) })
	default:
		return false
	}
}

// reaches reports whether a literal that was handed on is sure to get to a place.
// A partial may test its argument first, and use only some as names.
func (s *syntax) reaches(at *viewcheck.Place) bool {
	return !slices.ContainsFunc(at.Conditions, func(n parse.Node) bool { return !s.plainBranches[n] })
}

// judgeDefines reports each define that nothing calls or shows, and whose name is near that of a layout's block.
func (c *checker) judgeDefines() {
	var shown []string
	for _, view := range c.views {
		shown = append(shown, c.blocksOf(view)...)
	}
	for _, view := range c.views {
		for name, tree := range view.Trees {
			isUsed := name == tree.ParseName || c.syntax.called[name] || slices.Contains(shown, name)
			if isUsed || slices.Contains(view.Layouts, tree.ParseName) || c.isOff(view.View) {
				continue
			}
			if block, ok := meantBlock(view, name); ok {
				err := fmt.Errorf("nothing calls the template %q; did you mean the layout's block %q?", name, block)
				c.verdicts.judge(subject{node: tree.Root}, "", err)
			}
		}
	}
}

// meantBlock returns the block that a define was meant to fill, among those that still have their defaults.
func meantBlock(view templates.Outline, name string) (string, bool) {
	// A file of fragments has no content either, and its "comment" or "contact" is no typo.
	lacksContent := len(view.Layouts) > 0 && !view.HasContent
	if lacksContent && view.Trees[name].ParseName == view.File && diag.IsOneEditApart(name, "content") {
		return "content", true
	}
	return diag.Closest(name, slices.DeleteFunc(slices.Collect(maps.Keys(view.Trees)), func(block string) bool {
		return block == "content" || slices.Contains(view.Layouts, block) || !slices.Contains(view.Layouts, view.Trees[block].ParseName)
	}))
}
