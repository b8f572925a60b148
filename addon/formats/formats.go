// Package formats gives templates four functions, which write a value as the user's
// language does, and a time in the user's zone:
//
//	{{number .Weight}}     1,234.5               1.234,5
//	{{money .Total "EUR"}} €1,234.50             1.234,50 €
//	{{day .Born}}          Mar 4, 2026           04.03.2026
//	{{moment .Seen}}       Mar 4, 2026, 3:07 PM  04.03.2026, 15:07
//
// Pass [New] to mvc.New, beside render.Templates.
//
// The functions also work in App.Render. A decimal never passes through a float. What is nil or null
// is blank, and so is the zero time. The data is the Unicode CLDR's.
package formats

import (
	"strings"

	"github.com/bojanz/currency"
	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

// New returns the component that adds number, money, day and moment. Each gives way to an
// application's own function of that name.
//
// A number is an integer, a float, a decimal, a text such as "12.50", or a type that
// writes itself as one. number shows all decimal places, and money those of the
// currency; a last argument sets them. Halves are rounded away from zero. An unknown
// currency that is written in a template stops start-up. An amount in a language that
// github.com/bojanz/currency lacks is laid out as in English.
//
// Dates are Gregorian. One without a zone, such as a pgtype.Date or a type that writes
// 2026-03-04, is not moved to the user's. An absent Optional is blank. Any other value
// that does not fit is an error of the page.
func New() mvc.Component { return &component{} }

type component struct{}

// String names the component in messages, and lets it replace a parent application's.
func (*component) String() string { return "formats.New" }

// Install adds the functions.
func (*component) Install(s *mvc.Setup) {
	styles, calendars := readNumberStyles(), readCalendars()
	s.Add(
		render.Helper("number", styles.number),
		render.Helper("money", styles.money, render.CheckLiteral(1, checkCurrency)),
		render.Helper("day", calendars.day),
		render.Helper("moment", calendars.moment),
	)
}

// localeOf names a language as CLDR does: with a script only if that is not the language's
// usual one, even where the region implies it. So zh-TW is zh-Hant-TW, and de-Latn is de.
func localeOf(tag language.Tag) currency.Locale {
	base, _, region := tag.Raw()
	locale := currency.Locale{Language: base.String()}
	if region != (language.Region{}) {
		locale.Territory = region.String()
	}
	if tag.String() == locale.Language {
		return locale
	}
	script, _ := tag.Script()
	if usual, _ := language.Make(locale.Language).Script(); script != usual {
		locale.Script = script.String()
	}
	return locale
}

// withDigits replaces the Latin digits in text by those that begin at zero.
func withDigits(zero rune, text string) string {
	return strings.Map(func(r rune) rune {
		if '0' <= r && r <= '9' {
			return zero + r - '0'
		}
		return r
	}, text)
}
