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

func (*fixed) SaveLocale(*web.Exchange, web.Locale) error {
	return errors.New("mvc: i18n.Fixed cannot change the locale; use i18n.Cookie or i18n.Session")
}

func (*fixed) Unchangeable() {}
