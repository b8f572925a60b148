package templates

import (
	"maps"
	"slices"
	"text/template/parse"
)

// Outline is a view as the checks of start-up see it. Its trees are not escaped, and must not be changed.
type Outline struct {
	View, File string
	// Names are those by which a handler gets it: about.de is also shown for about.
	Names []string
	// Trees are its templates, with those of its layouts and the partials, which all views share.
	Trees map[string]*parse.Tree
	Entry string
	// Layouts are the files that wrap it. Inner has the layout that an outer one's call of "content" leads to.
	Layouts []string
	Inner   map[*parse.TemplateNode]string
	IsText  bool
	// HasContent says that it has text for its layout. OnlyFragments says that it has nothing for it, but has blocks.
	HasContent, OnlyFragments bool

	view *view
}

// Outlines returns those of all views, in the order of their names.
func (f *Folder) Outlines() []Outline {
	var all []Outline
	for _, key := range f.Views() {
		v := f.views[key]
		if v.isIgnoredLayout {
			continue // it has its own warning, which says more than a walk would
		}
		o := Outline{
			View: key, File: v.file, Names: slices.Compact([]string{v.name, viewName(v.file)}),
			Trees: v.trees, Entry: v.entry, Layouts: v.layouts, IsText: v.isText, HasContent: v.hasContent(), view: v,
		}
		o.OnlyFragments = v.hasLayout() && !o.HasContent && v.onlyFragments(reachable(v.trees, v.entry))
		o.unnest()
		all = append(all, o)
	}
	return all
}

// unnest puts back the trees that view.nest has replaced by copies, so that a
// place in an outer layout is one node for all its pages.
func (o *Outline) unnest() {
	if len(o.view.nested) == 0 {
		return
	}
	o.Trees, o.Inner = maps.Clone(o.Trees), map[*parse.TemplateNode]string{}
	for _, outer := range o.view.nested {
		o.Trees[outer.name] = outer.original
		inspect(outer.original.Root, func(n parse.Node) {
			if call, ok := n.(*parse.TemplateNode); ok && call.Name == content {
				o.Inner[call] = outer.inner
			}
		})
	}
}

// Reached lists the templates that entry can run, itself included.
func (o *Outline) Reached(entry string) []*parse.Tree {
	var reached []*parse.Tree
	for name := range reachable(o.view.trees, entry) {
		reached = append(reached, o.Trees[name])
	}
	return reached
}

// Functions returns what the folder's templates can call.
func (f *Folder) Functions() *Functions { return f.functions }

// Inspect calls visit for every node of a template.
func Inspect(tree *parse.Tree, visit func(parse.Node)) { inspect(tree.Root, visit) }
