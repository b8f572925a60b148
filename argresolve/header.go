package argresolve

import (
	"reflect"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// headerTexts returns a header's values as UTF-8. One that is not is Latin-1,
// which is how a browser's fetch, Java and Python send letters outside ASCII.
// A []byte gets what was sent.
func headerTexts(f *boundField, values []string) []string {
	for _, value := range values {
		if !utf8.ValidString(value) && f.Plan.Core().Type != reflect.TypeFor[[]byte]() {
			return fromLatin1(values)
		}
	}
	return values
}

func fromLatin1(values []string) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		if texts[i] = value; !utf8.ValidString(value) {
			texts[i], _ = charmap.ISO8859_1.NewDecoder().String(value) // every byte is a character
		}
	}
	return texts
}
