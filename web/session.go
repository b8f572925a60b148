package web

import (
	"context"
	"net/url"
	"time"

	"github.com/mvc/mvc/internal/opaque"
)

// Session is what the server keeps for one browser between requests. Values are
// stored as JSON. Changes are saved before the response's header is written, and
// only the keys that changed, so overlapping requests do not undo each other.
// There is no session record and no cookie until something is set.
//
// Keys that begin with "mvc." are the framework's. The zero Session is empty
// and stored nowhere, which suits a handler's unit test.
type Session opaque.Session

// Get decodes the value of key into dst, and reports whether there is one.
func (s *Session) Get(key string, dst any) (bool, error) {
	return (*opaque.Session)(s).Values().Get(key, dst)
}

// Set stores v under key. It fails if v cannot be written as JSON.
func (s *Session) Set(key string, v any) error { return (*opaque.Session)(s).Values().Set(key, v) }

// Delete removes key.
func (s *Session) Delete(key string) { (*opaque.Session)(s).Values().Put(key, nil) }

// Renew moves the session to a new id and starts its lifetime again. Call it at
// sign-in, so that an id which somebody else knew is worth nothing.
func (s *Session) Renew() { (*opaque.Session)(s).Renew() }

// Remember makes this one session last for d from now, whatever the idle timeout and the
// lifetime are, with a cookie that outlasts the browser. It renews the session, and a later
// Renew keeps that end. A d of 0 or less makes it an ordinary session again.
func (s *Session) Remember(d time.Duration) { (*opaque.Session)(s).Remember(d) }

// Destroy ends the session for good: no request still in flight can bring it
// back. What is set afterwards begins a new one.
func (s *Session) Destroy() { (*opaque.Session)(s).Destroy() }

// Flash carries values across exactly one redirect, to its target alone. The
// zero Flash is empty and stored nowhere.
//
// The target is the next GET of the redirect's path, with or without a final slash,
// whose query has all of the redirect's values. Where several flashes fit, the one with
// the most query keys goes first, then the oldest. A page handler consumes a flash even
// if it does not show it, and any other handler only if it asks for it. One that cannot
// be read is logged and left out.
type Flash opaque.Flash

// Get decodes into dst what this request has set under key, or else what the
// request that redirected here did. It reports whether there is a value.
func (f *Flash) Get(key string, dst any) (bool, error) {
	if ok, err := (*opaque.Flash)(f).Out().Get(key, dst); ok || err != nil {
		return ok, err
	}
	return (*opaque.Flash)(f).In().Get(key, dst)
}

// Set leaves v for the target of this request's redirect. It fails if v cannot
// be written as JSON.
func (f *Flash) Set(key string, v any) error { return (*opaque.Flash)(f).Out().Set(key, v) }

// Keys lists, in no order, the keys that this request has set.
func (f *Flash) Keys() []string { return (*opaque.Flash)(f).Out().Keys() }

// SetID names what this request leaves. It then replaces a flash with the same id that
// still waits in the session, so a request that is repeated shows its notice once. A
// [FlashMapManager] of your own is not told the id.
func (f *Flash) SetID(id string) { (*opaque.Flash)(f).SetID(id) }

// SessionStore keeps sessions, each a set of named values under an id. The
// default is in memory. A store must be safe for concurrent use, and must not
// change or hand out again a map or a slice that has passed between it and its
// caller. Its errors become 503 responses. The context of a write does not end
// when the client leaves, but after 10 seconds.
type SessionStore interface {
	// LoadSession returns a session's values, and lets it live for idle from
	// now. It returns nil if there is no such session or it has expired.
	LoadSession(ctx context.Context, id string, idle time.Duration) (map[string][]byte, error)
	// CreateSession stores a new session, which lives for idle.
	CreateSession(ctx context.Context, id string, values map[string][]byte, idle time.Duration) error
	// UpdateSession sets the given values, deletes those that are nil, leaves
	// the others, moves the session to newID if that differs from id, and lets
	// it live for idle from now. If there is no such session it does nothing
	// and reports false: the test and the change must be one atomic operation.
	UpdateSession(ctx context.Context, id, newID string, changes map[string][]byte, idle time.Duration) (bool, error)
	// DeleteSession removes a session, if it is there.
	DeleteSession(ctx context.Context, id string) error
}

// FlashMapManager keeps flash values between a redirect and its target. The
// default keeps them in the session. Each value is JSON. A manager of your own
// decides which request a flash is for, and when it expires.
type FlashMapManager interface {
	// SaveFlash keeps values for the next request to target, an absolute path
	// with its query. It is called before the redirect's header is written, and
	// its error is resolved like a handler's, in place of the redirect.
	SaveFlash(x *Exchange, target *url.URL, values map[string][]byte) error
	// TakeFlash returns the values that were saved for this request, if any,
	// and forgets them. It is called at most once in a request, and only for a
	// GET. Its error is logged, and the request goes on without a flash.
	TakeFlash(x *Exchange) (map[string][]byte, error)
}
