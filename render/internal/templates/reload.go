package templates

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
)

// Reloader gives views as their files are now. For a view it reads only what that
// is made of, and keeps the result, escaped, until one of those files changes.
type Reloader struct {
	source    *Source
	functions *Functions
	compiles  bool

	mu sync.Mutex
	// folders has a small folder for each view. Only a view that has a file is a key, so it is bounded.
	folders map[string]*Folder
}

// Reloader returns one for an application. compile says whether pages may be compiled.
func (s *Source) Reloader(functions *Functions, compile bool) *Reloader {
	return &Reloader{source: s, functions: functions, compiles: compile, folders: map[string]*Folder{}}
}

// Folder returns a folder that has the view in all its languages, if there is such a view.
// A mistake in a file is the error of [Folder.Page], for the pages that need that file.
func (r *Reloader) Folder(view string) (*Folder, error) {
	names, err := r.source.filesOf(view)
	if err != nil {
		return nil, fmt.Errorf("mvc: the folder of the templates cannot be read: %w", err)
	}
	files := make([]*file, len(names))
	for i, name := range names {
		files[i] = r.source.read(name)
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	if known := r.folders[view]; known != nil {
		if slices.Equal(known.files, files) {
			return known, nil
		}
		r.source.forgetRemoved(known.files, names)
		delete(r.folders, view)
	}
	folder, _ := r.source.folderOf(files, r.functions, r.compiles)
	if len(files) > 0 {
		r.folders[strings.Clone(view)] = folder // the name may be a piece of a request, which it would keep alive
	}
	return folder, nil
}

// forgetRemoved drops those of files that are no longer among names.
func (s *Source) forgetRemoved(files []*file, names []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, each := range files {
		if !slices.Contains(names, each.name) {
			delete(s.latest, each.name)
		}
	}
}

// filesOf lists the files that a view is made of: its own in every language, the
// layouts above it and the partials. It lists none if the view has no file.
//
// The name may be a client's text, so it is only compared with what the folders list, and never opened.
func (s *Source) filesOf(view string) ([]string, error) {
	var own, shared []string
	hasPartials := false
	folder := "."
	segments := strings.Split(view, "/")
	for i, segment := range segments {
		entries, err := fs.ReadDir(s.fsys, folder)
		if err != nil {
			return nil, err
		}
		hasPartials = hasPartials || (i == 0 && hasFolder(entries, path.Dir(partialsDir)))
		stem, _, _ := strings.Cut(segment, ".")
		for _, entry := range entries {
			mayCount := strings.HasPrefix(entry.Name(), "layout.") || strings.HasPrefix(entry.Name(), stem+".")
			if !mayCount || !s.isTemplate(entry) {
				continue
			}
			name := path.Join(folder, entry.Name())
			base, _ := splitLanguage(name)
			if s.isLayout(name) {
				shared = append(shared, name)
			} else if !isPartial(name) && (viewName(name) == view || viewName(base) == view) {
				own = append(own, name)
			}
		}
		if !hasFolder(entries, segment) {
			break
		}
		folder = path.Join(folder, segment)
	}
	if len(own) == 0 {
		return nil, nil
	}
	if hasPartials {
		partials, err := s.list(path.Dir(partialsDir))
		if err != nil {
			return nil, err
		}
		shared = append(shared, partials...)
	}
	return slices.Sorted(slices.Values(append(own, shared...))), nil
}

func hasFolder(entries []fs.DirEntry, name string) bool {
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name() == name && entry.IsDir() && !isHidden(entry) })
}
