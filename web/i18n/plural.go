package i18n

import (
	"strconv"
	"strings"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
)

const otherSuffix = ".other"

var formSuffixes = [...]string{
	plural.Zero: ".zero", plural.One: ".one", plural.Two: ".two", plural.Few: ".few", plural.Many: ".many", plural.Other: otherSuffix,
}

// pluralSuffix returns the form for the first of args that is shown as a
// decimal number. The form depends on the digits shown, not on the value: in
// English it is "1 mile", but "1.0 miles".
func pluralSuffix(tag language.Tag, args []any) (suffix string, counted bool) {
	for _, arg := range args {
		text := formatArg(arg)
		if text != "" && (text[0] == '-' || text[0] == '+') {
			text = text[1:]
		}
		whole, fraction, pointed := strings.Cut(text, ".")
		if !isDigits(whole) || (pointed && !isDigits(fraction)) {
			continue
		}
		trimmed := strings.TrimRight(fraction, "0")
		form := plural.Cardinal.MatchPlural(tag, operand(whole), len(fraction), len(trimmed), operand(fraction), operand(trimmed))
		return formSuffixes[form], true
	}
	return "", false
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// operand shortens digits to a number that the rules cannot tell from them:
// they look at the last six digits, and at whether there are more.
func operand(digits string) int {
	digits = strings.TrimLeft(digits, "0")
	if len(digits) > 6 {
		digits = "1" + digits[len(digits)-6:]
	}
	n, _ := strconv.Atoi(digits) // no digits are 0
	return n
}
