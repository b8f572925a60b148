// Package templates turns a folder of template files into pages.
//
// Files are parsed once, into trees: that is a [Source]. Each application makes a
// [Folder] of it, with its own [Functions]. A page is the trees of its layouts and
// the partials with its own laid over them, so no page's blocks reach another.
package templates

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template/parse"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/render/internal/pagecompiler"
)

// Folder is an application's views, made of files as they were when they were read.
type Folder struct {
	options   Options
	functions *Functions
	compiles  bool
	files     []*file
	// mistakes has what is wrong with a file, by its name.
	mistakes map[string]error
	// partials are those of the pages, and textPartials those of the text views.
	partials, textPartials partials
	// layouts has the layouts by their file's name without the language, such as admin/layout.html.
	layouts map[string]byLanguage
	// views has each page by its view's name, such as about or about.de. A page that has another
	// language only through a layout is there once more, as in "about (de)".
	views map[string]*view
	// variants has, for a view such as about, the keys of those that stand for it in a language.
	variants map[string]map[language.Tag]string
}

// partials are the templates that every view can call.
type partials struct {
	trees trees
	err   error // the mistakes of their files
}

// byLanguage has the versions of one file. That without a language is under Und.
type byLanguage map[language.Tag]*file

// nearest returns the version for a language, or nil.
func (versions byLanguage) nearest(tag language.Tag) *file {
	for _, parent := range locales.Parents(tag) {
		if versions[parent] != nil {
			return versions[parent]
		}
	}
	return versions[language.Und]
}

// view is one page's file, in its layouts.
type view struct {
	name    string // as a handler asks for it, without a language
	file    string
	isText  bool
	layouts []string // the files that wrap it, the outermost first
	shared  trees    // those of the layouts and the partials
	trees   trees    // its own over the shared ones
	entry   string   // the template that runs first
	nested  []nesting
	pages   pageCache
	whole   *Page // the page that starts at entry
	// isIgnoredLayout says that it is a view only for want of render.FolderLayouts.
	isIgnoredLayout bool
	// broken says that its file or a shared one has been reported, and err is that mistake.
	broken bool
	err    error
}

// IsView reports whether the file of that name, less its extension, would be a view.
func IsView(name string) bool { return name+extension != layoutFile && !isPartial(name) }

// Plain returns the text of a template's error from its position on.
func Plain(err error) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimPrefix(err.Error(), "html/"), "template:"))
}

// Folder returns the views of the files as they were first read, and their
// mistakes. compile says whether pages may be compiled.
func (s *Source) Folder(functions *Functions, compile bool) (*Folder, []error) {
	return s.folderOf(s.files, functions, compile)
}

func (s *Source) folderOf(files []*file, functions *Functions, compile bool) (*Folder, []error) {
	f := &Folder{
		options: s.Options, functions: functions, compiles: compile && pagecompiler.Available(), files: files,
		mistakes: map[string]error{}, partials: partials{trees: trees{}}, textPartials: partials{trees: trees{}},
		layouts: map[string]byLanguage{}, views: map[string]*view{}, variants: map[string]map[language.Tag]string{},
	}
	var errs []error
	for _, each := range files {
		mistakes := []error{each.err}
		if each.err == nil {
			mistakes = functions.unknownIn(each)
		}
		f.mistakes[each.name] = errors.Join(mistakes...)
		errs = append(errs, mistakes...)
	}
	var pages []*file
	versions := map[string]byLanguage{}
	for _, each := range files {
		switch {
		case isPartial(each.name):
			errs = append(errs, f.addPartial(each)...)
		case s.isLayout(each.name):
			addVersion(f.layouts, each)
		default:
			addVersion(versions, each)
			pages = append(pages, each)
		}
	}
	for _, page := range pages {
		base, _ := splitLanguage(page.name)
		errs = append(errs, f.addPage(page, versions[base])...)
	}
	return f, errs
}

func addVersion(to map[string]byLanguage, version *file) {
	base, tag := splitLanguage(version.name)
	if to[base] == nil {
		to[base] = byLanguage{}
	}
	to[base][tag] = version
}

// addPartial adds the templates of a partial, which may not repeat another's.
func (f *Folder) addPartial(partial *file) []error {
	to := &f.partials
	if f.options.isText(partial.name) {
		to = &f.textPartials
	}
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(partial.trees)) {
		if earlier := to.trees[name]; earlier != nil {
			errs = append(errs, fmt.Errorf("template: %s: %q is also defined in %s; rename one", partial.name, name, earlier.ParseName))
		}
		to.trees[name] = partial.trees[name]
	}
	to.err = errors.Join(to.err, f.mistakes[partial.name], errors.Join(errs...))
	return errs
}

// addPage adds the view of a page's file, and one for each further language of
// its layouts in which this file is the nearest of the page's versions.
func (f *Folder) addPage(page *file, versions byLanguage) (errs []error) {
	base, own := splitLanguage(page.name)
	name := viewName(base)
	add := func(key string, tag language.Tag) {
		v, err := f.viewOf(page, tag)
		if other := f.views[key]; other != nil {
			err = fmt.Errorf("template: %s: it has the same view's name as %s; rename one", page.name, other.file)
		}
		if err != nil {
			errs = append(errs, err)
		}
		v.name = name
		v.isIgnoredLayout = isMeantAsLayout(page)
		v.err = errors.Join(v.err, err)
		v.broken = v.err != nil
		v.whole = v.pages.get(f, v, v.entry)
		f.views[key] = v
		if tag == language.Und {
			return
		}
		if f.variants[name] == nil {
			f.variants[name] = map[language.Tag]string{}
		}
		f.variants[name][tag] = key
	}
	add(viewName(page.name), own)
	for _, tag := range f.layoutLanguages(page.name) {
		if tag != own && versions.nearest(tag) == page {
			add(fmt.Sprintf("%s (%s)", viewName(page.name), tag), tag)
		}
	}
	return errs
}

// viewOf lays a page's templates over the shared ones of a language, and decides
// which of them is the content and which runs first. The error is the page's own.
func (f *Folder) viewOf(page *file, tag language.Tag) (*view, error) {
	if f.options.isText(page.name) {
		v := &view{file: page.name, isText: true, shared: f.textPartials.trees, entry: page.name}
		v.err = errors.Join(f.mistakes[page.name], f.textPartials.err)
		v.trees = maps.Clone(v.shared)
		maps.Copy(v.trees, page.trees)
		return v, nil
	}
	v := &view{file: page.name, entry: content, err: errors.Join(f.mistakes[page.name], f.partials.err)}
	f.wrap(v, f.layoutsOf(page.name, tag))
	v.trees = maps.Clone(v.shared)
	if page.trees == nil {
		return v, nil // it has been reported
	}
	maps.Copy(v.trees, page.trees)
	delete(v.trees, page.name)
	top := page.trees[page.name]
	for _, layout := range v.layouts {
		if reachable(trees{page.name: top, layout: v.shared[layout]}, page.name)[layout] {
			return v, fmt.Errorf("template: %s: it calls %s, which is run around every page anyway; remove the call", page.name, layout)
		}
	}
	switch blank := top == nil || onlyShowsContent(top); {
	case page.trees[content] == nil && top != nil:
		v.trees[content] = top
	case !blank && v.hasLayout() && isMeantAsLayout(page):
		return v, errIgnoredLayout(page.name)
	case !blank && v.hasLayout():
		return v, fmt.Errorf(`template: %s: it has both {{define "content"}} and text outside it, which would be lost; keep one`, page.name)
	case !blank:
		v.trees[page.name] = top
		v.entry = page.name
	}
	if v.hasLayout() {
		v.entry = v.layouts[0]
	}
	return v, v.nest()
}

// htmlComment matches what html/template would strip anyway.
var htmlComment = regexp.MustCompile(`(?s)<!--.*?-->`)

// visibleText returns a text without its HTML comments and the blanks around it.
func visibleText(text *parse.TextNode) []byte {
	return bytes.TrimSpace(htmlComment.ReplaceAll(text.Text, nil))
}

// onlyShowsContent reports whether a file's top level has nothing but blanks and {{block "content"}}.
func onlyShowsContent(top *parse.Tree) bool {
	return !slices.ContainsFunc(top.Root.Nodes, func(n parse.Node) bool {
		if call, ok := n.(*parse.TemplateNode); ok {
			return call.Name != content || call.Pipe == nil || call.Pipe.String() != "."
		}
		if text, ok := n.(*parse.TextNode); ok {
			return len(visibleText(text)) > 0
		}
		return !parse.IsEmptyTree(n)
	})
}

// Views lists the keys of all the views, in every language.
func (f *Folder) Views() []string { return slices.Sorted(maps.Keys(f.views)) }

// Names lists the views that have a file of their name.
func (f *Folder) Names() []string {
	return slices.DeleteFunc(f.Views(), func(key string) bool { return key != viewName(f.views[key].file) })
}

// IsBroken reports whether any view has a mistake in its files.
func (f *Folder) IsBroken() bool {
	return slices.ContainsFunc(f.Views(), func(key string) bool { return f.views[key].broken })
}

// HasVariants reports whether the view has files for single languages.
func (f *Folder) HasVariants(name string) bool { return f.variants[name] != nil }

// HasAnyVariants reports whether any view has files for single languages.
func (f *Folder) HasAnyVariants() bool { return len(f.variants) > 0 }

// Variant returns the view that stands for name in a language.
func (f *Folder) Variant(name string, tag language.Tag) string {
	for _, parent := range locales.Parents(tag) {
		if variant, ok := f.variants[name][parent]; ok {
			return variant
		}
	}
	return name
}

// Page returns the page of a view, or of one of its blocks as view#block. It
// returns nil if there is no such view.
func (f *Folder) Page(name string) (*Page, error) {
	name, fragment, isFragment := strings.Cut(name, "#")
	v := f.views[name]
	switch {
	case v == nil:
		return nil, nil
	case v.broken:
		return nil, v.err
	case !isFragment:
		return v.whole, nil
	case v.trees[fragment] == nil || slices.Contains(v.layouts, fragment):
		return nil, fmt.Errorf("template: %s has no block %q; use one of: %s", v.file, fragment, strings.Join(blocks(v.trees), ", "))
	default:
		return v.pages.get(f, v, fragment), nil
	}
}

// blocks lists the templates that are defined by name, not as a file.
func blocks(all trees) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool {
		return strings.HasSuffix(name, extension) || name == all[name].ParseName
	})
}
