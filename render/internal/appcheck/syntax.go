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

// judgeDefines reports each define that nothing calls and whose name is near that of a layout's block.
func (c *checker) judgeDefines() {
	for _, s := range c.views {
		for name, tree := range s.Trees {
			if name == tree.ParseName || slices.Contains(s.Layouts, tree.ParseName) || c.syntax.called[name] || c.isOff(s.View) {
				continue
			}
			if block, ok := diag.Closest(name, unfilledBlocks(s)); ok && block != name && !slices.Contains(c.blocksOf(s), name) {
				err := fmt.Errorf("nothing calls the template %q; did you mean the layout's block %q?", name, block) //nolint:revive,staticcheck // a question
				c.verdicts.judge(subject{node: tree.Root}, "", err)
			}
		}
	}
}

// unfilledBlocks lists the blocks of a view's layouts that still have their defaults.
func unfilledBlocks(s templates.Outline) []string {
	blocks := slices.DeleteFunc(slices.Collect(maps.Keys(s.Trees)), func(name string) bool {
		return slices.Contains(s.Layouts, name) || !slices.Contains(s.Layouts, s.Trees[name].ParseName)
	})
	if len(s.Layouts) > 0 && !s.HasContent {
		blocks = append(blocks, "content")
	}
	return blocks
}
