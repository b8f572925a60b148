package sessions

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
)

// saveTimeout bounds a write to the store. The request's context does not: a
// sign-out must hold even if the client does not wait for the response.
const saveTimeout = 10 * time.Second

// Save stores what the request has changed since the last call. status is that
// of the response which is about to begin, or 0 when the request ends.
//
// After a failure the request has no session, so that the error response neither
// stores nor shows any part of what was refused.
func (m *Manager) Save(f *frame.Frame, status int) error {
	markers, err := m.saveFlash(f, status)
	if s, _ := loaded(f); s != nil && err == nil {
		err = m.save(f, s)
	}
	if err != nil {
		memo := f.Memo(sessionKey{})
		memo.Once.Do(f, func() {}) // so that it is not loaded later
		f.Guard.Lock()
		memo.Set(nil, err)
		f.Guard.Unlock()
		return err
	}
	for _, marker := range markers {
		http.SetCookie(f.W, marker)
	}
	return nil
}

// save stores s's changes, and renews or destroys it if user code asked for that.
func (m *Manager) save(f *frame.Frame, s *requestSession) error {
	asked := s.TakeRequests()
	renew, destroy := asked.Renew, asked.Destroy
	until := s.header.Until
	if asked.Remember || destroy {
		until = asked.Until
	}
	changes := s.Values().TakeChanges()
	if s.id == "" || destroy { // a new record has no keys to delete
		maps.DeleteFunc(changes, func(_ string, value []byte) bool { return value == nil })
	}
	delete(changes, headerKey)
	if len(changes) == 0 && !destroy && (!renew || s.id == "") {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(f.Context()), saveTimeout)
	defer cancel()
	switch {
	case destroy:
		return m.replace(ctx, f, s, changes, newHeader(until))
	case s.id != "" && !renew:
		_, err := m.Store.UpdateSession(ctx, s.id, s.id, changes, m.timeToLive(s.header))
		return storeError(err)
	case f.Status != 0:
		return errTooLateForCookie
	}
	h := newHeader(until)
	id, err := m.saveUnderNewID(ctx, s.id, changes, h)
	if id != "" {
		s.id, s.header = id, h
		m.setCookie(f, s)
	}
	return err
}

// replace ends a session, and begins another if values were set afterwards. The
// new one is made first, so that no failure leaves the user signed out.
func (m *Manager) replace(ctx context.Context, f *frame.Frame, s *requestSession, values map[string][]byte, h header) (err error) {
	var id string
	if len(values) > 0 && f.Status == 0 {
		id, err = m.saveUnderNewID(ctx, "", values, h)
		if err != nil {
			return err
		}
	}
	if s.id != "" {
		if err := storeError(m.Store.DeleteSession(ctx, s.id)); err != nil {
			return err
		}
	}
	s.id, s.header = id, h
	switch {
	case f.Status != 0 && len(values) > 0:
		return errTooLateForCookie
	case f.Status == 0 && (id != "" || len(f.R.CookiesNamed(m.Cookie.Name)) > 0):
		m.setCookie(f, s)
	}
	return nil
}

// saveUnderNewID stores changes under a new id, with the other values of the session
// old unless that is "". It returns no id if old has ended in the meantime.
func (m *Manager) saveUnderNewID(ctx context.Context, old string, changes map[string][]byte, h header) (id string, err error) {
	id = rand.Text()
	if changes == nil {
		changes = map[string][]byte{}
	}
	changes[headerKey], _ = json.Marshal(h) // fails only after the year 9999
	alive := true
	if old == "" {
		err = m.Store.CreateSession(ctx, id, changes, m.timeToLive(h))
	} else {
		alive, err = m.Store.UpdateSession(ctx, old, id, changes, m.timeToLive(h))
	}
	if err := storeError(err); err != nil || !alive {
		return "", err
	}
	return id, nil
}

// timeToLive returns how long the store is to keep a session that is not used again.
func (m *Manager) timeToLive(h header) time.Duration {
	left := time.Until(m.end(h))
	if h.Until.IsZero() {
		left = min(left, m.Idle)
	}
	return max(time.Millisecond, left)
}

// end returns the time at which a session ends, however much it is used.
func (m *Manager) end(h header) time.Time {
	if h.Until.IsZero() {
		return h.Created.Add(m.Lifetime)
	}
	return h.Until
}

// setCookie sets the session's cookie, or removes it if s has no id.
func (m *Manager) setCookie(f *frame.Frame, s *requestSession) {
	cookie := m.Cookie //nolint:gosec // Secure under TLS
	cookie.Value = formatCookie(s.id, s.header.Until)
	cookie.Secure = cookie.Secure || f.R.TLS != nil
	switch {
	case s.id == "":
		cookie.Value, cookie.MaxAge = "", -1
	case !s.header.Until.IsZero():
		cookie.MaxAge = int(min(math.Ceil(m.timeToLive(s.header).Seconds()), math.MaxInt32))
	}
	http.SetCookie(f.W, &cookie)
	// A shared cache that kept this response would hand the session to everybody.
	if header := f.W.Header(); !httpx.NoStore(header) {
		header.Set("Cache-Control", "private, no-cache")
	}
}

// errTooLateForCookie is the error of a session that needs a new id after the header has gone.
var errTooLateForCookie = errors.New("mvc: a session was begun or renewed after the response's header was written, so the browser cannot be told; do it before writing")
