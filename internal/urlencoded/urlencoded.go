// Package urlencoded reads queries and form bodies in place. Unlike
// url.ParseQuery it builds no map, keeps a pair that has a semicolon, and
// decodes only the values that are asked for, so that a broken value which
// nobody reads is no error.
package urlencoded

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/charset"
)

// Text is an encoded query or form.
type Text struct {
	Raw     string
	Charset charset.Charset
	// Tickets says that a value which begins with Ticket stands for a file.
	Tickets bool
}

// Ticket is not UTF-8, so no text decodes to it.
const Ticket = "\xff"

// Pairs yields each key, decoded where it can be, and its value as it was sent.
func (t Text) Pairs(yield func(key, raw string) bool) {
	for rest := t.Raw; rest != ""; {
		if rest[0] == '&' {
			rest = rest[1:]
			continue
		}
		var key, raw string
		if key, raw, rest = t.Cut(rest); !yield(key, raw) {
			return
		}
	}
}

// The classes of bytes.
const (
	encoded = 1 << iota // may not stand for itself
	endsKey
)

var classes = func() (table [256]uint8) {
	for c := utf8.RuneSelf; c < len(table); c++ {
		table[c] = encoded
	}
	table['%'], table['+'], table['='], table['&'] = encoded, encoded, endsKey, endsKey
	return table
}()

// Cut returns the first pair of text, a part of t, as Pairs would, and what follows it.
func (t *Text) Cut(text string) (key, raw, rest string) {
	end, seen := 0, uint8(0)
	for ; end < len(text) && classes[text[end]] != endsKey; end++ {
		seen |= classes[text[end]]
	}
	if key, rest = text[:end], text[end:]; rest != "" {
		if rest[0] == '&' {
			rest = rest[1:]
		} else if i := strings.IndexByte(rest, '&'); i >= 0 {
			raw, rest = rest[1:i], rest[i+1:]
		} else {
			raw, rest = rest[1:], ""
		}
	}
	if seen != 0 || !t.Charset.IsUTF8() {
		if decoded, err := t.Decode(key); err == nil {
			key = decoded
		}
	}
	return key, raw, rest
}

// Decode returns the text of a value. It fails for a broken escape, and for
// bytes that are not text in the charset.
func (t Text) Decode(raw string) (string, error) {
	if t.Tickets && strings.HasPrefix(raw, Ticket) {
		return raw, nil
	}
	if t.Charset.IsUTF8() {
		if text, ok := Unescape(raw); ok {
			return text, nil
		}
	}
	text, err := url.QueryUnescape(raw)
	if err != nil {
		return "", err
	}
	return t.Charset.String(text)
}

// Unescape decodes a value in UTF-8, or reports false if it does not decode.
func Unescape(raw string) (string, bool) {
	for i := range len(raw) {
		if classes[raw[i]] == encoded {
			return unescapeFrom(raw, i)
		}
	}
	return raw, true
}

// unescapeFrom is Unescape for a value whose first i bytes stand for themselves.
func unescapeFrom(raw string, i int) (string, bool) {
	var text strings.Builder
	text.Grow(len(raw))
	copied, seen := 0, byte(0)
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
			c, next = hexDigits[raw[i+1]]<<4|hexDigits[raw[i+2]], i+3
		}
		if copied < i {
			text.WriteString(raw[copied:i])
		}
		text.WriteByte(c)
		copied, i, seen = next, next-1, seen|c
	}
	text.WriteString(raw[copied:])
	return text.String(), seen < utf8.RuneSelf || utf8.ValidString(text.String())
}

const notHex = 0xFF

var hexDigits = func() (table [256]byte) {
	for c := range table {
		table[c] = notHex
	}
	for value := range byte(16) {
		table["0123456789abcdef"[value]], table["0123456789ABCDEF"[value]] = value, value
	}
	return table
}()

// First returns the first value of key, as it was sent if it does not decode.
func (t Text) First(key string) (string, bool) {
	for k, raw := range t.Pairs {
		if k != key {
			continue
		}
		if text, err := t.Decode(raw); err == nil {
			return text, true
		}
		return raw, true
	}
	return "", false
}

// Exceeds reports whether the text has more than limit pairs.
func (t Text) Exceeds(limit int) bool {
	return len(t.Raw) > limit && strings.Count(strings.TrimSuffix(t.Raw, "&"), "&") >= limit
}
