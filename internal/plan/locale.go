package plan

import (
	"errors"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/web"
)

// Languages is an application's locale resolver and messages, either of which may be nil.
type Languages struct {
	Resolver web.LocaleResolver
	Messages web.MessageSource
	Offer    *locales.Offer
}

// Changer is an interceptor that changes the "locale" or the "theme" by a parameter.
type Changer interface {
	ChangeParam() (kind, param string)
}

// Unchangeable is a resolver that cannot save a choice.
type Unchangeable interface{ Unchangeable() }

// locale is what is known of a request's locale.
type locale struct {
	choice   web.Locale
	asked    bool // the resolver has been
	language language.Tag
	settled  bool // language is set
	// recent are the last texts that were taken from the messages, by which a
	// problem's detail is known to be translated already.
	recent [4]string
}

func (l *locale) remember(text string) {
	copy(l.recent[1:], l.recent[:])
	l.recent[0] = text
}

func (f *Frame) choice() *locale {
	l := &f.extra().locale
	if resolver := f.App.Languages.Resolver; resolver != nil && !l.asked {
		l.asked = true
		l.choice = resolver.ResolveLocale(f.Exchange())
	}
	return l
}

// Locale returns the request's language, which is always one that is offered.
func (f *Frame) Locale() language.Tag {
	l := f.choice()
	if l.settled {
		return l.language
	}
	offer := f.App.Languages.Offer
	if l.choice.Language == language.Und {
		Vary(f.W.Header(), "Accept-Language")
		l.language = offer.Negotiate(strings.Join(f.R.Header["Accept-Language"], ","))
	} else if offered, ok := offer.Find(l.choice.Language); ok {
		l.language = offered
	} else {
		l.language = offer.Default()
	}
	l.settled = true
	return l.language
}

// TimeZone returns the zone of dates and times that are sent without one.
func (f *Frame) TimeZone() *time.Location {
	if f.App.Languages.Resolver == nil || f.choice().choice.Zone == nil {
		return time.UTC
	}
	return f.choice().choice.Zone
}

var errNoLocaleResolver = errors.New("mvc: the locale comes from Accept-Language and cannot be changed; pass i18n.Cookie or i18n.Session to mvc.New")

// SetLocale changes the language, for this request and later ones.
func (f *Frame) SetLocale(tag language.Tag) error {
	if f.App.Languages.Resolver == nil {
		return errNoLocaleResolver
	}
	l := f.choice()
	offered, ok := f.App.Languages.Offer.Find(tag)
	if _, fixed := f.App.Languages.Resolver.(Unchangeable); !ok && !fixed {
		l.language, l.settled = f.App.Languages.Offer.Default(), true
		return nil
	}
	err := f.saveChoice(web.Locale{Language: offered, Zone: l.choice.Zone})
	if err == nil {
		l.language, l.settled = offered, true
	}
	return err
}

// SetTimeZone changes the zone, for this request and later ones.
func (f *Frame) SetTimeZone(zone *time.Location) error {
	if f.App.Languages.Resolver == nil {
		return errNoLocaleResolver
	}
	// A language that is not offered came from the client, and is not stored again.
	offered, _ := f.App.Languages.Offer.Find(f.choice().choice.Language)
	return f.saveChoice(web.Locale{Language: offered, Zone: zone})
}

func (f *Frame) saveChoice(choice web.Locale) error {
	err := Failure(f.App.Languages.Resolver.SaveLocale(f.Exchange(), choice))
	if err == nil {
		f.more.locale.choice = choice
	}
	return err
}

// Message returns the text of code in the request's language, or else code.
func (f *Frame) Message(code string, args []any) string {
	if text, ok := f.lookUp(code, args...); ok {
		f.more.locale.remember(text)
		return text
	}
	return code
}

func (f *Frame) lookUp(code string, args ...any) (string, bool) {
	if f.App.Languages.Messages == nil || code == "" {
		return "", false
	}
	return f.App.Languages.Messages.Message(f.Locale(), code, args...)
}

// LabelLanguage sets Content-Language, if the answer has been made for one.
func (f *Frame) LabelLanguage() {
	header := f.W.Header()
	if f.App.Languages.Messages != nil && f.more != nil && f.more.locale.settled && header["Content-Language"] == nil {
		header.Set("Content-Language", f.more.locale.language.String())
	}
}
