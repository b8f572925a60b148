package urlencoded

import (
	"strings"
	"unicode/utf8"
)

// Unescaper decodes the values of one text. It must not be copied once it is used.
type Unescaper struct {
	// Expect is about how many bytes all the values have together. It sizes the buffer
	// that short values share, so that they take one allocation.
	Expect int
	text   strings.Builder
}

// maxShared is the most memory that values share.
const maxShared = 512

// Unescape decodes a value in UTF-8, or reports false if it does not decode.
func (u *Unescaper) Unescape(raw string) (string, bool) {
	for i := range len(raw) {
		if classes[raw[i]] == encoded {
			return u.unescapeFrom(raw, i)
		}
	}
	return raw, true
}

// unescapeFrom is Unescape for a value whose first i bytes stand for themselves.
func (u *Unescaper) unescapeFrom(raw string, i int) (string, bool) {
	text := &u.text
	if text.Cap()-text.Len() < len(raw) {
		text.Reset()
		text.Grow(max(len(raw), min(u.Expect, maxShared)))
	}
	start := text.Len()
	copied := 0     // the bytes of raw that text has
	seen := byte(0) // all the decoded bytes ORed, to tell whether they are ASCII
	for ; i < len(raw); i++ {
		c, next := raw[i], i+1
		switch {
		case c == '+':
			c = ' '
		case c != '%':
			seen |= c
			continue
		case i+2 >= len(raw) || hexDigits[raw[i+1]]|hexDigits[raw[i+2]] == notHex:
			return "", false
		default:
			c = hexDigits[raw[i+1]]<<4 | hexDigits[raw[i+2]]
			next = i + 3
		}
		if copied < i {
			text.WriteString(raw[copied:i])
		}
		text.WriteByte(c)
		copied = next
		i = next - 1
		seen = seen | c
	}
	text.WriteString(raw[copied:])
	value := text.String()[start:]
	return value, seen < utf8.RuneSelf || utf8.ValidString(value)
}

const notHex = 0xFF

var hexDigits = func() (table [256]byte) {
	for c := range table {
		table[c] = notHex
	}
	for value := range byte(16) {
		table["0123456789abcdef"[value]] = value
		table["0123456789ABCDEF"[value]] = value
	}
	return table
}()
