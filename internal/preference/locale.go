package preference

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// chosen returns the request's cached locale, having asked the resolver once.
func chosen(f *frame.Frame) *frame.Locale {
	l := &f.Lazy().Locale
	if resolver := f.App.Languages.Resolver; resolver != nil && !l.Asked {
		l.Asked = true
		l.Choice = resolver.ResolveLocale(f.Exchange())
	}
	return l
}

// Locale returns the request's language, which is always one that is offered: the
// user's choice, or without one the best match for Accept-Language.
func Locale(f *frame.Frame) language.Tag {
	l := chosen(f)
	if l.Settled {
		return l.Language
	}
	offer := f.App.Languages.Offer
	if l.Choice.Language == language.Und {
		httpx.Vary(f.W.Header(), "Accept-Language")
		l.Language = offer.Negotiate(strings.Join(f.R.Header["Accept-Language"], ","))
	} else if offered, ok := offer.Find(l.Choice.Language); ok {
		l.Language = offered
	} else {
		l.Language = offer.Default()
	}
	l.Settled = true
	return l.Language
}

// TimeZone returns the zone of dates and times that are sent without one.
func TimeZone(f *frame.Frame) *time.Location {
	if f.App.Languages.Resolver == nil {
		return time.UTC
	}
	return cmp.Or(chosen(f).Choice.Zone, time.UTC)
}

var errNoLocaleResolver = errors.New("mvc: the locale comes from Accept-Language and cannot be changed; pass i18n.Cookie or i18n.Session to mvc.New")

// SetLocale changes the language, for this request and later ones. A language that
// is not offered gives this request the default, and is not saved.
func SetLocale(f *frame.Frame, tag language.Tag) error {
	languages := &f.App.Languages
	if languages.Resolver == nil {
		return errNoLocaleResolver
	}
	l := chosen(f)
	next, isOffered := languages.Offer.Find(tag)
	// A fixed resolver is always asked, so that the caller gets its error.
	if _, fixed := languages.Resolver.(plan.Unchangeable); isOffered || fixed {
		if err := saveLocale(f, web.Locale{Language: next, Zone: l.Choice.Zone}); err != nil {
			return err
		}
	} else {
		next = languages.Offer.Default()
	}
	l.Language = next
	l.Settled = true
	return nil
}

// SetTimeZone changes the zone, for this request and later ones.
func SetTimeZone(f *frame.Frame, zone *time.Location) error {
	if f.App.Languages.Resolver == nil {
		return errNoLocaleResolver
	}
	// A language that is not offered came from the client, and is not stored again.
	offered, _ := f.App.Languages.Offer.Find(chosen(f).Choice.Language)
	return saveLocale(f, web.Locale{Language: offered, Zone: zone})
}

func saveLocale(f *frame.Frame, choice web.Locale) error {
	err := reflectx.ErrorOrNil(f.App.Languages.Resolver.SaveLocale(f.Exchange(), choice))
	if err == nil {
		f.Lazy().Locale.Choice = choice
	}
	return err
}
