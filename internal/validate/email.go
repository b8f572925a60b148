package validate

import "strings"

// isPlainEmail recognises the everyday addresses, which validator accepts too
// but only after a regular expression and a parser. False means "ask validator".
func isPlainEmail(text string) bool {
	local, domain, _ := strings.Cut(text, "@")
	last := strings.LastIndexByte(domain, '.')
	return last > 0 && isWords(local, "_+-") && isWords(domain, "-") &&
		strings.TrimFunc(domain[last+1:], isLetter) == ""
}

// isWords reports whether text is words joined by dots, each of letters, digits
// and the inner characters, and neither beginning nor ending with one of those.
func isWords(text, inner string) bool {
	previous := byte('.')
	for i := range len(text) {
		switch c := text[i]; {
		case isAlphanumeric(c):
		case c == '.' && isAlphanumeric(previous):
		case previous != '.' && strings.IndexByte(inner, c) >= 0:
		default:
			return false
		}
		previous = text[i]
	}
	return isAlphanumeric(previous)
}

func isLetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

func isAlphanumeric(c byte) bool { return isLetter(rune(c)) || c >= '0' && c <= '9' }
