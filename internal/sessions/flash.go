package sessions

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/state"
	"github.com/mvc/mvc/web"
)

// markerName is a cookie that the browser sends only to a flash's target. It
// lets the target use the flash up even if it does not read it, without every
// other request loading the session to see whether there is one.
const markerName = "flash"

type flashKey struct{}

// Flash returns the request's flash, and on the first call takes what was left
// for it. Only a GET is a redirect's target: a POST to the same URL from
// another tab is not.
func (m *Manager) Flash(f *plan.Frame) *web.Flash {
	memo := f.Memo(flashKey{})
	if memo.Value != nil {
		return memo.Value.(*web.Flash)
	}
	flash := new(state.Flash)
	memo.Value = (*web.Flash)(flash)
	f.SaveLater()
	if f.Original().Method != http.MethodGet {
		return (*web.Flash)(flash)
	}
	values, err := m.Flashes.TakeFlash(f.Exchange())
	if err != nil { // a page is worth more than its notice
		f.App.Log().WarnContext(f.Context(), "reading the flash failed", "error", err)
	}
	flash.In().Reset(values)
	if len(values) > 0 && hasMarker(f) {
		http.SetCookie(f.W, m.marker(f, requestURL(f.Original()), -1))
	}
	return (*web.Flash)(flash)
}

// Deliver uses up a flash that is waiting for this request.
func (m *Manager) Deliver(f *plan.Frame) {
	if hasMarker(f) {
		m.Flash(f)
	}
}

func hasMarker(f *plan.Frame) bool {
	for _, line := range f.R.Header["Cookie"] {
		if strings.Contains(line, markerName+"=v1") {
			return true
		}
	}
	return false
}

func (m *Manager) marker(f *plan.Frame, target *url.URL, maxAge int) *http.Cookie {
	path := target.EscapedPath()
	if path == "" || strings.Contains(path, ";") {
		path = "/"
	}
	return &http.Cookie{
		Name: markerName, Value: "v1", Path: path, MaxAge: maxAge,
		HttpOnly: true, Secure: m.Cookie.Secure || f.R.TLS != nil, SameSite: http.SameSiteLaxMode,
	}
}

// saveFlash saves the request's flash if the answer redirects within this
// site, and returns the marker to send.
func (m *Manager) saveFlash(f *plan.Frame, status int) (*http.Cookie, error) {
	flash, _ := f.Memo(flashKey{}).Value.(*web.Flash)
	location := f.W.Header().Get("Location")
	if flash == nil || status/100 != 3 || location == "" {
		return nil, nil
	}
	values := (*state.Flash)(flash).Out().TakeChanges()
	target, err := requestURL(f.Original()).Parse(location)
	if len(values) == 0 || err != nil || target.Host != "" && !strings.EqualFold(target.Host, f.R.Host) {
		return nil, nil //nolint:nilerr // no request of ours follows such a location
	}
	target = &url.URL{Path: target.Path, RawPath: target.RawPath, RawQuery: target.RawQuery}
	if target.Path == "" {
		target.Path = "/"
	}
	if err := m.Flashes.SaveFlash(f.Exchange(), target, values); err != nil {
		return nil, err
	}
	return m.marker(f, target, int(flashLifetime.Seconds())), nil
}

// requestURL is the URL as the browser knows it, before anything stripped a prefix.
func requestURL(r *http.Request) *url.URL {
	if u, err := url.ParseRequestURI(r.RequestURI); err == nil {
		return u
	}
	return r.URL
}
