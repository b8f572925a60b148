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
	"sync"
	"text/template/parse"
	"unicode/utf8"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/locales"
)

const (
	extension   = ".html"
	layoutFile  = "layout.html"
	partialsDir = "partials/"
	content     = "content"
)

// trees are templates by name.
type trees = map[string]*parse.Tree

// Options are those of render.Templates that say how files are read.
type Options struct {
	Funcs          template.FuncMap
	FolderLayouts  bool
	TextExtensions []string
}

// Source is the parsed files of a file system. It does not depend on an
// application, so the functions that the files call have not been looked up.
type Source struct {
	Options
	fsys  fs.FS
	files []*file // as they were first read, by name

	mu     sync.Mutex
	latest map[string]*file // as they were last read
}

// file is one version of a template file. It does not change.
type file struct {
	name  string
	data  []byte
	trees trees // nil if err is set
	err   error
}

// Read reads and parses every template in fsys. The source is nil if fsys is
// not one of templates at all. A file's own mistakes are left to [Source.Folder].
func Read(fsys fs.FS, options Options) (*Source, error) {
	s := &Source{Options: options, fsys: fsys, latest: map[string]*file{}}
	names, err := s.list(".")
	if err != nil {
		err = fmt.Errorf("its folder cannot be read: %w; check the path, which is relative to the working directory", err)
	}
	if len(names) == 0 && err != nil {
		return nil, err
	}
	slices.Sort(names)
	if err := checkRoot(names, options.FolderLayouts); err != nil {
		return nil, err
	}
	for _, name := range names {
		s.files = append(s.files, s.read(name))
	}
	return s, err
}

// list returns the names of the template files in a folder and below it.
func (s *Source) list(folder string) (names []string, err error) {
	err = fs.WalkDir(s.fsys, folder, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name != "." && isHidden(entry) && entry.IsDir():
			return fs.SkipDir
		case s.isTemplate(entry):
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

func isHidden(entry fs.DirEntry) bool { return strings.HasPrefix(entry.Name(), ".") }

func (s *Source) isTemplate(entry fs.DirEntry) bool {
	return !entry.IsDir() && !isHidden(entry) && (path.Ext(entry.Name()) == extension || s.isText(entry.Name()))
}

// checkRoot refuses a file system without templates, and one that has them all
// in a folder with the layout or the partials, as an embed.FS does.
func checkRoot(files []string, folderLayouts bool) error {
	if len(files) == 0 {
		return errors.New("the file system has no .html files; pass the folder that holds the templates")
	}
	for _, file := range files {
		folder, ok := strings.CutSuffix(file, "/"+layoutFile)
		if !ok || folderLayouts {
			folder, _, ok = strings.Cut(file, "/"+partialsDir)
		}
		if ok && !slices.ContainsFunc(files, func(other string) bool { return !strings.HasPrefix(other, folder+"/") }) {
			return fmt.Errorf("%s is not at the root of its file system; pass fs.Sub(fsys, %q)", file, folder)
		}
	}
	return nil
}

// read returns a file as it is now, and parses it only if its bytes have changed.
// Its time would not tell: a file system may have none, or only whole seconds.
func (s *Source) read(name string) *file {
	data, err := fs.ReadFile(s.fsys, name)
	if err != nil {
		return &file{name: name, err: err}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if known := s.latest[name]; known != nil && bytes.Equal(known.data, data) {
		return known
	}
	f := &file{name: name, data: data}
	f.trees, f.err = parseFile(name, data, s.Funcs)
	s.latest[name] = f
	return f
}

func parseFile(name string, data []byte, funcs template.FuncMap) (trees, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, fmt.Errorf("template: %s:%d: the text is not UTF-8; save the file as UTF-8", name, i+1)
		}
	}
	parsed := trees{}
	tree := parse.New(name)
	tree.Mode = parse.SkipFuncCheck
	// The parser still needs funcs, as one may be named break or continue.
	if _, err := tree.Parse(string(data), "", "", parsed, funcs); err != nil {
		return nil, err
	}
	return parsed, nil
}

// inspect calls visit for every node of the file's templates.
func (f *file) inspect(visit func(parse.Node)) {
	for _, name := range slices.Sorted(maps.Keys(f.trees)) {
		inspect(f.trees[name].Root, visit)
	}
}

// isText reports whether text/template runs the file.
func (o Options) isText(file string) bool { return slices.Contains(o.TextExtensions, path.Ext(file)) }

func isPartial(file string) bool { return strings.HasPrefix(file, partialsDir) }

// isLayout reports whether the file wraps pages.
func (o Options) isLayout(file string) bool {
	return file == layoutFile || (o.FolderLayouts && hasLayoutName(file))
}

// hasLayoutName reports whether the file is a folder's layout.html, in any language.
func hasLayoutName(file string) bool {
	base, _ := splitLanguage(file)
	return path.Base(base) == layoutFile && !isPartial(file)
}

// splitLanguage returns about.html and de for about.de.html. For a file without a language it returns that file and Und.
func splitLanguage(file string) (base string, tag language.Tag) {
	stem := strings.TrimSuffix(file, path.Ext(file))
	suffix := path.Ext(stem)
	tag, ok := locales.Parse(strings.TrimPrefix(suffix, "."))
	if !ok {
		return file, language.Und
	}
	return strings.TrimSuffix(stem, suffix) + path.Ext(file), tag
}

// viewName returns the name of a page's view. A text file keeps its extension.
func viewName(file string) string { return strings.TrimSuffix(file, extension) }
