// Package urlencoded reads queries and form bodies in place. Unlike
// url.ParseQuery it builds no map, keeps a pair that has a semicolon, and
// decodes only the values that are asked for, so that a broken value which
// nobody reads is no error.
package urlencoded

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/input/charset"
)

// Text is an encoded query or form.
type Text struct {
	Raw     string
	Charset charset.Charset
	// HasUploads says that a value which begins with UploadPlaceholder stands for a file.
	HasUploads bool
}

// UploadPlaceholder begins the value that stands for a file, when the fields of a
// multipart form are held as a Text. It is not UTF-8, so no text from a client decodes
// to it.
const UploadPlaceholder = "\xff"

// OrText follows the placeholder of a part that is also text, and that text follows it.
const OrText = ":"

// Pairs yields each key, decoded where it can be, and its value as it was sent.
func (t Text) Pairs(yield func(key, raw string) bool) {
	keys := Unescaper{Expect: len(t.Raw)}
	for rest := t.Raw; rest != ""; {
		if rest[0] == '&' {
			rest = rest[1:]
			continue
		}
		var key, raw string
		key, raw, rest = t.cut(rest, &keys)
		if !yield(key, raw) {
			return
		}
	}
}

// The classes of bytes.
const (
	encoded = 1 << iota // needs decoding, or a check that it is UTF-8
	endsKey
)

var classes = func() (table [256]uint8) {
	for c := utf8.RuneSelf; c < len(table); c++ {
		table[c] = encoded
	}
	table['%'] = encoded
	table['+'] = encoded
	table['='] = endsKey
	table['&'] = endsKey
	return table
}()

// Cut returns the first pair of text, as Pairs would, and what follows it. text is
// t.Raw or the rest from an earlier call.
func (t *Text) Cut(text string) (key, raw, rest string) { return t.cut(text, nil) }

// cut is Cut with a buffer for the keys to share, or nil.
func (t *Text) cut(text string, keys *Unescaper) (key, raw, rest string) {
	end, seen := 0, uint8(0)
	for ; end < len(text) && classes[text[end]] != endsKey; end++ {
		seen |= classes[text[end]]
	}
	key = text[:end]
	rest = text[end:]
	if rest != "" {
		if rest[0] == '&' {
			rest = rest[1:]
		} else if i := strings.IndexByte(rest, '&'); i >= 0 {
			raw = rest[1:i]
			rest = rest[i+1:]
		} else {
			raw = rest[1:]
			rest = ""
		}
	}
	if seen != 0 && keys != nil && t.Charset.IsUTF8() {
		if decoded, ok := keys.Unescape(key); ok {
			return decoded, raw, rest
		}
	}
	if seen != 0 || !t.Charset.IsUTF8() {
		if decoded, err := t.Decode(key); err == nil {
			key = decoded
		} else if unescaped, err := url.QueryUnescape(key); err == nil {
			key = unescaped // not valid text; the binder refuses it if it takes the key
		}
	}
	return key, raw, rest
}

// Decode returns the text of a value. It fails for a broken escape, and for
// bytes that are not text in the charset.
func (t Text) Decode(raw string) (string, error) {
	if t.HasUploads && strings.HasPrefix(raw, UploadPlaceholder) {
		_, text, isText := strings.Cut(raw, OrText)
		if !isText {
			return raw, nil
		}
		raw = text
	}
	if t.Charset.IsUTF8() {
		if text, ok := new(Unescaper).Unescape(raw); ok {
			return text, nil
		}
	}
	text, err := url.QueryUnescape(raw)
	if err != nil {
		return "", err
	}
	return t.Charset.String(text)
}

// DecodeFile is Decode for a field that takes files. Of a part that is both a file and
// text, it returns the placeholder.
func (t Text) DecodeFile(raw string) (string, error) {
	if t.HasUploads && strings.HasPrefix(raw, UploadPlaceholder) {
		raw, _, _ = strings.Cut(raw, OrText)
	}
	return t.Decode(raw)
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
