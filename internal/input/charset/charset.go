// Package charset decodes the text of a request to UTF-8. Labels mean what
// they mean to a browser, so iso-8859-1 and us-ascii are both windows-1252.
// The exception is text that is labelled as ASCII and is valid UTF-8.
package charset

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/mvc/mvc/internal/binding"
)

// Charset is a character encoding. The zero Charset is UTF-8.
type Charset struct {
	encoding encoding.Encoding
	name     string // the canonical name, which unlike the client's label is safe to put in a response
	// ascii is set for a label that promises no byte above 127. Libraries write it by
	// default, also on UTF-8.
	ascii bool
}

var asciiLabels = []string{"us-ascii", "ascii", "ansi_x3.4-1968"}

// Lookup returns the charset that a label names. An empty label is UTF-8.
func Lookup(label string) (Charset, bool) {
	if label == "" || strings.EqualFold(label, "utf-8") {
		return Charset{}, true
	}
	e, err := htmlindex.Get(label)
	if err != nil || e == encoding.Replacement {
		return Charset{}, false
	}
	name, err := htmlindex.Name(e)
	if err != nil || name == "utf-8" {
		return Charset{}, err == nil
	}
	return Charset{e, name, slices.Contains(asciiLabels, strings.ToLower(strings.TrimSpace(label)))}, true
}

// IsUTF8 reports whether c is the zero Charset.
func (c Charset) IsUTF8() bool { return c.encoding == nil }

// IsUTF16 reports whether c encodes even ASCII in two bytes, as no urlencoded text can be.
func (c Charset) IsUTF16() bool { return strings.HasPrefix(c.name, "utf-16") }

// String decodes a form's key or value, already unescaped. Bytes that are not
// text in c give a *web.Problem with the status 400.
func (c Charset) String(s string) (string, error) {
	if c.encoding == nil {
		if !utf8.ValidString(s) {
			return "", notText("form", "utf-8")
		}
		return s, nil
	}
	text, ok := c.decode([]byte(s))
	if !ok {
		return "", notText("form", c.name)
	}
	return string(text), nil
}

// decode reports false for invalid input. The decoders of x/text turn that
// into U+FFFD without an error; a U+FFFD that was really sent is told apart by
// encoding back to the same bytes.
func (c Charset) decode(raw []byte) ([]byte, bool) {
	if c.ascii && utf8.Valid(raw) {
		return raw, true
	}
	text, err := c.encoding.NewDecoder().Bytes(raw)
	if err != nil || !bytes.Contains(text, []byte("\uFFFD")) {
		return text, err == nil
	}
	again, err := c.encoding.NewEncoder().Bytes(text)
	return text, err == nil && bytes.Equal(again, raw)
}

func notText(what, charset string) error {
	return binding.BadRequest("The %s is not valid %s text.", what, charset)
}
