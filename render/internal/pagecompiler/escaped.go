package pagecompiler

import (
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/template/parse"
)

const (
	// derivedMark stands between a template's name and its context, in the name
	// of the copy that html/template makes for a call outside of plain text.
	derivedMark = "$htmltemplate_"
	starter     = "(start)"
	marker      = "(context)"
)

// escaped is a page as html/template would run it.
type escaped struct {
	trees map[string]*parse.Tree // those that the entry reaches
	// links are the actions with URL escapers that are in a URL attribute. Those
	// in a style's url(…) have the same escapers.
	links map[actionID]bool
}

// actionID identifies an action in every copy of a page.
type actionID struct {
	template string
	pos      parse.Pos
}

// escape has html/template escape copies of the page's trees.
//
// For a template that is called outside plain text, html/template derives a copy
// that we cannot get at. But if a template of the derived name exists, it escapes
// that one instead. So each round adds the derived names that the last round
// called and lacked, until none is missing.
func escape(source Source) (page *escaped, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("escaping it panics: %v", reason)
		}
	}()
	originals := maps.Clone(source.Trees)
	for name := range originals {
		if strings.Contains(name, derivedMark) || name == starter || name == marker {
			return nil, fmt.Errorf("the template %q has a reserved name", name)
		}
	}
	for {
		trees := copies(originals)
		if err := escapeInPlace(trees, source.Entry); err != nil {
			return nil, err
		}
		reached, missing := reach(trees, source.Entry)
		if len(missing) == 0 {
			links, err := findLinks(reached, copies(originals), source.Entry)
			return &escaped{reached, links}, err
		}
		for _, name := range missing {
			base, _, _ := strings.Cut(name, derivedMark)
			originals[name] = originals[base]
			if originals[name] == nil {
				return nil, fmt.Errorf("there is no template %q", base)
			}
		}
	}
}

func copies(trees map[string]*parse.Tree) map[string]*parse.Tree {
	copied := make(map[string]*parse.Tree, len(trees))
	for name, tree := range trees {
		copied[name] = tree.Copy()
	}
	return copied
}

// escapeInPlace has html/template escape the trees without running them, by
// executing a template that calls entry from a branch that is never taken.
func escapeInPlace(trees map[string]*parse.Tree, entry string) error {
	set, err := template.New(starter).Parse("{{if false}}{{template " + strconv.Quote(entry) + "}}{{end}}")
	if err != nil {
		return err
	}
	for name, tree := range trees {
		if _, err := set.AddParseTree(name, tree); err != nil {
			return err
		}
	}
	return set.Execute(io.Discard, nil)
}

// reach returns the trees that entry can run, and the names of those it lacks.
func reach(trees map[string]*parse.Tree, entry string) (reached map[string]*parse.Tree, missing []string) {
	reached = map[string]*parse.Tree{}
	var enter func(name string)
	enter = func(name string) {
		switch {
		case trees[name] == nil:
			missing = append(missing, name)
		case reached[name] == nil:
			reached[name] = trees[name]
			eachNode(trees[name].Root, func(call *parse.TemplateNode) { enter(call.Name) })
		}
	}
	enter(entry)
	return reached, missing
}

// findLinks asks html/template for the context of each action that has URL
// escapers. It escapes fresh trees with a call of an empty template before each
// such action, and reads the context from the name that the call is given.
func findLinks(done, fresh map[string]*parse.Tree, entry string) (map[actionID]bool, error) {
	markers := map[actionID]*parse.TemplateNode{}
	for name, tree := range done {
		eachNode(tree.Root, func(action *parse.ActionNode) {
			if isURL(action) {
				markers[actionID{name, action.Pos}] = &parse.TemplateNode{NodeType: parse.NodeTemplate, Name: marker}
			}
		})
		eachList(fresh[name].Root, func(list *parse.ListNode) {
			for i, n := range slices.Backward(slices.Clone(list.Nodes)) {
				if call := markers[actionID{name, n.Position()}]; call != nil && n.Type() == parse.NodeAction {
					list.Nodes = slices.Insert(list.Nodes, i, parse.Node(call))
				}
			}
		})
	}
	if len(markers) == 0 {
		return nil, nil
	}
	fresh[marker] = &parse.Tree{Name: marker, Root: &parse.ListNode{NodeType: parse.NodeList}}
	if err := escapeInPlace(fresh, entry); err != nil {
		return nil, err
	}
	links := map[actionID]bool{}
	for at, call := range markers {
		links[at] = strings.HasPrefix(call.Name, marker+derivedMark+"stateURL")
	}
	return links, nil
}

// eachList visits list and the lists within it.
func eachList(list *parse.ListNode, visit func(*parse.ListNode)) {
	if list == nil {
		return
	}
	visit(list)
	for _, n := range list.Nodes {
		var branch *parse.BranchNode
		switch n := n.(type) {
		case *parse.IfNode:
			branch = &n.BranchNode
		case *parse.WithNode:
			branch = &n.BranchNode
		case *parse.RangeNode:
			branch = &n.BranchNode
		default:
			continue
		}
		eachList(branch.List, visit)
		eachList(branch.ElseList, visit)
	}
}

// eachNode visits the nodes of one type in list and the lists within it.
func eachNode[N parse.Node](list *parse.ListNode, visit func(N)) {
	eachList(list, func(list *parse.ListNode) {
		for _, n := range list.Nodes {
			if n, ok := n.(N); ok {
				visit(n)
			}
		}
	})
}
