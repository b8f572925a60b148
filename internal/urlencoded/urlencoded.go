// Package urlencoded reads queries and form bodies in place. Unlike
// url.ParseQuery it builds no map, keeps a pair that has a semicolon, and
// decodes only the values that are asked for, so that a broken value which
// nobody reads is no error.
package urlencoded

import (
	"net/url"
	"strings"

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
		var pair string
		if pair, rest, _ = strings.Cut(rest, "&"); pair == "" {
			continue
		}
		key, raw, _ := strings.Cut(pair, "=")
		if decoded, err := t.Decode(key); err == nil {
			key = decoded
		}
		if !yield(key, raw) {
			return
		}
	}
}

// Decode returns the text of a value. It fails for a broken escape, and for
// bytes that are not text in the charset.
func (t Text) Decode(raw string) (string, error) {
	if t.Charset == (charset.Charset{}) && plain(raw) || t.Tickets && strings.HasPrefix(raw, Ticket) {
		return raw, nil
	}
	text, err := url.QueryUnescape(raw)
	if err != nil {
		return "", err
	}
	return t.Charset.String(text)
}

func plain(raw string) bool {
	for i := range len(raw) {
		if c := raw[i]; c == '%' || c == '+' || c >= 0x80 {
			return false
		}
	}
	return true
}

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
