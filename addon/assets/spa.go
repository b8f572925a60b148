package assets

import (
	"io/fs"
	"net/http"
	"path"
	"strings"

	"github.com/mvc/mvc"
)

const indexPage = "index.html"

// SPA returns a route that serves the build of a single-page application under a pattern
// such as "/app/**". A path that is no file and has no extension gets index.html, whose
// script shows the page. A missing script or image stays a 404.
//
// Files are sent as they are, or as their .br or .gz twins. They have Cache-Control: no-cache
// unless the route has a cacheControl tag, and an index.html is revalidated even then.
//
// A path with an encoded slash, or a segment that begins with a dot, is a 404. Keep such
// values in the query.
func SPA(pattern string, fsys fs.FS) mvc.Component {
	if isNil(fsys) {
		return mvc.Static(pattern, nil) // which reports it
	}
	return mvc.Static(pattern, &spaFiles{files{fsys}})
}

// spaFiles is the file system of a route that SPA made.
type spaFiles struct{ files }

// Install checks the route, and has it fall back on the index page.
func (f *spaFiles) Install(s *mvc.Setup) {
	if regularFile(f.FS, indexPage) == nil {
		s.Refuse("its file system has no %s at the top; build the application, and pass fs.Sub of an embed.FS", indexPage)
	}
	for _, r := range s.Routes() {
		if own, _ := r.Files().(*spaFiles); own != f {
			continue
		}
		if _, last := path.Split(r.Pattern()); !isCatchAll(last) {
			r.Refuse("the pattern has no catch-all for the application's paths; write one such as /app/**")
		}
		r.ChooseFile(spaRoute{fsys: f.FS, indexCacheControl: indexCacheControl(r), development: s.Config().Development}.choose)
		warnOfStaleTwins(f.FS, r)
	}
}

// indexCacheControl keeps a long life in the route's tag from the page that names the files of each new build.
func indexCacheControl(r *mvc.RouteSetup) string {
	switch tag := strings.ToLower(r.Tag("cacheControl")); {
	case strings.Contains(tag, "no-store"):
		return tag
	case strings.Contains(tag, "private") || isGuarded(r):
		return "private, no-cache"
	default:
		return "no-cache"
	}
}

// spaRoute is one route of SPA in one application.
type spaRoute struct {
	fsys              fs.FS
	indexCacheControl string
	development       bool
}

func (s spaRoute) choose(r *http.Request, name string) mvc.FileChoice {
	choice := mvc.FileChoice{Header: http.Header{}}
	if path.Ext(name) == "" && regularFile(s.fsys, name) == nil {
		choice.Name = indexPage
	}
	if choice.Name == indexPage || path.Base(name) == indexPage {
		choice.Header.Set("Cache-Control", s.indexCacheControl)
	}
	if !s.development {
		chooseTwin(&choice, s.fsys, r, name)
	}
	return choice
}
