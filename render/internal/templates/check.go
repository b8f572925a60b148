package templates

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/template/parse"

	"github.com/mvc/mvc/internal/diag"
)

// probe is the name of the template that Page.check runs to have a page escaped.
const probe = "(start-up)"

// Check escapes every template without running any: each page, and each block
// that no page calls and so can only be a fragment. It passes over what depends
// on a file that Load has reported.
func (f *Folder) Check() []error {
	if errs := f.checkLayouts(); len(errs) > 0 {
		return errs
	}
	c := &checker{folder: f, called: map[*parse.Tree]bool{}, reported: map[parse.Node]bool{}}
	for _, name := range f.Views() {
		c.checkPage(f.views[name])
	}
	for _, name := range f.Views() {
		c.checkFragments(f.views[name])
	}
	return c.errs
}

// checker is the state of Folder.Check.
type checker struct {
	folder *Folder
	called map[*parse.Tree]bool // the templates that need no check as fragments
	// reported has the undefined calls that are in errs. Without it, one in the
	// layout would be reported for every page.
	reported map[parse.Node]bool
	errs     []error
}

// checkPage checks v as a whole page, and marks the templates that it calls.
func (c *checker) checkPage(v *view) {
	if v.broken {
		// Its file may be what defines the templates that a shared block calls.
		for _, tree := range v.shared {
			c.called[tree] = true
		}
		return
	}
	reached := reachable(v.trees, v.entry)
	if v.hasLayout() && v.onlyFragments(reached) {
		return
	}
	for block := range reached {
		c.called[v.trees[block]] = true
	}
	if v.hasLayout() && !reached[content] && (v.hasContent() || !v.fillsLayout(reached)) {
		c.errs = append(c.errs, v.explainUnshown(reached))
	}
	c.checkEntry(v, v.entry)
}

// checkFragments checks the blocks of v that no page calls.
func (c *checker) checkFragments(v *view) {
	if v.broken {
		return
	}
	for _, block := range uncalled(v.trees) {
		if !c.called[v.trees[block]] && !slices.Contains(v.layouts, block) {
			c.called[v.trees[block]] = true
			c.checkEntry(v, block)
		}
	}
}

// checkEntry reports the undefined templates that entry calls or, if there are none, escapes it.
func (c *checker) checkEntry(v *view, entry string) {
	page := v.pages.get(c.folder, v, entry)
	calls := page.undefinedCalls()
	if len(calls) == 0 {
		if err := page.check(); err != nil {
			c.errs = append(c.errs, err)
		}
		return
	}
	if entry != v.entry && v.shared[entry] == v.trees[entry] {
		return // a partial that no page uses may call templates that its user would define
	}
	for _, call := range calls {
		if !c.reported[call] {
			c.reported[call] = true
			c.errs = append(c.errs, v.explainUndefined(call))
		}
	}
}

// hasContent reports whether the page has text for the layout's block "content".
func (v *view) hasContent() bool {
	own := v.trees[content]
	return own != nil && own.ParseName == v.file && !onlyShowsContent(own)
}

// ownBlocks lists what the page's file defines, its content aside.
func (v *view) ownBlocks() []string {
	return slices.DeleteFunc(blocks(v.trees), func(name string) bool { return name == content || v.trees[name].ParseName != v.file })
}

// fillsLayout reports whether one of the page's blocks is among those that the layout reaches.
func (v *view) fillsLayout(reached map[string]bool) bool {
	return slices.ContainsFunc(v.ownBlocks(), func(name string) bool { return reached[name] })
}

// onlyFragments reports whether the file has blocks, but nothing that the layout shows.
func (v *view) onlyFragments(reached map[string]bool) bool {
	return len(v.ownBlocks()) > 0 && !v.fillsLayout(reached) && !v.hasContent()
}

// explainUnshown returns the error for a page whose text the layout never shows.
func (v *view) explainUnshown(reached map[string]bool) error {
	last := v.entry // the innermost layout that runs
	for _, layout := range v.layouts {
		if reached[layout] {
			last = layout
		}
	}
	shared := maps.Clone(v.shared)
	shared[content] = v.trees[content]
	if reachable(shared, last)[content] {
		return fmt.Errorf(`template: %s: it replaces the block that would show its text; add {{template "content" .}} to its own`, v.file)
	}
	return fmt.Errorf(`template: %s: it never shows the page; add {{template "content" .}} outside any define`, last)
}

// checkLayouts reports each layout that ends inside a tag or the like even around
// an empty page. Otherwise every page would be blamed for it.
func (f *Folder) checkLayouts() []error {
	var errs []error
	for _, layout := range f.files {
		if !f.options.isLayout(layout.name) || layout.trees == nil {
			continue
		}
		v := new(view)
		f.wrap(v, []*file{layout})
		if !v.hasLayout() {
			continue
		}
		alone := &Page{functions: f.functions, trees: v.shared, entry: layout.name}
		alone.trees[content] = &parse.Tree{ParseName: layout.name, Root: &parse.ListNode{NodeType: parse.NodeList}}
		if err := alone.check(); errors.Is(err, errLeftOpen) {
			errs = append(errs, err)
		}
	}
	return errs
}

// CheckName reports whether there is such a view, and if so what is wrong with
// the fragment that the name asks of it or of one of its variants.
func (f *Folder) CheckName(name string) (bool, error) {
	base, fragment, isFragment := strings.Cut(name, "#")
	if f.views[base] == nil || !isFragment {
		return f.views[base] != nil, nil
	}
	for _, each := range append([]string{base}, slices.Sorted(maps.Values(f.variants[base]))...) {
		if f.views[each].broken {
			continue
		}
		page, err := f.Page(each + "#" + fragment)
		if err == nil && len(page.undefinedCalls()) == 0 {
			err = page.check()
		}
		if err != nil {
			return true, err
		}
	}
	return true, nil
}

// undefinedCalls returns the page's calls of templates that it does not have.
func (p *Page) undefinedCalls() []*parse.TemplateNode {
	var calls []*parse.TemplateNode
	for _, name := range slices.Sorted(maps.Keys(reachable(p.trees, p.entry))) {
		inspect(p.trees[name].Root, func(n parse.Node) {
			if call, ok := n.(*parse.TemplateNode); ok && p.trees[call.Name] == nil {
				calls = append(calls, call)
			}
		})
	}
	return calls
}

func (v *view) explainUndefined(call *parse.TemplateNode) error {
	position, _ := new(parse.Tree).ErrorContext(call)
	fix := cmp.Or(diag.Hint(call.Name, blocks(v.trees)), "; define it there or in a partial, or give it a default with block")
	return fmt.Errorf("template: %s: the page %s has no template %q%s", position, v.file, call.Name, fix)
}

// uncalled lists the templates that no other template calls.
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

var errLeftOpen = errors.New("it ends inside a tag, an attribute, a comment or a script; close it")

// check escapes the page. html/template escapes a template when it first runs
// it, so the page is called from a branch that is never taken.
func (p *Page) check() error {
	if p.isText {
		return nil
	}
	in, err := p.newInstance()
	if err != nil {
		return err
	}
	caller, err := in.template.New(probe).Parse("{{if false}}{{template " + strconv.Quote(p.entry) + " .}}{{end}}")
	if err == nil {
		err = caller.Execute(io.Discard, nil)
	}
	if e, ok := errors.AsType[*template.Error](err); ok && e.ErrorCode == template.ErrBranchEnd && e.Node != nil {
		if branch, ok := e.Node.(*parse.BranchNode); ok && branch.Pipe.String() == "false" {
			return fmt.Errorf("template: %s: %w", p.sourceFile(), errLeftOpen)
		}
	}
	return err
}

// sourceFile returns the file of the page's own text, for messages.
func (p *Page) sourceFile() string {
	if hasLayoutName(p.entry) && p.trees[content] != nil {
		return p.trees[content].ParseName
	}
	return p.trees[p.entry].ParseName
}
