package i18n

import (
	"strings"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/locales"
)

const otherSuffix = ".other"

var formSuffixes = [...]string{
	plural.Zero: ".zero", plural.One: ".one", plural.Two: ".two", plural.Few: ".few", plural.Many: ".many", plural.Other: otherSuffix,
}

// pluralSuffix returns the form for the first of args that is shown as a
// decimal number. The form depends on the digits shown, not on the value: in
// English it is "1 mile", but "1.0 miles".
func pluralSuffix(tag language.Tag, args []any) (suffix string, counted bool) {
	var room [32]byte
	for _, arg := range args {
		text := string(appendArg(room[:0], arg))
		if text != "" && (text[0] == '-' || text[0] == '+') {
			text = text[1:]
		}
		whole, fraction, pointed := strings.Cut(text, ".")
		if !locales.IsDigits(whole) || (pointed && !locales.IsDigits(fraction)) {
			continue
		}
		trimmed := strings.TrimRight(fraction, "0")
		form := plural.Cardinal.MatchPlural(tag, operand(whole), len(fraction), len(trimmed), operand(fraction), operand(trimmed))
		return formSuffixes[form], true
	}
	return "", false
}

// operand shortens digits to a number that the rules cannot tell from them:
// they look at the last six digits, and at whether there are more.
func operand(digits string) int {
	digits = strings.TrimLeft(digits, "0")
	n := 0
	if len(digits) > 6 {
		n = 1
		digits = digits[len(digits)-6:]
	}
	for _, digit := range []byte(digits) {
		n = 10*n + int(digit-'0')
	}
	return n
}
