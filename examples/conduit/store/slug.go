package store

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxStem is in characters.
const maxStem = 60

// slugStem returns the words of a title in lower case, joined by hyphens. Letters
// stay in their own script. A title that has no words gives "article".
func slugStem(title string) string {
	var stem []rune
	inWord := false
	// NFKC picks one encoding for characters that have several, such as é.
	for _, r := range strings.ToLower(norm.NFKC.String(title)) {
		switch {
		case r == '\'' || r == '’':
		case unicode.IsLetter(r) || unicode.IsDigit(r) || (inWord && unicode.IsMark(r)):
			stem = append(stem, r)
			inWord = true
		case inWord:
			stem = append(stem, '-')
			inWord = false
		}
		if len(stem) == maxStem {
			break
		}
	}
	return cmp.Or(strings.TrimSuffix(string(stem), "-"), "article")
}
