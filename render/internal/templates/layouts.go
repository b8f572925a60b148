package templates

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"text/template/parse"

	"golang.org/x/text/language"
)

// layoutsAbove lists the layouts that the folders of a page may have, the nearest first.
func layoutsAbove(page string) []string {
	var names []string
	for folder := path.Dir(page); folder != "."; folder = path.Dir(folder) {
		names = append(names, folder+"/"+layoutFile)
	}
	return append(names, layoutFile)
}

// layoutsOf returns the layouts that wrap a page in a language, the outermost first.
func (f *Folder) layoutsOf(page string, tag language.Tag) []*file {
	var layouts []*file
	for _, name := range layoutsAbove(page) {
		layout := f.layouts[name].nearest(tag)
		if layout == nil {
			continue
		}
		layouts = slices.Insert(layouts, 0, layout)
		if isWholeDocument(layout) {
			break
		}
	}
	return layouts
}

// layoutLanguages lists the languages in which a page has other layouts than by default.
func (f *Folder) layoutLanguages(page string) []language.Tag {
	if f.options.isText(page) {
		return nil
	}
	var tags []language.Tag
	for _, name := range layoutsAbove(page) {
		for tag, layout := range f.layouts[name] {
			if tag != language.Und && slices.Contains(f.layoutsOf(page, tag), layout) {
				tags = append(tags, tag)
			}
		}
	}
	slices.SortFunc(tags, func(a, b language.Tag) int { return strings.Compare(a.String(), b.String()) })
	return slices.Compact(tags)
}

// isWholeDocument reports whether the first thing that a layout writes is a doctype.
func isWholeDocument(layout *file) bool {
	top := layout.trees[layout.name]
	if top == nil {
		return false
	}
	for _, n := range top.Root.Nodes {
		switch n := n.(type) {
		case *parse.TextNode:
			if text := visibleText(n); len(text) > 0 {
				return bytes.HasPrefix(bytes.ToLower(text), []byte("<!doctype"))
			}
		case *parse.ActionNode:
			if len(n.Pipe.Decl) == 0 { // one that sets a variable writes nothing
				return false
			}
		default:
			return false
		}
	}
	return false
}

func (v *view) hasLayout() bool { return len(v.layouts) > 0 }

// wrap gives v its layouts and its shared templates. The partials may fill the
// blocks of the root's layout, and a folder's layout replaces both, as a page does.
func (f *Folder) wrap(v *view, layouts []*file) {
	v.shared = maps.Clone(f.partials.trees)
	for _, layout := range layouts {
		v.err = errors.Join(v.err, f.mistakes[layout.name])
		if layout.trees == nil {
			continue
		}
		maps.Copy(v.shared, layout.trees)
		if path.Dir(layout.name) == "." {
			maps.Copy(v.shared, f.partials.trees)
		} else if parse.IsEmptyTree(layout.trees[layout.name].Root) && layout.trees[content] == nil {
			delete(v.shared, layout.name) // it only fills the blocks of those above it
			continue
		}
		v.layouts = append(v.layouts, layout.name)
	}
}

// nesting is a template of an outer layout, which shows the layout inner where it calls "content".
type nesting struct {
	name     string
	original *parse.Tree
	inner    string
}

// nest makes each layout but the innermost show the next where it calls "content".
// That name stays the page's own text, so that view#content has no layout.
func (v *view) nest() error {
	if len(v.layouts) < 2 {
		return nil
	}
	// The page's text is left out, as the way to it is what is looked for.
	around := maps.Clone(v.trees)
	delete(around, content)
	shownBy := map[string]string{}
	for i, layout := range v.layouts {
		for _, name := range slices.Sorted(maps.Keys(reachable(around, layout))) {
			if slices.Contains(v.layouts[:i], name) {
				return fmt.Errorf("template: %s: it calls %s, which is run around it anyway; remove the call", layout, name)
			}
			if !callsContent(around[name]) {
				continue
			}
			if outer, ok := shownBy[name]; ok {
				return fmt.Errorf(`template: %s: it shows the page through %q, as %s does around it; call {{template "content" .}} in the layout itself`,
					layout, name, outer)
			}
			shownBy[name] = layout
			if i+1 < len(v.layouts) {
				v.trees[name] = callingInstead(around[name], v.layouts[i+1])
				v.nested = append(v.nested, nesting{name, around[name], v.layouts[i+1]})
			}
		}
	}
	return nil
}

func callsContent(tree *parse.Tree) (found bool) {
	if tree == nil {
		return false
	}
	inspect(tree.Root, func(n parse.Node) {
		if call, ok := n.(*parse.TemplateNode); ok && call.Name == content {
			found = true
		}
	})
	return found
}

// callingInstead returns a copy of tree that calls another template in place of "content".
func callingInstead(tree *parse.Tree, other string) *parse.Tree {
	tree = tree.Copy()
	inspect(tree.Root, func(n parse.Node) {
		if call, ok := n.(*parse.TemplateNode); ok && call.Name == content {
			call.Name = other
		}
	})
	return tree
}

// isMeantAsLayout reports whether a page's file is named and written as a layout. One
// that does not show a "content" is a page like any other, such as settings/layout.
func isMeantAsLayout(page *file) bool {
	top := page.trees[page.name]
	if !hasLayoutName(page.name) || top == nil || (page.trees[content] != nil && onlyShowsContent(top)) {
		return false
	}
	for name := range reachable(page.trees, page.name) {
		if callsContent(page.trees[name]) {
			return true
		}
	}
	return false
}

func errIgnoredLayout(file string) error {
	return fmt.Errorf("template: %s: it wraps no page, as only the root's layout.html does; pass the option render.FolderLayouts()", file)
}

// IgnoredLayouts returns a warning for each file that only render.FolderLayouts would make a layout.
func (f *Folder) IgnoredLayouts() []error {
	var warnings []error
	for _, each := range f.files {
		if !f.options.isLayout(each.name) && isMeantAsLayout(each) {
			warnings = append(warnings, errIgnoredLayout(each.name))
		}
	}
	return warnings
}
