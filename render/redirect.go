package render

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
)

// redirect sends a redirect, with usual as its status unless the handler chose one.
func (r *renderer) redirect(f *frame.Frame, to plan.Redirect, usual int) error {
	// Both forms are checked: a browser drops a raw tab or line break but keeps an
	// escaped one, so escaping can change the host.
	if !to.External && (!r.isAllowedTarget(to.Target, f.R.Host) || !r.isAllowedTarget(escapeLocation(to.Target), f.R.Host)) {
		return binding.BadRequest("The redirect leads to another site, which Config.RedirectHosts does not list.")
	}
	// An interceptor or a resolver that gives the view leaves the handler's status in place.
	hasErrorStatus := f.Err != nil && f.Result.Status/100 != 3
	if isDefaultStatus(f) || hasErrorStatus {
		f.Result.Status = usual
	}
	// They would describe the body of a result that the redirect replaces.
	delete(f.W.Header(), "Content-Type")
	delete(f.W.Header(), "Content-Length")
	target := to.Target
	switch {
	case target == "":
		target = ownTarget(f)
	case !to.External:
		target = f.App.Links.Prefixed(f, target)
	}
	f.W.Header().Set("Location", escapeLocation(target))
	f.WriteHeader(f.Result.Status)
	return nil
}

// ownTarget returns the path and the query that the client asked for.
func ownTarget(f *frame.Frame) string {
	target := httpx.RequestURL(f.Original()).RequestURI()
	// A filter may have let a path pass that begins with two slashes, or with a
	// backslash, in which a browser would find a host.
	if strings.HasPrefix(asBrowsersRead.Replace(target), "//") {
		return "/." + target
	}
	return target
}

// isDefaultStatus reports whether the result has a success that no tag asked for.
func isDefaultStatus(f *frame.Frame) bool {
	s := f.Result.Status
	return (s == http.StatusOK || s == http.StatusNoContent) && s != f.Handler.SuccessStatus(0)
}

var asBrowsersRead = strings.NewReplacer("\t", "", "\n", "", "\r", "", `\`, "/")

// isAllowedTarget reports whether a browser would take target for this host or one
// in Config.RedirectHosts. Browsers drop tabs, line breaks and leading blanks, take
// a backslash for a slash, and find a host after any number of slashes.
func (r *renderer) isAllowedTarget(target, ownHost string) bool {
	target = asBrowsersRead.Replace(strings.TrimLeftFunc(target, func(c rune) bool { return c <= ' ' }))
	end := strings.IndexAny(target, ":/?#")
	hasScheme := end > 0 && target[end] == ':'
	if !hasScheme && !strings.HasPrefix(target, "//") {
		return true
	}
	u, err := url.Parse(escapeLocation(target))
	if err != nil || u.Host == "" || u.User != nil {
		return false
	}
	if hasScheme && u.Scheme != "http" && u.Scheme != "https" {
		return false
	}
	return strings.EqualFold(u.Host, ownHost) || slices.ContainsFunc(r.redirectHosts, func(host string) bool {
		return strings.EqualFold(u.Host, host) || strings.EqualFold(u.Hostname(), host)
	})
}

// escapeLocation escapes what a URL cannot hold, and leaves escapes as they
// are. It keeps a backslash, so that the browser reads the URL that isAllowedTarget checked.
func escapeLocation(target string) string { return httpx.EscapeURL(target, `"<>`) }
