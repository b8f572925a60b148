package htmx

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"
)

// redirectPage turns a redirect into a response that has htmx load the target as a page. A browser
// follows a 3xx without telling htmx, which would swap the whole target into a part of the open page.
func redirectPage(r *http.Request, status int, header http.Header) int {
	// After these the browser sends the method and the body again, which the loading of a page would lose.
	repeatsRequest := status == http.StatusTemporaryRedirect || status == http.StatusPermanentRedirect
	if repeatsRequest && r.Method != http.MethodGet && r.Method != http.MethodHead {
		return status
	}
	target, ok := targetOf(r, header.Get("Location"))
	if !ok {
		return status
	}
	target = escapeNonASCII(target)
	header.Del("Location")
	header.Set("HX-Redirect", target)
	if onlyScrolls(r.Header.Get("HX-Current-URL"), target) {
		header.Set("HX-Refresh", "true")
	}
	header.Set("Cache-Control", "no-store") // caches keep a 200 where they would not keep a redirect
	return http.StatusOK
}

// targetOf returns where location leads, in a form that means the same on any page of the site. It reports false
// for what may be a script: a browser ignores one in a redirect, but would run it when htmx assigns it to location.href.
func targetOf(r *http.Request, location string) (string, bool) {
	if strings.HasPrefix(location, "/") {
		return location, true
	}
	to, err := url.Parse(location)
	if err != nil || to.Scheme == "javascript" {
		return "", false
	}
	if to.Scheme != "" {
		return location, true
	}
	asked, err := url.ParseRequestURI(r.RequestURI) // r.URL lacks what an outer handler has stripped
	if err != nil {
		asked = r.URL
	}
	base := url.URL{Path: asked.Path, RawPath: asked.RawPath, RawQuery: asked.RawQuery}
	target := base.ResolveReference(to).String()
	if strings.HasPrefix(target, "//") { // a path in which a browser would find a host
		target = "/." + target
	}
	return target, true
}

// escapeNonASCII does what a browser does to a Location. A script would read such bytes of a header as Latin-1.
func escapeNonASCII(target string) string {
	var escaped strings.Builder
	for _, c := range []byte(target) {
		if c < utf8.RuneSelf {
			escaped.WriteByte(c)
		} else {
			fmt.Fprintf(&escaped, "%%%02X", c)
		}
	}
	return escaped.String()
}

// onlyScrolls reports whether target is an anchor in the open page. A browser goes there without loading anything.
func onlyScrolls(openPage, target string) bool {
	if !strings.Contains(target, "#") {
		return false
	}
	open, err := url.Parse(openPage)
	if err != nil || !open.IsAbs() {
		return false
	}
	to, err := open.Parse(target)
	return err == nil && to.Scheme == open.Scheme && to.Host == open.Host && to.RequestURI() == open.RequestURI()
}
