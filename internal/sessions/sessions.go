// Package sessions loads a request's session when it is asked for, and saves
// what changed before the answer's header is written. It does the same for flash
// values.
//
// The stored formats, both at version 1: the cookie is "v1." and the id. A
// record maps each key to its value as JSON, and has the key "mvc.record" for
// {"version":1,"created":<RFC 3339>}.
package sessions

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/state"
	"github.com/mvc/mvc/web"
)

const (
	cookiePrefix  = "v1."
	headerKey     = "mvc.record"
	recordVersion = 1
	// maxCookies bounds the look-ups for a browser that has stale cookies of the same name.
	maxCookies = 3
)

// header is what a record says of itself.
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

// open is one request's session.
type open struct {
	state.Session
	id      string // "" while there is no record
	created time.Time
}

// unavailable is the error of a store.
type unavailable struct{ error }

func (e unavailable) Error() string     { return "mvc: session store: " + e.error.Error() }
func (e unavailable) Unwrap() error     { return e.error }
func (unavailable) ResponseStatus() int { return http.StatusServiceUnavailable }

func wrap(err error) error {
	if err == nil {
		return nil
	}
	return unavailable{err}
}

type sessionKey struct{}

// Session returns the request's session, which it loads on the first call.
func (m *Manager) Session(f *plan.Frame) (*web.Session, error) {
	memo := f.Memo(sessionKey{})
	if !memo.Done {
		plan.Vary(f.W.Header(), "Cookie")
		f.SaveLater()
		memo.Value, memo.Err = m.load(f)
		memo.Done = true
	}
	if memo.Err != nil {
		return nil, memo.Err
	}
	return (*web.Session)(&memo.Value.(*open).Session), nil
}

// load never adopts an id: one that the store does not know is forgotten.
func (m *Manager) load(f *plan.Frame) (*open, error) {
	cookies := f.R.CookiesNamed(m.Cookie.Name)
	for _, cookie := range cookies[:min(len(cookies), maxCookies)] {
		id, ok := strings.CutPrefix(cookie.Value, cookiePrefix)
		if !ok || !wellFormed(id) {
			continue
		}
		values, err := m.Store.LoadSession(f.Context(), id, m.Idle)
		if err != nil {
			return nil, wrap(err)
		}
		var h header
		if json.Unmarshal(values[headerKey], &h) != nil || h.Version != recordVersion {
			continue
		}
		if time.Since(h.Created) >= m.Lifetime {
			if err := m.Store.DeleteSession(f.Context(), id); err != nil {
				return nil, wrap(err)
			}
			continue
		}
		s := &open{id: id, created: h.Created}
		delete(values, headerKey)
		s.Values().Reset(values)
		return s, nil
	}
	return new(open), nil
}

// wellFormed reports whether id could have come from rand.Text.
func wellFormed(id string) bool {
	return len(id) >= 26 && len(id) <= 64 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}

// Save stores what the request has changed since the last call. status is that
// of the answer which is about to begin, or 0 when the request ends.
func (m *Manager) Save(f *plan.Frame, status int) error {
	marker, err := m.saveFlash(f, status)
	if err != nil {
		return err
	}
	if s, _ := f.Memo(sessionKey{}).Value.(*open); s != nil {
		if err := m.save(f, s); err != nil {
			return err
		}
	}
	if marker != nil {
		http.SetCookie(f.W, marker)
	}
	return nil
}

func (m *Manager) save(f *plan.Frame, s *open) error {
	// A sign-out must hold even if the client does not wait for the answer.
	ctx := context.WithoutCancel(f.Context())
	renew, destroy := s.TakeWishes()
	changes := s.Values().TakeChanges()
	delete(changes, headerKey)
	if s.id == "" || destroy {
		maps.DeleteFunc(changes, func(_ string, value []byte) bool { return value == nil })
	}
	if destroy && s.id != "" {
		if err := m.Store.DeleteSession(ctx, s.id); err != nil {
			return wrap(err)
		}
		s.id = ""
	}
	switch {
	case s.id == "" && len(changes) == 0:
		if destroy && len(f.R.CookiesNamed(m.Cookie.Name)) > 0 {
			m.setCookie(f, "")
		}
		return nil
	case s.id == "" || renew:
		return m.saveAnew(ctx, f, s, changes)
	case len(changes) > 0:
		_, err := m.Store.UpdateSession(ctx, s.id, s.id, changes, m.timeToLive(s.created))
		return wrap(err)
	default:
		return nil
	}
}

// saveAnew gives the session a new id, and the browser its cookie.
func (m *Manager) saveAnew(ctx context.Context, f *plan.Frame, s *open, changes map[string][]byte) error {
	if f.Status != 0 {
		return plan.ErrTooLateForCookie
	}
	id, created := rand.Text(), time.Now()
	if changes == nil {
		changes = map[string][]byte{}
	}
	var err error
	if changes[headerKey], err = json.Marshal(header{recordVersion, created.UTC()}); err != nil {
		return err
	}
	alive := true
	if s.id == "" {
		err = m.Store.CreateSession(ctx, id, changes, m.timeToLive(created))
	} else {
		alive, err = m.Store.UpdateSession(ctx, s.id, id, changes, m.timeToLive(created))
	}
	if err == nil && alive {
		s.id, s.created = id, created
		m.setCookie(f, cookiePrefix+id)
	}
	return wrap(err)
}

func (m *Manager) timeToLive(created time.Time) time.Duration {
	return max(time.Millisecond, min(m.Idle, m.Lifetime-time.Since(created)))
}

// setCookie sets the session's cookie, or removes it if value is empty.
func (m *Manager) setCookie(f *plan.Frame, value string) {
	cookie := m.Cookie
	cookie.Value, cookie.Secure = value, cookie.Secure || f.R.TLS != nil
	if value == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(f.W, &cookie)
	// A shared cache that kept this answer would hand the session to everybody.
	if header := f.W.Header(); !strings.Contains(header.Get("Cache-Control"), "no-store") {
		header.Set("Cache-Control", "private, no-cache")
	}
}
