package pagecompiler_test

import (
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"text/template"
	"text/template/parse"

	"github.com/mvc/mvc/render/internal/viewcheck"
)

// trial is a template that has been both run and checked. text/template runs
// it: it evaluates as html/template does, and refuses no page for its HTML.
type trial struct {
	err      error
	ranAll   bool // whether every branch, and every operand of and and or, has run
	findings []viewcheck.Finding
}

// try runs a template on a world or on a pointer to one, and checks it by that type.
func try(t *testing.T, text string, byPointer bool) (trial, bool) {
	t.Helper()
	j := new(journal)
	w := newWorld(j, "a", "S")
	for _, name := range selectors {
		// A missing key would hide the mistakes in what is done with its value.
		w.Texts[name], w.ByAny[name] = "a", "a"
	}
	all := funcs(j)
	maps.Copy(all, locals(j))
	all["world"] = func() *world { return w }
	page, err := template.New("page").Funcs(all).Parse(text)
	if err != nil {
		return trial{}, false
	}
	var dot any = *w
	if byPointer {
		dot = w
	}

	trees, signatures := map[string]*parse.Tree{}, viewcheck.Funcs{}
	for _, each := range page.Templates() {
		trees[each.Name()] = each.Tree
	}
	for name, fn := range all {
		signatures[name] = reflect.TypeOf(fn)
	}
	checked := viewcheck.Page{View: "page", Trees: trees, Entry: "page", Dots: []reflect.Type{reflect.TypeOf(dot)}, IsText: true}
	result := trial{findings: viewcheck.Check([]viewcheck.Page{checked}, signatures, viewcheck.Visitor{})}

	c := &coverage{ran: map[string]bool{}}
	c.instrument(trees, "page")
	page.Funcs(template.FuncMap{"ran": c.mark})
	result.err = execute(page, dot)
	result.ranAll = len(c.ran) == c.marks
	return result, true
}

// execute runs a template. An iterator that ignores break makes it panic.
func execute(page *template.Template, dot any) (err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("panic: %v", reason)
		}
	}()
	return page.Execute(io.Discard, dot)
}

// coverage finds out whether all of a template has run, by putting calls of mark into it.
type coverage struct {
	marks   int
	ran     map[string]bool
	visited []string // templates
}

// mark returns its second argument, if it has one, as it is.
func (c *coverage) mark(id string, passed ...reflect.Value) reflect.Value {
	c.ran[id] = true
	if len(passed) == 0 {
		return reflect.ValueOf("")
	}
	return passed[0]
}

func (c *coverage) newMark(passed ...parse.Node) *parse.PipeNode {
	c.marks++
	id := &parse.StringNode{NodeType: parse.NodeString, Text: fmt.Sprint(c.marks)}
	command := &parse.CommandNode{NodeType: parse.NodeCommand, Args: append([]parse.Node{parse.NewIdentifier("ran"), id}, passed...)}
	return &parse.PipeNode{NodeType: parse.NodePipe, Cmds: []*parse.CommandNode{command}}
}

func (c *coverage) instrument(trees map[string]*parse.Tree, name string) {
	if slices.Contains(c.visited, name) {
		return
	}
	c.visited = append(c.visited, name)
	var visit func(n parse.Node)
	branch := func(b *parse.BranchNode) { visit(b.Pipe); visit(b.List); visit(b.ElseList) }
	visit = func(n parse.Node) {
		if reflect.ValueOf(n).IsNil() {
			return
		}
		switch n := n.(type) {
		case *parse.ListNode:
			var marked []parse.Node
			for _, statement := range n.Nodes {
				visit(statement)
				marked = append(marked, &parse.ActionNode{NodeType: parse.NodeAction, Pipe: c.newMark()}, statement)
			}
			n.Nodes = marked
		case *parse.ActionNode:
			visit(n.Pipe)
		case *parse.IfNode:
			branch(&n.BranchNode)
		case *parse.WithNode:
			branch(&n.BranchNode)
		case *parse.RangeNode:
			branch(&n.BranchNode)
		case *parse.TemplateNode:
			visit(n.Pipe)
			c.instrument(trees, n.Name)
		case *parse.ChainNode:
			visit(n.Node)
		case *parse.PipeNode:
			for _, command := range n.Cmds {
				visit(command)
			}
		case *parse.CommandNode:
			first := n.Args[0].String()
			isLogic := first == "and" || first == "or"
			isSkipped := strings.Contains(first, "Map.Missing.") // a method of a missing entry evaluates no arguments
			for i, operand := range n.Args {
				visit(operand)
				if (isLogic && i > 1) || (isSkipped && i > 0) {
					n.Args[i] = c.newMark(operand)
				}
			}
		}
	}
	visit(trees[name].Root)
}

func TestTemplatesThatRunRaiseNoFinding(t *testing.T) {
	const pages = 4000
	g := &generator{Rand: rand.New(rand.NewPCG(16, 1))} //nolint:gosec // seeded
	var correct, failing, found int
	for i := range pages + len(corners) {
		text := g.page()
		if i >= pages {
			text = corners[i-pages]
		}
		result, ok := try(t, text, i%2 == 0)
		switch {
		case !ok:
		case result.err != nil:
			failing++
			found += min(1, len(result.findings))
		case result.ranAll:
			correct++
			if len(result.findings) > 0 {
				t.Errorf("%s\nruns, but has %v", text, result.findings)
			}
		}
	}
	t.Logf("%d ran whole; %d failed, of which %d have findings", correct, failing, found)
	if correct < pages/10 || found < failing*8/10 {
		t.Errorf("of %d pages, %d ran whole and %d failed, of which %d have findings", pages, correct, failing, found)
	}
}

// worldField matches the use of a field of the world.
var worldField = regexp.MustCompile(`\$w\.\w+`)

// TestPlantedMistakesAreFound misspells one name, anywhere in a template that ran whole.
func TestPlantedMistakesAreFound(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(16, 2))} //nolint:gosec // seeded
	planted := 0
	for range 2000 {
		text := g.page()
		uses := worldField.FindAllStringIndex(text, -1)
		if result, _ := try(t, text, true); !result.ranAll || result.err != nil || len(uses) == 0 {
			continue
		}
		end := uses[g.IntN(len(uses))][1]
		text = text[:end] + "Zz" + text[end:]
		result, _ := try(t, text, true)
		if result.err == nil {
			continue // it is in a partial that the page does not call
		}
		planted++
		if !slices.ContainsFunc(result.findings, func(f viewcheck.Finding) bool { return strings.Contains(f.Message, `Zz"`) }) {
			t.Errorf("%s\nfails with %v, but has %v", text, result.err, result.findings)
		}
	}
	t.Logf("%d were planted", planted)
	if planted < 100 {
		t.Errorf("only %d were planted", planted)
	}
}
