package web

import (
	"time"

	"golang.org/x/text/language"
)

// Locale is what a user has chosen. Either part may be missing.
type Locale struct {
	// Language is language.Und if none was chosen; Accept-Language then decides.
	Language language.Tag
	// Zone is nil if none was chosen, which means UTC.
	Zone *time.Location
}

// LocaleResolver keeps a user's choice of language and time zone. Without one,
// the language comes from Accept-Language and cannot be changed.
type LocaleResolver interface {
	// ResolveLocale is called at most once in a request, when the locale is
	// first needed. What it cannot read it leaves zero. The framework then
	// finds the language among those that the [MessageSource] offers.
	ResolveLocale(x *Exchange) Locale
	// SaveLocale keeps a changed choice for later requests.
	SaveLocale(x *Exchange, l Locale) error
}

// MessageSource holds an application's texts in its languages.
type MessageSource interface {
	// Languages lists what is offered; the first is the default. It is asked
	// once, at start-up.
	Languages() []language.Tag
	// Message returns the text of code in one of those languages, with args
	// filled in, and whether there is such a code. The text is not HTML.
	Message(tag language.Tag, code string, args ...any) (string, bool)
}

// ThemeResolver keeps a user's choice of theme. Without one, the theme is the
// source's default and cannot be changed.
type ThemeResolver interface {
	// ResolveTheme returns the chosen name, or "". It is called at most once in
	// a request. A name that the [ThemeSource] does not offer gives its default.
	ResolveTheme(x *Exchange) string
	// SaveTheme keeps a changed choice for later requests.
	SaveTheme(x *Exchange, name string) error
}

// ThemeSource holds an application's themes, each a set of named values such as
// the path of a style sheet.
type ThemeSource interface {
	// Themes lists what is offered; the first is the default. It is asked once,
	// at start-up.
	Themes() []string
	// ThemeValue returns the value of key in one of those themes, for a
	// language, and whether there is one.
	ThemeValue(theme string, tag language.Tag, key string) (string, bool)
}
