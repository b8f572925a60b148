package templates

import (
	"errors"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strconv"
	"text/template/parse"
)

// probe is the name of the template that makes another be escaped.
const probe = "(start-up)"

// Check escapes every template without running any: each page, and each block
// that no page calls and so can only be a fragment.
func (f *Folder) Check() []error {
	var errs []error
	called := map[*parse.Tree]bool{}
	var views []*view
	for _, name := range f.Views() {
		v := f.views[name]
		views = append(views, v)
		reached := reachable(v.trees, v.entry)
		for block := range reached {
			called[v.trees[block]] = true
		}
		if v.entry == layoutFile && !reached[content] {
			errs = append(errs, errors.New(`template: layout.html: it never shows the page; add {{template "content" .}}`))
		}
		errs = append(errs, v.pages.get(f, v, v.entry).Check())
	}
	for _, v := range views {
		for _, block := range uncalled(v.trees) {
			if !called[v.trees[block]] {
				called[v.trees[block]] = true
				errs = append(errs, v.pages.get(f, v, block).Check())
			}
		}
	}
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func uncalled(all trees) []string {
	names := maps.Clone(all)
	for name := range all {
		for other := range reachable(all, name) {
			if other != name {
				delete(names, other)
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// Check escapes the page. html/template escapes a template when it first runs
// it, so the page is called from a branch that is never taken.
func (p *Page) Check() error {
	in, err := p.newInstance()
	if err != nil || in.template == nil {
		return err
	}
	caller, err := in.template.New(probe).Parse("{{if false}}{{template " + strconv.Quote(p.entry) + " .}}{{end}}")
	if err == nil {
		err = caller.Execute(io.Discard, nil)
	}
	if e, ok := errors.AsType[*template.Error](err); ok && e.ErrorCode == template.ErrBranchEnd && e.Node != nil {
		if branch, ok := e.Node.(*parse.BranchNode); ok && branch.Pipe.String() == "false" {
			return fmt.Errorf("template: %s: it ends inside a tag, an attribute, a comment or a script; close it", p.blame())
		}
	}
	return err
}

// blame names the file of the page's own text.
func (p *Page) blame() string {
	if p.entry == layoutFile {
		return p.trees[content].ParseName + " in " + layoutFile
	}
	return p.trees[p.entry].ParseName
}

// Use is a call of a template function whose first argument is a literal.
type Use struct {
	Position, Argument string
}

// Uses lists the calls of a function in all the templates.
func (f *Folder) Uses(function string) []Use {
	var uses []Use
	seen := map[*parse.Tree]bool{}
	for _, name := range f.Views() {
		all := f.views[name].trees
		for _, block := range slices.Sorted(maps.Keys(all)) {
			tree := all[block]
			if seen[tree] {
				continue
			}
			seen[tree] = true
			inspect(tree.Root, func(n parse.Node) {
				if argument, ok := literalCall(n, function); ok {
					position, _ := tree.ErrorContext(n)
					uses = append(uses, Use{position, argument})
				}
			})
		}
	}
	return uses
}

func literalCall(n parse.Node, function string) (string, bool) {
	command, ok := n.(*parse.CommandNode)
	if !ok || len(command.Args) < 2 {
		return "", false
	}
	name, isName := command.Args[0].(*parse.IdentifierNode)
	text, isText := command.Args[1].(*parse.StringNode)
	if !isName || !isText || name.Ident != function {
		return "", false
	}
	return text.Text, true
}
