package httpx

import (
	"fmt"
	"strings"
)

// CleanHeaderValue returns value with a space for each control character but the tab.
// net/http does that only for line breaks, and only on HTTP/1: it sends the
// others, for which clients refuse the whole response, and on HTTP/2 it drops the header.
func CleanHeaderValue(value string) string {
	var cleaned []byte
	for i := range len(value) {
		if c := value[i]; (c < ' ' && c != '\t') || c == 0x7f {
			if cleaned == nil {
				cleaned = []byte(value)
			}
			cleaned[i] = ' '
		}
	}
	if cleaned == nil {
		return value
	}
	return strings.Trim(string(cleaned), " \t")
}

// EscapeURL escapes the bytes that no URL may hold, and those in also. It leaves
// the escapes that text has, but escapes a % that begins none.
func EscapeURL(text, also string) string {
	var escaped strings.Builder
	escaped.Grow(len(text))
	for i, c := range []byte(text) {
		strayPercent := c == '%' && !beginsWithEscape(text[i:])
		if c <= ' ' || c > '~' || strayPercent || strings.IndexByte(also, c) >= 0 {
			fmt.Fprintf(&escaped, "%%%02X", c)
		} else {
			escaped.WriteByte(c)
		}
	}
	return escaped.String()
}

// beginsWithEscape reports whether text, which begins with %, goes on with two hexadecimal digits.
func beginsWithEscape(text string) bool {
	const digits = "0123456789abcdefABCDEF"
	return len(text) >= 3 && strings.IndexByte(digits, text[1]) >= 0 && strings.IndexByte(digits, text[2]) >= 0
}
