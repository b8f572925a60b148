// Package session has the settings of HTTP sessions and the store that keeps
// them in memory. An application needs neither to use sessions: pass them to
// mvc.New to change the defaults.
package session

import (
	"net/http"
	"time"
)

// Settings is a component that changes how sessions are kept. A zero field
// keeps its default.
type Settings struct {
	// IdleTimeout ends a session that no request has loaded for so long. A request
	// that never asks for its session does not keep it alive. The default is 30 minutes.
	IdleTimeout time.Duration
	// Lifetime ends a session so long after it was made or renewed, however
	// much it is used. The default is 24 hours, or IdleTimeout if that is longer.
	Lifetime time.Duration

	// CookieName defaults to "session".
	CookieName string
	// Path and Domain are the cookie's. The defaults are Config.Prefix, or "/"
	// if there is none or the store is a parent's, and this host alone.
	Path, Domain string
	// SameSite defaults to http.SameSiteLaxMode.
	SameSite http.SameSite
	// Secure marks the cookie Secure on every request and not only under TLS.
	// Set it behind a proxy that ends TLS.
	Secure bool
	// Persistent lets the cookie outlive the browser's window, up to Lifetime.
	Persistent bool
}
