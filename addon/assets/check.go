package assets

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/mvc/mvc"
)

// This file is what start-up says about the files.

// fileNames lists the files that are served. It passes over a folder that cannot be read.
func fileNames(fsys fs.FS) []string {
	var names []string
	_ = fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil, name == ".":
		case entry.IsDir() && isHidden(entry.Name()):
			return fs.SkipDir
		case regularFile(fsys, name) != nil:
			names = append(names, name)
		}
		return nil
	})
	return names
}

// warnOfDeadLinks warns of each file that a stylesheet refers to in vain. It says nothing
// if another route begins with the same path, since that may serve the file.
func (f *folder) warnOfDeadLinks(s *mvc.Setup, r *mvc.RouteSetup) {
	sharesPath := func(other *mvc.RouteSetup) bool {
		return other.Pattern() != r.Pattern() && strings.HasPrefix(other.Pattern(), f.base)
	}
	if slices.ContainsFunc(s.Routes(), sharesPath) {
		return
	}
	for _, name := range fileNames(f.fsys) {
		if !isStylesheet(name) {
			continue
		}
		sheet, err := f.readFile(name)
		if err != nil {
			r.Warn("%q cannot be read: %v", name, err)
			continue
		}
		var missing []string
		for _, l := range sheet.links {
			if regularFile(f.fsys, l.target) == nil && !slices.Contains(missing, l.target) {
				missing = append(missing, l.target)
				line := 1 + strings.Count(sheet.text[:l.start], "\n")
				r.Warn("line %d of %q refers to %q, which is missing; add the file, or correct the URL", line, name, l.target)
			}
		}
	}
}

// warnOfStaleTwins warns of each .gz that holds something else than the file beside it. The
// standard library cannot read a .br, but one step of a build usually makes both.
func warnOfStaleTwins(fsys fs.FS, r *mvc.RouteSetup) {
	for _, twin := range fileNames(fsys) {
		name, isTwin := strings.CutSuffix(twin, ".gz")
		if isTwin && regularFile(fsys, name) != nil && isStale(fsys, name, twin) {
			r.Warn("%q is not a copy of %q, but would be sent for it; compress the file again", twin, name)
		}
	}
}

// isStale reports whether both files can be read, and differ once twin is decompressed.
func isStale(fsys fs.FS, name, twin string) bool {
	want, err := fs.ReadFile(fsys, name)
	if err != nil {
		return false
	}
	file, err := fsys.Open(twin)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it is only read
	content, err := gzip.NewReader(file)
	if err != nil {
		return false
	}
	got, err := io.ReadAll(io.LimitReader(content, int64(len(want))+1))
	return err == nil && !bytes.Equal(got, want)
}

// advice says how to mend a name that no folder has. It suggests a file of that name in another
// folder or, failing that, one whose name differs by a typing mistake.
func (all folders) advice(name string) string {
	var names []string
	for _, f := range all {
		names = append(names, fileNames(f.fsys)...)
	}
	i := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(path.Base(other), path.Base(name)) })
	if i < 0 {
		i = slices.IndexFunc(names, func(other string) bool { return isTypoOf(name, other) })
	}
	if i < 0 {
		return "add it, or write its path within the folder, such as css/site.css"
	}
	return fmt.Sprintf("did you mean %q?", names[i])
}

// isTypoOf reports whether a and b differ only within two neighbouring bytes.
func isTypoOf(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 2
}
