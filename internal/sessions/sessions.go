// Package sessions loads a request's session when it is asked for, and saves
// what changed before the response's header is written. It does the same for flash
// values.
//
// The stored formats, both at version 1: the cookie is "v1." and the id. A
// record maps each key to its value as JSON, and has the key "mvc.record" for
// {"version":1,"created":<RFC 3339>}.
package sessions

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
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
	lazy, memo := f.Lazy(), f.Memo(sessionKey{})
	lazy.Do(&memo.Once, func() {
		lazy.VaryByCookie()
		lazy.SaveSessionLater()
		memo.Err = errLoadPanicked
		s, err := m.load(f)
		if err == nil {
			s.Values().BelongTo(&f.Guard)
		}
		memo.Value, memo.Err = s, err
	})
	s, err := loaded(f)
	if s == nil {
		return nil, cmp.Or(err, errLoadPanicked)
	}
	return (*web.Session)(&s.Session), nil
}

var errLoadPanicked = errors.New("mvc: the request has no session, since the session store panicked or asked for it")

// loaded returns the request's session if it has been loaded, or else why not, if
// that was tried.
func loaded(f *frame.Frame) (*requestSession, error) {
	memo := f.Memo(sessionKey{})
	if !memo.Once.Done() {
		return nil, nil
	}
	f.Guard.Lock()
	defer f.Guard.Unlock()
	s, _ := memo.Value.(*requestSession)
	return s, memo.Err
}

// load returns the session that a cookie names, or an empty one. An id that the
// store does not know is never adopted, which prevents session fixation.
func (m *Manager) load(f *frame.Frame) (*requestSession, error) {
	ctx := f.Context()
	if f.Guard.Over() { // its context has ended, but whoever kept the Exchange may still read
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), saveTimeout)
		defer cancel()
	}
	cookies := f.Request().CookiesNamed(m.Cookie.Name)
	for _, cookie := range cookies[:min(len(cookies), maxCookies)] {
		id, ok := strings.CutPrefix(cookie.Value, cookiePrefix)
		if !ok || !wellFormed(id) {
			continue
		}
		id = strings.Clone(id) // or a store that keeps it would keep the whole Cookie header
		values, err := m.Store.LoadSession(ctx, id, m.Idle)
		if err := storeError(err); err != nil {
			return nil, err
		}
		var h header
		if json.Unmarshal(values[headerKey], &h) != nil || h.Version != recordVersion {
			continue
		}
		if time.Since(h.Created) >= m.Lifetime {
			// Loading has extended its idle timeout. If deleting fails, the next request tries again.
			_ = m.Store.DeleteSession(ctx, id)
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
