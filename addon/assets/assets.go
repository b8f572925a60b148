// Package assets serves the stylesheets, scripts and images of a site under URLs that
// browsers can cache for a year, and the files of a single-page application.
//
//	app, err := mvc.New(mvc.Config{}, &Pages{}, render.Templates(views), assets.New("/assets/**", files))
//
// A template then links to a file by its plain name:
//
//	<link rel="stylesheet" href="{{asset "site.css"}}">
//
// [New] and [SPA] each return a route like that of mvc.Static: it has ranges and entity tags,
// serves no dot file, and takes tags from mvc.Tagged. Without a security tag it is public.
package assets

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"reflect"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

// New returns a route that serves fsys under a pattern such as "/assets/**", and gives
// templates the function asset. {{asset "site.css"}} is a URL such as
// /assets/site-3f2a9c41d07be865.css, which has a hash of the content and is cached for a year.
// A hash that is no longer the file's is a 404. The plain name is served too, with no-cache.
//
// In a stylesheet, each url() and @import of another file of fsys gets that file's hash.
// If there is a site.js.br or a site.js.gz beside site.js, a client that accepts it gets that,
// unless the file is a rewritten stylesheet or Config.Development is set.
//
// A literal name that fsys lacks stops start-up. An application may have several
// such routes, as long as each name that asset is given is in only one.
//
// The route is otherwise that of [mvc.Static]. A hashed URL has Cache-Control: public,
// max-age=31536000, immutable. On a guarded route it is private, and under auth.Session
// it is no-store. A cacheControl tag replaces these, for all the route's files.
//
// The function asset adds Config.Prefix, and also works in App.Render. A name that is not
// a literal and is no file fails the page. A stylesheet's image-set() is rewritten too,
// and its URLs from the root get Config.Prefix. Start-up warns of a stylesheet's URL that
// leads to a missing file, and of a .gz that is not a copy of its file. It cannot check a
// .br.
//
// Outside Development, a file on disk is hashed again when it has another size or time.
// Its old hash is a 404 at once, and pages have the new one within a second. A link to a
// file that has gone stays as it was.
func New(pattern string, fsys fs.FS) mvc.Component {
	if isNil(fsys) {
		return mvc.Static(pattern, nil) // which reports it
	}
	return mvc.Static(pattern, &hashedFiles{files{fsys}})
}

// files is the user's file system, in a type that can have an Install method.
type files struct{ fs.FS }

// Stat keeps fs.Stat from opening the file.
func (f files) Stat(name string) (fs.FileInfo, error) { return fs.Stat(f.FS, name) }

func isNil(fsys fs.FS) bool {
	v := reflect.ValueOf(fsys)
	return fsys == nil || (v.Kind() == reflect.Pointer && v.IsNil())
}

// hashedFiles is the file system of a route that New made.
type hashedFiles struct{ files }

// Install sets up all the application's routes of New, since they share the function asset.
// So it acts only for the first.
func (h *hashedFiles) Install(s *mvc.Setup) {
	var all folders
	for _, r := range s.Routes() {
		own, ok := r.Files().(*hashedFiles)
		if !ok {
			continue
		}
		if all == nil && own != h {
			return
		}
		f := newFolder(s.Config(), r, own.FS)
		r.ChooseFile(f.choose)
		f.warnOfDeadLinks(s, r)
		warnOfStaleTwins(own.FS, r)
		all = append(all, f)
	}
	if all != nil {
		s.Add(render.Helper("asset", all.url, render.CheckLiteral(0, all.check)))
	}
}

// folder is one route of New in one application.
type folder struct {
	*catalog
	hashedCacheControl string // or "" to leave it to the route's tag
}

func newFolder(cfg mvc.Config, r *mvc.RouteSetup, fsys fs.FS) *folder {
	f := &folder{catalog: &catalog{
		fsys:        fsys,
		prefix:      strings.TrimSuffix(cfg.Prefix, "/"),
		base:        baseOf(r),
		development: cfg.Development,
	}}
	switch {
	case r.Tag("cacheControl") != "":
	case isGuarded(r):
		f.hashedCacheControl = "private, max-age=31536000, immutable"
	default:
		f.hashedCacheControl = "public, max-age=31536000, immutable"
	}
	return f
}

// baseOf returns the path before the route's catch-all, such as /assets/. It refuses any other kind of pattern.
func baseOf(r *mvc.RouteSetup) string {
	base, last := path.Split(r.Pattern())
	if !isCatchAll(last) || strings.ContainsAny(base, "{*?") {
		r.Refuse("the pattern is not a plain path and a catch-all; write one such as /assets/**")
	}
	return base
}

func isCatchAll(segment string) bool { return segment == "**" || strings.HasPrefix(segment, "{*") }

// isGuarded reports whether the route's files are for some users only, so that no shared cache may keep them.
func isGuarded(r *mvc.RouteSetup) bool {
	security := strings.TrimSpace(r.Tag("security"))
	return security != "" && security != "none"
}

// choose returns what to send for a name with or without a hash.
func (f *folder) choose(r *http.Request, name string) mvc.FileChoice {
	choice := mvc.FileChoice{Header: http.Header{}}
	plain := withoutHash(name)
	switch a, err := f.current(plain); {
	case err == nil && a.hashedName == name:
		choice.Name = plain
		choice.Content = a.rewritten
		choice.Header.Set("Cache-Control", f.hashedCacheControl)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return mvc.FileChoice{Name: plain} // mvc.Static reports what cannot be read
	case isStylesheet(name):
		if a, err := f.current(name); err == nil {
			choice.Content = a.rewritten
		}
	}
	if choice.Content == nil && !f.development {
		chooseTwin(&choice, f.fsys, r, name)
	}
	return choice
}

// folders are all the routes of New in one application.
type folders []*folder

// url is the template function asset.
func (all folders) url(name string) (string, error) {
	found := ""
	for _, f := range all {
		a, err := f.linked(name)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return "", fmt.Errorf("the file %q cannot be read: %w", name, err)
		case found != "":
			return "", fmt.Errorf("the file %q is both %s and %s; rename one", name, found, a.url)
		default:
			found = a.url
		}
	}
	if found == "" {
		return "", fmt.Errorf("there is no file %q; %s", name, all.advice(name))
	}
	return found, nil
}

// check judges a name that a template has as a literal.
func (all folders) check(name string) error {
	_, err := all.url(name)
	return err
}
