package argresolve

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/frame"
)

// cookieValues returns the cookies of one name as a browser keeps them. It does
// not ask net/http, which passes over in silence a value that has a quote, a
// backslash or a letter outside ASCII, though scripts store such text.
func cookieValues(f *frame.Frame, name string) sentValues {
	var g sentValues
	for _, line := range f.R.Header["Cookie"] {
		for cookie := range strings.SplitSeq(line, ";") {
			key, value, _ := strings.Cut(cookie, "=")
			if strings.Trim(key, " \t") != name {
				continue
			}
			if value = cookieText(value); !utf8.ValidString(value) {
				return sentValues{parseErr: notEncoded}
			}
			g.values = append(g.values, value)
		}
	}
	return g
}

// cookieText takes off the quotes around a value and decodes its percent
// escapes. A value that is not so encoded is taken as it is.
func cookieText(value string) string {
	value = strings.Trim(value, " \t")
	if len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' {
		value = value[1 : len(value)-1]
	}
	if decoded, err := url.PathUnescape(value); err == nil && utf8.ValidString(decoded) {
		return decoded
	}
	return value
}
