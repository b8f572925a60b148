package charset

import (
	"bytes"
	"net/http"
	"regexp"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/web"
)

const (
	utf8BOM    = "\xEF\xBB\xBF"
	utf16BEBOM = "\xFE\xFF"
	utf16LEBOM = "\xFF\xFE"
	utf32BEBOM = "\x00\x00\xFE\xFF"
	utf32LEBOM = "\xFF\xFE\x00\x00"

	// sniffed is how many bytes are searched for the NULs that UTF-16 has
	// beside every ASCII character.
	sniffed = 4
	// maxDeclaration bounds the search for an XML declaration's encoding.
	maxDeclaration = 1024
)

var declaration = regexp.MustCompile(`^\s*<\?xml\s(?:[^>]*\s)?encoding\s*=\s*["']([^"'>]*)["']`)

// Body returns a body of text as UTF-8 without a byte order mark. The charset is
// taken from the first of these that names one: a byte order mark; label, which is
// the Content-Type's charset or empty; the XML declaration, if xml is set. The
// default is UTF-8.
//
// UTF-8 is returned in place and unchecked, since the codecs check it as they
// read. Errors are of type *web.Problem: 415 for an unknown charset, 400 for
// bytes that are not text in the charset.
func Body(body []byte, label string, xml bool) ([]byte, error) {
	switch {
	case hasPrefix(body, utf8BOM):
		return body[len(utf8BOM):], nil
	case hasPrefix(body, utf32BEBOM), hasPrefix(body, utf32LEBOM):
		return nil, unsupported("The body is UTF-32, which is not supported")
	case hasPrefix(body, utf16BEBOM):
		label = "utf-16be"
	case hasPrefix(body, utf16LEBOM):
		label = "utf-16le"
	case hasPrefix(body, "\x00") && strings.EqualFold(label, "utf-16"):
		// The label leaves the order open, and Lookup takes it for little-endian.
		label = "utf-16be"
	case label == "" && xml:
		label = declared(body)
	}
	c, ok := Lookup(label)
	if !ok {
		return nil, unsupported("The body's charset is not supported")
	}
	if c.encoding == nil {
		if bytes.IndexByte(body[:min(len(body), sniffed)], 0) >= 0 {
			return nil, binding.BadRequest("The body looks like UTF-16 without a byte order mark: " +
				"send UTF-8, or name the charset in Content-Type.")
		}
		return body, nil
	}
	text, ok := c.decode(body)
	if !ok {
		return nil, notText("body", c.name)
	}
	return bytes.TrimPrefix(text, []byte(utf8BOM)), nil
}

// declared returns the encoding that body's XML declaration names, if any.
func declared(body []byte) string {
	match := declaration.FindSubmatch(body[:min(len(body), maxDeclaration)])
	if match == nil {
		return ""
	}
	label := string(match[1])
	// A declaration that reads as ASCII is not in UTF-16. .NET writes such a
	// one into any document that passes through a string.
	if c, _ := Lookup(label); c.IsUTF16() {
		return ""
	}
	return label
}

func hasPrefix(body []byte, prefix string) bool {
	return len(body) >= len(prefix) && string(body[:len(prefix)]) == prefix
}

func unsupported(cause string) error {
	return &web.Problem{Status: http.StatusUnsupportedMediaType, Detail: cause + ": send UTF-8."}
}
