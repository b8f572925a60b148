package preference

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// chosen returns the user's choice, for which it asks the resolver once. A resolver
// that asks for the locale itself gets no choice.
func chosen(f *frame.Frame) web.Locale {
	resolver := f.App.Languages.Resolver
	if resolver == nil && !f.WithoutRequest { // or else Impose has made the choice
		return web.Locale{}
	}
	lazy := f.Lazy()
	lazy.Locale.Asked.Do(f, func() { setChoice(f, resolver.ResolveLocale(f.Exchange())) })
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return lazy.Locale.Choice
}

func setChoice(f *frame.Frame, choice web.Locale) {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	f.Lazy().Locale.Choice = choice
}

// Impose gives a frame without a request its locale, so that no resolver is asked.
// What l leaves out is as for a user who has chosen nothing.
func Impose(f *frame.Frame, l web.Locale) {
	if resolver, ok := f.App.Languages.Resolver.(plan.LocaleDefaults); ok {
		defaults := resolver.LocaleWithoutChoice()
		l.Language = cmp.Or(l.Language, defaults.Language)
		l.Zone = cmp.Or(l.Zone, defaults.Zone)
	}
	offer := f.App.Languages.Offer
	tag, isOffered := offer.Find(l.Language)
	if !isOffered {
		tag = offer.Default()
	}
	lazy := f.Lazy()
	lazy.Locale.Asked.Do(f, func() { setChoice(f, l) })
	lazy.Locale.Language = tag
	lazy.Locale.Settled = true
}

// SettledLocale returns the request's language, if something has asked for it.
func SettledLocale(f *frame.Frame) (language.Tag, bool) {
	lazy := f.PeekLazy()
	if lazy == nil {
		return language.Und, false
	}
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return lazy.Locale.Language, lazy.Locale.Settled
}

// Locale returns the request's language, which is always one that is offered: the
// user's choice, or without one the best match for Accept-Language.
func Locale(f *frame.Frame) language.Tag {
	if tag, settled := SettledLocale(f); settled {
		return tag
	}
	offer := f.App.Languages.Offer
	tag := offer.Default()
	if choice := chosen(f); choice.Language == language.Und {
		f.Lazy().VaryByLanguage()
		tag = offer.Negotiate(strings.Join(f.Request().Header["Accept-Language"], ","))
	} else if offered, ok := offer.Find(choice.Language); ok {
		tag = offered
	}

	l := &f.Lazy().Locale
	f.Guard.Lock()
	defer f.Guard.Unlock()
	if !l.Settled { // SetLocale may have come first, on another goroutine or in the resolver
		l.Language = tag
		l.Settled = true
	}
	return l.Language
}

// TimeZone returns the zone of dates and times that are sent without one.
func TimeZone(f *frame.Frame) *time.Location {
	return cmp.Or(chosen(f).Zone, time.UTC)
}

var errNoLocaleResolver = errors.New("mvc: the locale comes from Accept-Language and cannot be changed; pass i18n.Cookie or i18n.Session to mvc.New")

// SetLocale changes the language, for this request and later ones. A language that
// is not offered gives this request the default, and is not saved.
func SetLocale(f *frame.Frame, tag language.Tag) error {
	languages := &f.App.Languages
	if languages.Resolver == nil {
		return errNoLocaleResolver
	}
	zone := chosen(f).Zone
	next, isOffered := languages.Offer.Find(tag)
	// A fixed resolver is always asked, so that the caller gets its error.
	if _, fixed := languages.Resolver.(plan.Unchangeable); isOffered || fixed {
		if err := saveLocale(f, web.Locale{Language: next, Zone: zone}); err != nil {
			return err
		}
	} else {
		next = languages.Offer.Default()
	}
	l := &f.Lazy().Locale
	f.Guard.Lock()
	defer f.Guard.Unlock()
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
	offered, _ := f.App.Languages.Offer.Find(chosen(f).Language)
	return saveLocale(f, web.Locale{Language: offered, Zone: zone})
}

func saveLocale(f *frame.Frame, choice web.Locale) error {
	err := reflectx.ErrorOrNil(f.App.Languages.Resolver.SaveLocale(f.Exchange(), choice))
	if err == nil {
		setChoice(f, choice)
	}
	return err
}
