package theme

import (
	"time"

	"github.com/mvc/mvc/internal/preference"
)

// Option is a setting of [Cookie].
type Option func(*settings)

type settings struct{ preference.Attributes }

// MaxAge lets the cookie live for d after each change. Without it, the cookie
// ends when the browser is closed.
func MaxAge(d time.Duration) Option { return func(s *settings) { s.MaxAge = d } }

// Path limits the cookie to a path. The default is "/".
func Path(path string) Option { return func(s *settings) { s.Path = path } }

// Domain shares the cookie with a domain and its subdomains.
func Domain(domain string) Option { return func(s *settings) { s.Domain = domain } }

// Secure marks the cookie Secure even on a request without TLS, as behind a
// proxy that ends it.
func Secure() Option { return func(s *settings) { s.Secure = true } }
