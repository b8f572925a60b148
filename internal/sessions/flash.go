package sessions

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// MarkerName is a cookie that the browser sends only to a flash's target. It tells
// the target to consume the flash even if it does not read it, so that no other
// request has to load the session to see whether there is one.
const MarkerName, markerValue = "flash", "v1"

type flashKey struct{}

// requestFlash is one request's flash.
type requestFlash struct {
	opaque.Flash
	// spentMarker, unless nil, is the cookie that deletes the marker which led here.
	spentMarker *http.Cookie
}

// Flash returns the request's flash, and on the first call takes what was left for it.
func (m *Manager) Flash(f *frame.Frame) *web.Flash {
	lazy, memo := f.Lazy(), f.Memo(flashKey{})
	f.Guard.Lock()
	if memo.Value == nil { // it is made first, for a FlashMapManager that asks for it
		flash := new(requestFlash)
		flash.Out().BelongTo(&f.Guard)
		memo.Value = flash
	}
	flash := memo.Value.(*requestFlash)
	f.Guard.Unlock()
	memo.Once.Do(f, func() {
		lazy.SaveSessionLater()
		m.take(f, flash)
	})
	return (*web.Flash)(&flash.Flash)
}

// take fills flash with what was left for the request. Only a GET is a redirect's
// target: a POST to the same URL from another tab is not. A request that is over
// could show the values to nobody, and leaves them too.
func (m *Manager) take(f *frame.Frame, flash *requestFlash) {
	if f.Original().Method != http.MethodGet || f.Guard.Over() {
		return
	}
	values, err := m.Flashes.TakeFlash(f.Exchange())
	if reflectx.ErrorOrNil(err) != nil { // the page is still shown, without its flash
		f.App.Log().WarnContext(f.Context(), "reading the flash failed", "error", err)
		return
	}
	flash.In().Reset(values)
	if here := httpx.RequestURL(f.Original()); len(values) > 0 && HasMarker(f) && !hasPendingFlash(f, here.Path) {
		flash.spentMarker = m.marker(f, here, -1)
	}
}

// Deliver consumes a flash that is waiting for this request.
func (m *Manager) Deliver(f *frame.Frame) {
	if HasMarker(f) {
		m.Flash(f)
	}
}

// PassOn leaves a flash that is waiting for this request for the target of its redirect.
func (m *Manager) PassOn(f *frame.Frame) error {
	if !HasMarker(f) {
		return nil
	}
	flash := m.Flash(f)
	for _, key := range (*opaque.Flash)(flash).In().Keys() {
		var value json.RawMessage
		if _, err := flash.Get(key, &value); err != nil {
			return err
		}
		if err := flash.Set(key, value); err != nil {
			return err
		}
	}
	return nil
}

// HasMarker reports whether the request has the marker cookie. It is called for
// every page, so it scans the header without parsing the cookies.
func HasMarker(f *frame.Frame) bool {
	for _, line := range f.Request().Header["Cookie"] {
		for cookie := range strings.SplitSeq(line, ";") {
			if strings.TrimSpace(cookie) == MarkerName+"="+markerValue {
				return true
			}
		}
	}
	return false
}

// hasPendingFlash reports whether the session, if it is loaded, has another tab's flash for path.
func hasPendingFlash(f *frame.Frame, path string) bool {
	s, _ := loaded(f)
	return s != nil && slices.ContainsFunc(pending((*web.Session)(&s.Session)), func(m flashMap) bool { return m.Path == asStored(path) })
}

// marker returns the marker cookie for target. A negative maxAge deletes it.
func (m *Manager) marker(f *frame.Frame, target *url.URL, maxAge int) *http.Cookie {
	path := target.EscapedPath()
	if path == "" || strings.Contains(path, ";") {
		path = "/"
	}
	return &http.Cookie{ //nolint:gosec // Secure under TLS
		Name: MarkerName, Value: markerValue, Path: path, MaxAge: maxAge,
		HttpOnly: true, Secure: m.Cookie.Secure || f.Request().TLS != nil, SameSite: http.SameSiteLaxMode,
	}
}

// saveFlash saves the request's flash if the response redirects within this
// site, and returns the marker cookies to send.
func (m *Manager) saveFlash(f *frame.Frame, status int) ([]*http.Cookie, error) {
	memo := f.Memo(flashKey{})
	if status == 0 || !memo.Once.Done() {
		return nil, nil
	}
	flash := memo.Value.(*requestFlash)
	var markers []*http.Cookie
	if flash.spentMarker != nil {
		markers = append(markers, flash.spentMarker)
	}
	target := targetOf(f, status)
	if target == nil {
		return markers, nil
	}
	values := flash.Out().TakeChanges()
	if len(values) == 0 {
		return markers, nil
	}
	if err := reflectx.ErrorOrNil(m.Flashes.SaveFlash(f.Exchange(), target, values)); err != nil {
		return nil, err
	}
	return append(markers, m.marker(f, target, int(flashLifetime.Seconds()))), nil
}

// targetOf returns the path and the query that a response makes the browser GET
// from this site, or nil if it does not.
func targetOf(f *frame.Frame, status int) *url.URL {
	r := f.Original()
	location := f.W.Header().Get("Location")
	keepsMethod := status == http.StatusTemporaryRedirect || status == http.StatusPermanentRedirect
	if status/100 != 3 { // htmx loads the page that this header names, whatever the status
		location = httpx.FirstValue(f.W.Header(), "Hx-Redirect")
	}
	if location == "" || (keepsMethod && r.Method != http.MethodGet) {
		return nil
	}
	u, err := httpx.RequestURL(r).Parse(location)
	if err != nil {
		return nil
	}
	otherScheme := u.Scheme != "" && u.Scheme != "http" && u.Scheme != "https"
	otherHost := u.Host != "" && !strings.EqualFold(u.Host, r.Host)
	if otherScheme || otherHost {
		return nil
	}
	return &url.URL{Path: cmp.Or(u.Path, "/"), RawPath: u.RawPath, RawQuery: u.RawQuery}
}
