// Package sessions loads a request's session when it is asked for, and saves
// what changed before the response's header is written. It does the same for flash
// values.
package sessions

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// maxCookies bounds the look-ups for a browser that has stale cookies of the same name.
const maxCookies = 3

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
	id     string // "" while there is no record
	header header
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
	memo.Once.Do(f, func() {
		lazy.VaryByCookie()
		lazy.SaveSessionLater()
		s, err := m.load(f)
		if err == nil {
			s.Values().BelongTo(&f.Guard)
		}
		memo.Set(s, err)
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
	if memo.Value == nil {
		return nil, errLoadPanicked
	}
	value, err := memo.Get()
	s, _ := value.(*requestSession)
	return s, err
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
		if s, err := m.open(ctx, cookie.Value); s != nil || err != nil {
			return s, err
		}
	}
	return new(requestSession), nil
}

// open returns the session that the value of a cookie names, or nil.
func (m *Manager) open(ctx context.Context, cookie string) (*requestSession, error) {
	id, claimed, ok := parseCookie(cookie)
	if !ok {
		return nil, nil
	}
	id = strings.Clone(id) // or a store that keeps it would keep the whole Cookie header
	idle := m.Idle
	if !claimed.IsZero() {
		idle = max(idle, time.Until(claimed))
		// The store is about to take the client's word. A client that leaves must not
		// stop the request before it has checked that, or the record would never expire.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), saveTimeout)
		defer cancel()
	}
	values, err := m.Store.LoadSession(ctx, id, idle)
	if err := storeError(err); err != nil {
		return nil, err
	}
	h, ok := parseHeader(values[headerKey])
	if !ok {
		return nil, nil
	}
	if !time.Now().Before(m.end(h)) {
		// Loading has extended its idle timeout. If deleting fails, the next request tries again.
		_ = m.Store.DeleteSession(ctx, id)
		return nil, nil
	}
	if formatCookie(id, h.Until) != cookie { // the client has changed it, so the store was told the wrong time
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), saveTimeout)
		defer cancel()
		_, err := m.Store.LoadSession(ctx, id, m.timeToLive(h))
		return nil, storeError(err)
	}
	s := &requestSession{id: id, header: h}
	delete(values, headerKey)
	s.Values().Reset(values)
	return s, nil
}
