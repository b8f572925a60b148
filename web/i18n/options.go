package i18n

import (
	"errors"
	"time"

	"github.com/mvc/mvc/internal/preference"
)

// Option is a setting of a resolver. All but [DefaultZone] are for [Cookie] alone.
type Option func(*settings)

type settings struct {
	cookie preference.Attributes
	zone   *time.Location
	err    error
}

// MaxAge lets the cookie live for d after each change. Without it, the cookie
// ends when the browser is closed.
func MaxAge(d time.Duration) Option { return func(s *settings) { s.cookie.MaxAge = d } }

// Path limits the cookie to a path. The default is "/".
func Path(path string) Option { return func(s *settings) { s.cookie.Path = path } }

// Domain shares the cookie with a domain and its subdomains.
func Domain(domain string) Option { return func(s *settings) { s.cookie.Domain = domain } }

// Secure marks the cookie Secure even on a request without TLS, as behind a
// proxy that ends it.
func Secure() Option { return func(s *settings) { s.cookie.Secure = true } }

// DefaultZone is the time zone of a user who has chosen none, in place of UTC.
func DefaultZone(zone *time.Location) Option {
	return func(s *settings) {
		s.zone = zone
		if zone == nil {
			s.err = errors.New("its DefaultZone is nil; check the error of time.LoadLocation")
		}
	}
}

func apply(options []Option) settings {
	var s settings
	for _, option := range options {
		if option == nil {
			s.err = errors.New("one of its options is nil; remove it")
			continue
		}
		option(&s)
	}
	return s
}

// checkCookieless returns the mistakes in the settings of a resolver that has no cookie.
func (s settings) checkCookieless() error {
	if s.cookie != (preference.Attributes{}) {
		return errors.Join(s.err, errors.New("MaxAge, Path, Domain and Secure are for i18n.Cookie; remove them"))
	}
	return s.err
}
