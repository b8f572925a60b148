// Package templates turns a folder of html/template files into pages.
//
// Files are parsed once, into trees. A page is the trees of the layout and the
// partials with its own laid over them, so no page's blocks reach another.
package templates

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	texttemplate "text/template"
	"text/template/parse"
	"unicode/utf8"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/render/internal/pagecompiler"
)

const (
	extension   = ".html"
	layoutFile  = "layout.html"
	partialsDir = "partials/"
	content     = "content"
)

// trees are templates by name.
type trees = map[string]*parse.Tree

// Folder is the templates of a file system as they were when it was read.
type Folder struct {
	funcs    template.FuncMap
	compiles bool
	shared   trees // those of the partials and the layout
	views    map[string]*view
	// variants has, for a view such as about, those such as about.de.
	variants map[string]map[language.Tag]string
}

// view is one page's file.
type view struct {
	file  string
	trees trees  // with the shared ones
	entry string // the template that runs first
	pages pageCache
	whole *Page // the page that starts at entry
	// broken says that Load has reported its file or a shared one.
	broken bool
}

// IsView reports whether the file of that name, less its extension, would be a view.
func IsView(name string) bool {
	return name+extension != layoutFile && !strings.HasPrefix(name, partialsDir)
}

// Plain returns the text of a template's error from its position on.
func Plain(err error) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimPrefix(err.Error(), "html/"), "template:"))
}

// Load reads and parses every template in fsys. funcs are the user's, and
// compile says whether pages may be compiled. The folder is nil if fsys is not
// one of templates at all.
func Load(fsys fs.FS, funcs template.FuncMap, compile bool) (*Folder, []error) {
	files, errs := parseAll(fsys, funcs)
	names := slices.Sorted(maps.Keys(files))
	if len(names) == 0 && len(errs) > 0 {
		return nil, errs
	}
	if err := checkRoot(names); err != nil {
		return nil, []error{err}
	}
	f := &Folder{funcs: funcs, shared: trees{}, views: map[string]*view{}, variants: map[string]map[language.Tag]string{}}
	f.compiles = compile && pagecompiler.Available()
	sharedBroken := false
	for _, file := range names {
		if !IsView(strings.TrimSuffix(file, extension)) {
			sharedBroken = sharedBroken || files[file] == nil
			errs = append(errs, f.share(file, files[file])...)
		}
	}
	for _, file := range names {
		name := strings.TrimSuffix(file, extension)
		if !IsView(name) {
			continue
		}
		v, err := f.viewOf(file, files[file])
		if err != nil {
			errs = append(errs, err)
		}
		v.broken = sharedBroken || files[file] == nil || err != nil
		v.whole = v.pages.get(f, v, v.entry)
		f.views[name] = v
		f.addVariant(name)
	}
	return f, errs
}

// checkRoot refuses a file system without templates, and one that has them all
// in a folder with the layout or the partials, as an embed.FS does.
func checkRoot(files []string) error {
	if len(files) == 0 {
		return errors.New("the file system has no .html files; pass the folder that holds the templates")
	}
	for _, file := range files {
		folder, ok := strings.CutSuffix(file, "/"+layoutFile)
		if !ok {
			folder, _, ok = strings.Cut(file, "/"+partialsDir)
		}
		if ok && !slices.ContainsFunc(files, func(other string) bool { return !strings.HasPrefix(other, folder+"/") }) {
			return fmt.Errorf("%s is not at the root of its file system; pass fs.Sub(fsys, %q)", file, folder)
		}
	}
	return nil
}

// addVariant registers a view whose name ends in a language, such as about.de.
func (f *Folder) addVariant(name string) {
	suffix := path.Ext(name)
	tag, ok := locales.Parse(strings.TrimPrefix(suffix, "."))
	if !ok {
		return
	}
	base := strings.TrimSuffix(name, suffix)
	if f.variants[base] == nil {
		f.variants[base] = map[language.Tag]string{}
	}
	f.variants[base][tag] = name
}

// parseAll returns the trees of each file; none for a file that does not parse.
func parseAll(fsys fs.FS, funcs template.FuncMap) (map[string]trees, []error) {
	files := map[string]trees{}
	var errs []error
	err := fs.WalkDir(fsys, ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case file != "." && strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || !strings.HasSuffix(file, extension):
			return nil
		}
		files[file], err = parseFile(fsys, file, funcs)
		if err != nil {
			errs = append(errs, err)
		}
		return nil
	})
	if err != nil {
		errs = append(errs, fmt.Errorf("its folder cannot be read: %w; check the path, which is relative to the working directory", err))
	}
	return files, errs
}

func parseFile(fsys fs.FS, file string, funcs template.FuncMap) (trees, error) {
	data, err := fs.ReadFile(fsys, file)
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, fmt.Errorf("template: %s:%d: the text is not UTF-8; save the file as UTF-8", file, i+1)
		}
	}
	t, err := texttemplate.New(file).Funcs(new(requestState).funcs()).Funcs(funcs).Parse(string(data))
	if err != nil {
		return nil, explainFunction(err, funcs)
	}
	parsed := trees{}
	for _, each := range t.Templates() {
		parsed[each.Name()] = each.Tree
	}
	return parsed, nil
}

var unknownFunction = regexp.MustCompile(`function "(.+)" not defined$`)

// explainFunction adds the fix to a parser's error, if it is about a function.
func explainFunction(err error, funcs template.FuncMap) error {
	match := unknownFunction.FindStringSubmatch(err.Error())
	if match == nil {
		return err
	}
	known := slices.AppendSeq(slices.Collect(maps.Keys(funcs)), maps.Keys(new(requestState).funcs()))
	return fmt.Errorf("%w%s", err, cmp.Or(diag.Hint(match[1], known), "; pass it in render.Funcs"))
}

// share adds the templates of the layout or a partial. A partial may fill one
// of the layout's blocks, but not repeat another partial.
func (f *Folder) share(file string, parsed trees) []error {
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(parsed)) {
		if earlier := f.shared[name]; earlier != nil && earlier.ParseName != layoutFile {
			errs = append(errs, fmt.Errorf("template: %s: %q is also defined in %s; rename one", file, name, earlier.ParseName))
		}
		f.shared[name] = parsed[name]
	}
	return errs
}

// viewOf lays a file's templates over the shared ones, and decides which of
// them is the content and which runs first.
func (f *Folder) viewOf(file string, parsed trees) (*view, error) {
	v := &view{file: file, trees: maps.Clone(f.shared), entry: content}
	if parsed == nil {
		return v, nil // it has been reported
	}
	maps.Copy(v.trees, parsed)
	delete(v.trees, file)
	_, hasLayout := f.shared[layoutFile]
	top := parsed[file]
	switch blank := top == nil || onlyShowsContent(top); {
	case hasLayout && reachable(trees{file: top, layoutFile: f.shared[layoutFile]}, file)[layoutFile]:
		return v, fmt.Errorf("template: %s: it calls %s, which is run around every page anyway; remove the call", file, layoutFile)
	case parsed[content] == nil && top != nil:
		v.trees[content] = top
	case !blank && hasLayout:
		return v, fmt.Errorf(`template: %s: it has both {{define "content"}} and text outside it, which would be lost; keep one`, file)
	case !blank:
		v.trees[file] = top
		v.entry = file
	}
	if hasLayout {
		v.entry = layoutFile
	}
	return v, nil
}

// htmlComment matches what html/template would strip anyway.
var htmlComment = regexp.MustCompile(`(?s)<!--.*?-->`)

// onlyShowsContent reports whether a file's top level has nothing but blanks and {{block "content"}}.
func onlyShowsContent(top *parse.Tree) bool {
	return !slices.ContainsFunc(top.Root.Nodes, func(n parse.Node) bool {
		if call, ok := n.(*parse.TemplateNode); ok {
			return call.Name != content || call.Pipe == nil || call.Pipe.String() != "."
		}
		if text, ok := n.(*parse.TextNode); ok {
			return len(bytes.TrimSpace(htmlComment.ReplaceAll(text.Text, nil))) > 0
		}
		return !parse.IsEmptyTree(n)
	})
}

// Views lists the names of the views.
func (f *Folder) Views() []string { return slices.Sorted(maps.Keys(f.views)) }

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
	case !isFragment:
		return v.whole, nil
	case v.trees[fragment] == nil || fragment == layoutFile:
		return nil, fmt.Errorf("template: %s has no block %q; use one of: %s", v.file, fragment, strings.Join(blocks(v.trees), ", "))
	default:
		return v.pages.get(f, v, fragment), nil
	}
}

// blocks lists the templates that are defined by name, not as a file.
func blocks(all trees) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return strings.HasSuffix(name, extension) })
}
