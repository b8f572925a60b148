package validate

import (
	"strings"
	"time"
)

// The tests in this file are a fast path that skips validator. They accept the
// usual values of the commonest formats, which validator accepts too, but only
// after a regular expression or a parser. False means that validator must decide.

// chars is a set of ASCII characters.
type chars [256]bool

const (
	lowerLetters = "abcdefghijklmnopqrstuvwxyz"
	upperLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	decimals     = "0123456789"
)

func charsOf(list string) *chars {
	var set chars
	for _, c := range []byte(list) {
		set[c] = true
	}
	return &set
}

var (
	letters       = charsOf(lowerLetters + upperLetters)
	digits        = charsOf(decimals)
	alphanumerics = charsOf(lowerLetters + upperLetters + decimals)
	lowerHex      = charsOf(decimals + "abcdef")
	anyHex        = charsOf(decimals + "abcdefABCDEF")
	inMailbox     = charsOf("_+-")
	inHost        = charsOf("-")
	inPath        = charsOf(lowerLetters + upperLetters + decimals + "-._~/?=&+,:@")
	printables    = charsOf(lowerLetters + upperLetters + decimals + " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")
)

// matches reports whether text is one or more of the characters.
func (set *chars) matches(text string) bool {
	for i := range len(text) {
		if !set[text[i]] {
			return false
		}
	}
	return text != ""
}

// quickFormats has the tests of the rules that take no parameter.
var quickFormats = map[string]func(string) bool{
	"alpha":         letters.matches,
	"alphaspace":    charsOf(lowerLetters + upperLetters + " ").matches,
	"alphanum":      alphanumerics.matches,
	"alphanumspace": charsOf(lowerLetters + upperLetters + decimals + " ").matches,
	"ascii":         printables.matches,
	"printascii":    printables.matches,
	"lowercase":     charsOf(lowerLetters + decimals + " -_.@").matches,
	"uppercase":     charsOf(upperLetters + decimals + " -_.@").matches,
	"number":        digits.matches,
	"numeric":       isDecimal,
	"hexadecimal":   anyHex.matches,
	"hexcolor": func(text string) bool {
		return (len(text) == 4 || len(text) == 7) && text[0] == '#' && anyHex.matches(text[1:])
	},
	"e164":          isPlainPhone,
	"uuid":          isPlainUUID,
	"uuid_rfc4122":  isPlainUUID,
	"uuid4":         isUUIDOf('4'),
	"uuid4_rfc4122": isUUIDOf('4'),
	"uuid7":         isUUIDOf('7'),
	"uri":           isPlainURL,
	"url":           isPlainURL,
	"http_url":      isPlainURL,
	"https_url":     func(text string) bool { return strings.HasPrefix(text, "https:") && isPlainURL(text) },
}

// quickTest returns the test of r, or nil.
func quickTest(r rule) func(string) bool {
	if r.name != "datetime" {
		return quickFormats[r.name]
	}
	return func(text string) bool {
		_, err := time.Parse(r.param, text)
		return err == nil
	}
}

func isDecimal(text string) bool {
	whole, fraction, pointed := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return digits.matches(whole) && (!pointed || digits.matches(fraction))
}

func isPlainPhone(text string) bool {
	number, ok := strings.CutPrefix(text, "+")
	return ok && len(number) >= 8 && len(number) <= 15 && number[0] != '0' && digits.matches(number)
}

func isPlainUUID(text string) bool {
	return len(text) == 36 && text[8] == '-' && text[13] == '-' && text[18] == '-' && text[23] == '-' &&
		lowerHex.matches(text[:8]) && lowerHex.matches(text[9:13]) && lowerHex.matches(text[14:18]) &&
		lowerHex.matches(text[19:23]) && lowerHex.matches(text[24:])
}

func isUUIDOf(version byte) func(string) bool {
	return func(text string) bool {
		return isPlainUUID(text) && text[14] == version && strings.IndexByte("89ab", text[19]) >= 0
	}
}

func isPlainURL(text string) bool {
	rest, ok := strings.CutPrefix(text, "https://")
	if !ok {
		rest, ok = strings.CutPrefix(text, "http://")
	}
	end := dottedWords(rest, inHost)
	if !ok || end == 0 {
		return false
	}
	return end == len(rest) || (rest[end] == '/' && inPath.matches(rest[end:]))
}

func isPlainEmail(text string) bool {
	at := dottedWords(text, inMailbox)
	if at == 0 || at == len(text) || text[at] != '@' || len(text) > maxEmail {
		return false
	}
	domain := text[at+1:]
	last := len(domain) - 1
	for last > 0 && letters[domain[last]] {
		last--
	}
	return last > 0 && domain[last] == '.' && dottedWords(domain, inHost) == len(domain)
}

// dottedWords returns the length of the words, joined by dots, that text starts with.
// Each is of letters, digits and the inner characters, and neither begins nor
// ends with one of those. It returns 0 if the last word ends wrongly.
func dottedWords(text string, inner *chars) int {
	previous, i := byte('.'), 0
	for ; i < len(text); i++ {
		c := text[i]
		if !alphanumerics[c] && (c != '.' || !alphanumerics[previous]) && (previous == '.' || !inner[c]) {
			break
		}
		previous = c
	}
	if !alphanumerics[previous] {
		return 0
	}
	return i
}
