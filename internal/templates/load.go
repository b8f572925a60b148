// Package templates turns a folder of html/template files into pages.
//
// Files are parsed once, into trees. A page is the trees of the layout and the
// partials with its own laid over them, so no page's blocks reach another.
package templates

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	texttemplate "text/template"
	"text/template/parse"
	"unicode/utf8"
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
	funcs  template.FuncMap
	shared trees // those of the partials and the layout
	views  map[string]*view
	// varied are the views that have one beside them such as about.de.
	varied map[string]bool
}

// view is one page's file.
type view struct {
	file  string
	trees trees // with the shared ones
	entry string
	pages pageCache
}

// Load reads and parses every template in fsys. funcs are the user's.
func Load(fsys fs.FS, funcs template.FuncMap) (*Folder, []error) {
	files, errs := parseAll(fsys, funcs)
	f := &Folder{funcs: funcs, shared: trees{}, views: map[string]*view{}, varied: map[string]bool{}}
	names := slices.Sorted(maps.Keys(files))
	for _, file := range names {
		if file == layoutFile || strings.HasPrefix(file, partialsDir) {
			errs = append(errs, f.share(file, files[file])...)
		}
	}
	for _, file := range names {
		if file == layoutFile || strings.HasPrefix(file, partialsDir) {
			continue
		}
		v, err := f.viewOf(file, files[file])
		if err != nil {
			errs = append(errs, err)
		}
		name := strings.TrimSuffix(file, extension)
		f.views[name] = v
		if suffix := path.Ext(name); suffix != "" {
			f.varied[strings.TrimSuffix(name, suffix)] = true
		}
	}
	if len(files)+len(errs) == 0 {
		errs = append(errs, errors.New("the file system has no .html files; pass the folder that holds the templates"))
	}
	return f, errs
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
		if files[file], err = parseFile(fsys, file, funcs); err != nil {
			errs = append(errs, err)
		}
		return nil
	})
	if err != nil {
		errs = append(errs, err)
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
	t, err := texttemplate.New(file).Funcs(new(slot).funcs()).Funcs(funcs).Parse(string(data))
	if err != nil {
		return nil, err
	}
	parsed := trees{}
	for _, each := range t.Templates() {
		parsed[each.Name()] = each.Tree
	}
	return parsed, nil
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

func (f *Folder) viewOf(file string, parsed trees) (*view, error) {
	v := &view{file: file, trees: maps.Clone(f.shared), entry: content}
	if parsed == nil {
		return v, nil // it has been reported
	}
	maps.Copy(v.trees, parsed)
	delete(v.trees, file)
	_, hasLayout := f.shared[layoutFile]
	top := parsed[file]
	switch blank := top == nil || parse.IsEmptyTree(top.Root); {
	case parsed[content] == nil && top != nil:
		v.trees[content] = top
	case !blank && hasLayout:
		return v, fmt.Errorf(`template: %s: it has both {{define "content"}} and text outside it, which would be lost; keep one`, file)
	case !blank:
		v.trees[file], v.entry = top, file
	}
	if hasLayout {
		v.entry = layoutFile
	}
	return v, nil
}

// Views lists the names of the views.
func (f *Folder) Views() []string { return slices.Sorted(maps.Keys(f.views)) }

// Has reports whether there is a view of that name, without a fragment.
func (f *Folder) Has(name string) bool { return f.views[name] != nil }

// HasVariants reports whether the view may have files for single languages.
func (f *Folder) HasVariants(name string) bool { return f.varied[name] }

// Page returns the page of a view, or of one of its blocks as view#block. It
// returns nil if there is no such view.
func (f *Folder) Page(name string) (*Page, error) {
	name, fragment, isFragment := strings.Cut(name, "#")
	v := f.views[name]
	switch {
	case v == nil:
		return nil, nil
	case !isFragment:
		return v.pages.get(f, v, v.entry), nil
	case v.trees[fragment] == nil || fragment == layoutFile:
		return nil, fmt.Errorf("template: %s has no block %q; use one of: %s", v.file, fragment, strings.Join(blocks(v.trees), ", "))
	default:
		return v.pages.get(f, v, fragment), nil
	}
}

func blocks(all trees) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return strings.HasSuffix(name, extension) })
}
