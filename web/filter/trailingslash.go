package filter

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/web"
)

// RedirectTrailingSlash returns a filter that redirects /pets/ with a 308 to
// /pets, which keeps the method, the body and the query. The redirect is made
// from the path that the client sent, so it is right behind http.StripPrefix,
// and it never leaves the site.
//
// It leaves alone "/", a path with an empty, "." or ".." segment, and one that
// matches a pattern in except. As a component of mvc.New it also leaves alone
// the root under Config.Prefix, a route whose pattern ends in a slash, and what
// goes to mvc.Static, to a mvc.Handle with a catch-all or to the DefaultHandler.
// List in except, in the syntax of routes, whatever else redirects to a slash:
// the two redirects would make a loop.
//
// Put it after [CORS], as a browser follows no redirect that lacks those headers.
func RedirectTrailingSlash(except ...string) web.Filter {
	remover, wrong := onTrailingSlash("RedirectTrailingSlash", except, func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		asked := r.URL
		if sent, err := url.ParseRequestURI(r.RequestURI); err == nil {
			asked = sent
		}
		if !endsInSlash(asked, nil) {
			// An earlier filter added the slash, so a redirect would loop.
			serveWithoutSlash(next, w, r)
			return
		}
		location := strings.TrimSuffix(sentPath(asked), "/")
		if asked.RawQuery != "" {
			location += "?" + httpx.EscapeURL(asked.RawQuery, "#")
		}
		w.Header().Set("Location", location)
		w.WriteHeader(http.StatusPermanentRedirect)
	})
	return wrong.or(func(next http.Handler) http.Handler { return remover.around(next) })
}

// MatchTrailingSlash returns a filter that serves /pets/ as /pets. Routes,
// scopes and later filters see the path without its slash, so put it before any
// filter that guards a path. It leaves alone what [RedirectTrailingSlash] does.
func MatchTrailingSlash(except ...string) web.Filter {
	remover, wrong := onTrailingSlash("MatchTrailingSlash", except, serveWithoutSlash)
	return wrong.or(func(next http.Handler) http.Handler { return remover.around(next) })
}

func onTrailingSlash(name string, except []string, act serveFunc) (*slashRemover, *mistakes) {
	wrong := &mistakes{filter: name}
	exceptions := make([]*pattern.Pattern, len(except))
	for i, text := range except {
		var err error
		exceptions[i], err = pattern.Parse(text)
		if err != nil {
			wrong.addf("%q: %w", text, err)
		}
	}
	return &slashRemover{exceptions: exceptions, act: act}, wrong
}

type slashRemover struct {
	link
	exceptions []*pattern.Pattern
	act        serveFunc
	meant      func(*http.Request) bool // nil outside an application
}

// around returns a copy of s that calls next, since one filter may wrap several handlers.
func (s *slashRemover) around(next http.Handler) *slashRemover {
	return &slashRemover{link: link{next}, exceptions: s.exceptions, act: s.act}
}

// KeepSlashWhere is how mvc.New says which paths are meant to end in a slash.
func (s *slashRemover) KeepSlashWhere(meant func(*http.Request) bool) { s.meant = meant }

func (s *slashRemover) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if endsInSlash(r.URL, s.exceptions) && (s.meant == nil || !s.meant(r)) {
		s.act(s.next, w, r)
	} else {
		s.next.ServeHTTP(w, r)
	}
}

// endsInSlash reports whether u's path has a trailing slash that may be removed.
// If so, sentPath(u) begins with a single slash and has no backslash, so as a
// Location it cannot name another host.
func endsInSlash(u *url.URL, exceptions []*pattern.Pattern) bool {
	if len(u.Path) < 2 || !strings.HasSuffix(u.Path, "/") {
		return false
	}
	// The slash may have been sent as %2F, which is part of a segment.
	if sent := sentPath(u); sent[0] != '/' || !strings.HasSuffix(sent, "/") {
		return false
	}
	var path pattern.Path
	return path.Parse(u) == nil && !slices.ContainsFunc(exceptions, func(p *pattern.Pattern) bool { return p.Matches(&path) })
}

// sentPath returns u's path as the client sent it, escaped for a Location.
func sentPath(u *url.URL) string { return httpx.EscapeURL(pattern.RawPath(u), `\?#`) }

func serveWithoutSlash(next http.Handler, w http.ResponseWriter, r *http.Request) {
	inner := *r
	u := *r.URL
	u.Path = strings.TrimSuffix(u.Path, "/")
	u.RawPath = strings.TrimSuffix(u.RawPath, "/")
	inner.URL = &u
	serveCopy(next, w, r, &inner)
}
