package preference

import (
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

func choice(f *frame.Frame) *frame.Locale {
	l := &f.Lazy().Locale
	if resolver := f.App.Languages.Resolver; resolver != nil && !l.Asked {
		l.Asked = true
		l.Choice = resolver.ResolveLocale(f.Exchange())
	}
	return l
}

// Locale returns the request's language, which is always one that is offered.
func Locale(f *frame.Frame) language.Tag {
	l := choice(f)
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
	if f.App.Languages.Resolver == nil || choice(f).Choice.Zone == nil {
		return time.UTC
	}
	return choice(f).Choice.Zone
}

var errNoLocaleResolver = errors.New("mvc: the locale comes from Accept-Language and cannot be changed; pass i18n.Cookie or i18n.Session to mvc.New")

// SetLocale changes the language, for this request and later ones.
func SetLocale(f *frame.Frame, tag language.Tag) error {
	if f.App.Languages.Resolver == nil {
		return errNoLocaleResolver
	}
	l := choice(f)
	offered, ok := f.App.Languages.Offer.Find(tag)
	if _, fixed := f.App.Languages.Resolver.(plan.Unchangeable); !ok && !fixed {
		l.Language, l.Settled = f.App.Languages.Offer.Default(), true
		return nil
	}
	err := saveChoice(f, web.Locale{Language: offered, Zone: l.Choice.Zone})
	if err == nil {
		l.Language, l.Settled = offered, true
	}
	return err
}

// SetTimeZone changes the zone, for this request and later ones.
func SetTimeZone(f *frame.Frame, zone *time.Location) error {
	if f.App.Languages.Resolver == nil {
		return errNoLocaleResolver
	}
	// A language that is not offered came from the client, and is not stored again.
	offered, _ := f.App.Languages.Offer.Find(choice(f).Choice.Language)
	return saveChoice(f, web.Locale{Language: offered, Zone: zone})
}

func saveChoice(f *frame.Frame, choice web.Locale) error {
	err := reflectx.ErrorOrNil(f.App.Languages.Resolver.SaveLocale(f.Exchange(), choice))
	if err == nil {
		f.PeekLazy().Locale.Choice = choice
	}
	return err
}
