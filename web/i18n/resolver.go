package i18n

import (
	"errors"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// Cookie keeps a user's language and time zone in a cookie, whose value is
// "de", "de/Europe/Berlin" or, with no language, "-/Europe/Berlin". Until a
// language is chosen, Accept-Language decides. A value that cannot be read is
// no choice.
//
// The cookie is HttpOnly and SameSite=Lax, and Secure under TLS.
func Cookie(name string, options ...Option) web.LocaleResolver {
	s := apply(options)
	cookie := preference.Cookie{Name: name, Attributes: s.cookie}
	return &stored{component.Origin{Site: diag.Caller("i18n.Cookie"), Err: errors.Join(s.err, cookie.Check())}, cookie, s.zone}
}

// Session keeps a user's language and time zone in the HTTP session, under the
// key "mvc.locale". Only a change begins a session. Until a language is chosen,
// Accept-Language decides.
func Session(options ...Option) web.LocaleResolver {
	s := apply(options)
	return &stored{component.Origin{Site: diag.Caller("i18n.Session"), Err: s.checkCookieless()}, preference.Session("mvc.locale"), s.zone}
}

type stored struct {
	component.Origin
	store       preference.Store
	defaultZone *time.Location
}

const noLanguage = "-"

// CookieName lets start-up find two cookies of one name.
func (r *stored) CookieName() string { return preference.CookieName(r.store) }

// LocaleWithoutChoice gives App.Render the default zone.
func (r *stored) LocaleWithoutChoice() web.Locale { return web.Locale{Zone: r.defaultZone} }

func (r *stored) ResolveLocale(x *web.Exchange) web.Locale {
	name, zoneName, _ := strings.Cut(r.store.Load(x), "/")
	tag, known := locales.Parse(name)
	// The zone is read only after a language or "-". Any other prefix may belong
	// to a later format, in which the rest means something else.
	if known || name == noLanguage {
		if zone, ok := locales.Zone(zoneName); ok {
			return web.Locale{Language: tag, Zone: zone}
		}
	}
	return web.Locale{Language: tag, Zone: r.defaultZone}
}

func (r *stored) SaveLocale(x *web.Exchange, l web.Locale) error {
	text := noLanguage
	if l.Language != language.Und {
		text = l.Language.String()
	}
	// The default is not a choice: a user who made none follows a later default.
	if l.Zone != nil && l.Zone != r.defaultZone {
		text += "/" + locales.ZoneName(l.Zone)
	}
	return r.store.Save(x, text)
}

// Fixed gives every request one language, whatever it asks for. Changing the
// language or the time zone is then an error.
func Fixed(tag language.Tag, options ...Option) web.LocaleResolver {
	s := apply(options)
	err := s.checkCookieless()
	if tag == language.Und {
		err = errors.Join(errors.New("its tag is no language; pass one, such as language.English"), err)
	}
	return &fixed{component.Origin{Site: diag.Caller("i18n.Fixed"), Err: err}, web.Locale{Language: tag, Zone: s.zone}}
}

type fixed struct {
	component.Origin
	locale web.Locale
}

func (r *fixed) ResolveLocale(*web.Exchange) web.Locale { return r.locale }

// LocaleWithoutChoice gives App.Render the language and the zone of the pages.
func (r *fixed) LocaleWithoutChoice() web.Locale { return r.locale }

func (*fixed) SaveLocale(*web.Exchange, web.Locale) error {
	return errors.New("mvc: i18n.Fixed cannot change the locale; use i18n.Cookie or i18n.Session")
}

func (*fixed) Unchangeable() {}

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

// ChangeInterceptor changes the language when the query or a urlencoded form
// has param, as in ?lang=de-CH or ?lang=de_CH. A value that is not offered
// gives that request the default, and leaves the user's choice as it was.
//
// It needs a resolver that can save, such as [Cookie] or [Session]. Its order
// is -1000, so it runs before other interceptors.
//
// The change shows in the same request. A blank value is ignored, and strict routes
// ignore the parameter.
func ChangeInterceptor(param string) interface {
	PreHandle(x *web.Exchange) (bool, error)
} {
	return preference.NewInterceptor(diag.Caller("i18n.ChangeInterceptor"), "locale", param, setLanguage)
}

// Switch is a [ChangeInterceptor] for links. After the change, it redirects a GET or
// HEAD to the same address without param. So Back, a reload or a bookmark does not
// undo a later choice. A client that keeps no cookies needs ChangeInterceptor.
//
// A flash crosses that redirect.
func Switch(param string) interface {
	PreHandle(x *web.Exchange) (bool, error)
} {
	return preference.Switch{Interceptor: preference.NewInterceptor(diag.Caller("i18n.Switch"), "locale", param, setLanguage)}
}

func setLanguage(x *web.Exchange, value string) error {
	tag, _ := locales.Parse(value) // language.Und is never offered
	return x.SetLocale(tag)
}
