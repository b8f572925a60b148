// Package sessions loads a request's session when it is asked for, and saves
// what changed before the response's header is written. It does the same for flash
// values.
//
// The stored formats, both at version 1: the cookie is "v1." and the id. A
// record maps each key to its value as JSON, and has the key "mvc.record" for
// {"version":1,"created":<RFC 3339>}.
package sessions

import (
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

const (
	cookiePrefix  = "v1."
	headerKey     = "mvc.record"
	recordVersion = 1
	// maxCookies bounds the look-ups for a browser that has stale cookies of the same name.
	maxCookies = 3
)

// header is a record's metadata, which is stored under headerKey.
type header struct {
	Version int       `json:"version"`
	Created time.Time `json:"created"`
}

// Manager keeps the sessions and flash values of one application.
type Manager struct {
	Store          web.SessionStore
	Flashes        web.FlashMapManager
	Idle, Lifetime time.Duration
	// Cookie has the attributes of the session's cookie.
	Cookie http.Cookie
}

// requestSession is one request's session.
type requestSession struct {
	opaque.Session
	id      string // "" while there is no record
	created time.Time
}

// unavailable is the error of a store.
type unavailable struct{ error }

func (e unavailable) Error() string     { return "mvc: session store: " + e.error.Error() }
func (e unavailable) Unwrap() error     { return e.error }
func (unavailable) ResponseStatus() int { return http.StatusServiceUnavailable }

// storeError marks a store's error as a 503.
func storeError(err error) error {
	if reflectx.ErrorOrNil(err) == nil {
		return nil
	}
	return unavailable{err}
}

type sessionKey struct{}

// Session returns the request's session, which it loads on the first call.
func (m *Manager) Session(f *frame.Frame) (*web.Session, error) {
	memo := f.Memo(sessionKey{})
	if !memo.Done {
		httpx.Vary(f.W.Header(), "Cookie")
		f.SaveSessionLater()
		memo.Value, memo.Err = m.load(f)
		memo.Done = true
	}
	if memo.Err != nil {
		return nil, memo.Err
	}
	return (*web.Session)(&memo.Value.(*requestSession).Session), nil
}

// load returns the session that a cookie names, or an empty one. An id that the
// store does not know is never adopted, which prevents session fixation.
func (m *Manager) load(f *frame.Frame) (*requestSession, error) {
	cookies := f.R.CookiesNamed(m.Cookie.Name)
	for _, cookie := range cookies[:min(len(cookies), maxCookies)] {
		id, ok := strings.CutPrefix(cookie.Value, cookiePrefix)
		if !ok || !wellFormed(id) {
			continue
		}
		values, err := m.Store.LoadSession(f.Context(), id, m.Idle)
		if err := storeError(err); err != nil {
			return nil, err
		}
		var h header
		if json.Unmarshal(values[headerKey], &h) != nil || h.Version != recordVersion {
			continue
		}
		if time.Since(h.Created) >= m.Lifetime {
			// Loading has extended its idle timeout. If deleting fails, the next request tries again.
			_ = m.Store.DeleteSession(f.Context(), id)
			continue
		}
		s := &requestSession{id: id, created: h.Created}
		delete(values, headerKey)
		s.Values().Reset(values)
		return s, nil
	}
	return new(requestSession), nil
}

// wellFormed reports whether id could have come from rand.Text.
func wellFormed(id string) bool {
	return len(id) >= 26 && len(id) <= 64 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}
