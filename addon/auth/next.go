package auth

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"
	"unicode"

	"github.com/mvc/mvc"
)

// Next returns where a user who has signed in wanted to go: the parameter next of the
// query or the form if it stays in the application, and else "/". It is without
// Config.Prefix, and so ready for mvc.Redirect.
//
// A next with a "." or ".." segment gives "/" too.
func Next(x *mvc.Exchange) string {
	r := mvc.OriginalRequest(x)
	next := r.URL.Query().Get("next")
	if next == "" {
		next = x.Request().FormValue("next")
	}
	if page := webURL(next); page != nil && strings.EqualFold(page.Host, r.Host) {
		next, _ = withoutPrefix(page, prefixOf(x))
	}
	if !isLocal(next) {
		return "/"
	}
	return next
}

// isLocal reports whether a browser takes target for a path of the application. Browsers
// drop tabs and line breaks, and read a backslash in a path as a slash.
func isLocal(target string) bool {
	path, _, _ := strings.Cut(target, "?")
	path, _, _ = strings.Cut(path, "#")
	return strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") &&
		!strings.Contains(path, `\`) && !strings.ContainsFunc(target, unicode.IsControl) && !hasDotSegment(path)
}

// hasDotSegment reports whether path has a segment "." or "..", which could lead out of
// Config.Prefix. Browsers decode the dots, and some proxies the slashes too, or drop parameters.
func hasDotSegment(path string) bool {
	for segment := range strings.SplitSeq(dotsAndSlashes.Replace(strings.ToLower(path)), "/") {
		if name, _, _ := strings.Cut(segment, ";"); name == "." || name == ".." {
			return true
		}
	}
	return false
}

var dotsAndSlashes = strings.NewReplacer("%2e", ".", "%2f", "/", "%5c", "/")

// signInPattern returns the sign-in path without its query.
func (s *sessionScheme) signInPattern() string {
	path, _, _ := strings.Cut(s.signInPath, "?")
	return path
}

// signInTarget returns where to send the browser whose request r was refused. A write
// cannot be repeated by a redirect, so the way back leads to the page that held its form.
// So it does for a swap of htmx, whose own URL may be that of a part of a page.
func (s *sessionScheme) signInTarget(r *http.Request, prefix string) string {
	query := url.Values{}
	page := r.URL
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		query.Set("unsaved", "1")
		page = ownPage(r, r.Referer())
	}
	if isSwap(r.Header) {
		page = ownPage(r, cmp.Or(r.Header.Get("HX-Current-URL"), r.Referer()))
	}
	if next, ok := withoutPrefix(page, prefix); ok && isLocal(next) {
		query.Set("next", next)
	}
	switch {
	case len(query) == 0:
		return s.signInPath
	case strings.Contains(s.signInPath, "?"):
		return s.signInPath + "&" + query.Encode()
	default:
		return s.signInPath + "?" + query.Encode()
	}
}

// isSwap reports whether htmx asks for something to put into the page that is open.
func isSwap(h http.Header) bool {
	return h.Get("HX-Request") == "true" && h.Get("HX-Boosted") != "true" && h.Get("HX-History-Restore-Request") != "true"
}

// ownPage returns address, that of the page which sent r, if it is on this site, or nil.
// Behind a proxy that changes Host, only the browser's word tells.
func ownPage(r *http.Request, address string) *url.URL {
	page := webURL(address)
	if page != nil && !strings.EqualFold(page.Host, r.Host) && r.Header.Get("Sec-Fetch-Site") != "same-origin" {
		return nil
	}
	return page
}

// webURL returns text as an absolute URL of the web, or nil.
func webURL(text string) *url.URL {
	u, err := url.Parse(text)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") {
		return nil
	}
	return u
}

// prefixOf returns Config.Prefix, or "" for an application without a scheme.
func prefixOf(x *mvc.Exchange) string {
	if a, err := mvc.ArgOf[*application](x); err == nil {
		return a.prefix
	}
	return ""
}

// withoutPrefix returns the escaped path and the query of page within the application,
// and whether it is there. page may be nil.
func withoutPrefix(page *url.URL, prefix string) (string, bool) {
	if page == nil || !strings.HasPrefix(page.Path+"/", prefix+"/") {
		return "", false
	}
	path := strings.TrimPrefix(page.EscapedPath(), "/")
	for range strings.Count(prefix, "/") {
		_, path, _ = strings.Cut(path, "/")
	}
	if page.RawQuery != "" {
		path += "?" + page.RawQuery
	}
	return "/" + path, true
}
