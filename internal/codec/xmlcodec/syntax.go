package xmlcodec

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/codec/xmlvalue"
)

// newDecoder reads text that is UTF-8, whatever its declaration says.
func newDecoder(text []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(text))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return d
}

// syntaxError says why a document is refused, without quoting it.
type syntaxError struct {
	line   int
	reason string
}

func (e *syntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.line, e.reason) }

// scanner checks what the lexer, like encoding/xml, leaves unchecked of a document's form.
type scanner struct {
	lexer
	started, doctype, rooted bool // which parts have been seen
}

func checkUTF8(document []byte) error {
	if utf8.Valid(document) {
		return nil
	}
	line := 1
	for text := range bytes.Lines(document) {
		if !utf8.Valid(text) {
			break
		}
		line++
	}
	return &syntaxError{line, "the text is not UTF-8"}
}

// line is where the last token ends.
func (s *scanner) line() int { return 1 + bytes.Count(s.document[:s.offset], []byte("\n")) }

// check returns what is wrong with the last token in its place, if anything.
func (s *scanner) check(kind tokenKind) string {
	switch kind {
	case endOfDocument:
		if !s.rooted {
			return "there is no root element"
		}
	case startTag:
		if len(s.open) == 1 && s.rooted {
			return "there is a second root element"
		}
		s.rooted = true
	case charData:
		if len(s.open) == 0 && !xmlvalue.IsBlank(s.document[s.from:s.offset]) {
			return "there is text outside the root element"
		}
		return "" // Blank lines may come before the declaration.
	case instruction:
		if s.started && bytes.EqualFold(s.text, []byte("xml")) {
			return "the XML declaration is not at the start"
		}
	case directive:
		if s.rooted || s.doctype || !bytes.HasPrefix(s.text, []byte("DOCTYPE")) {
			return "a declaration is out of place"
		}
		if bytes.Contains(s.text, []byte("<!ENTITY")) {
			return "the DOCTYPE declares entities, which are not supported"
		}
		s.doctype = true
	}
	s.started = true
	return ""
}

// fewAttrs is how many attributes are compared in pairs, at less cost than a map's.
const fewAttrs = 12

// repeatsName reports whether two attributes have one name.
func repeatsName(attrs []xml.Attr) bool {
	if len(attrs) > fewAttrs {
		names := make(map[xml.Name]struct{}, len(attrs))
		for _, a := range attrs {
			names[a.Name] = struct{}{}
		}
		return len(names) < len(attrs)
	}
	for i := range attrs {
		for j := range i {
			if attrs[i].Name == attrs[j].Name {
				return true
			}
		}
	}
	return false
}

// explain has encoding/xml read as far as the token that the lexer has refused, to learn why.
func (s *scanner) explain() *syntaxError {
	d := newDecoder(s.document)
	for d.InputOffset() <= int64(s.from) {
		if _, err := d.Token(); err != nil {
			line, _ := d.InputPos()
			return &syntaxError{line, reword(err)}
		}
	}
	return &syntaxError{s.line(), malformedMarkup}
}

const malformedMarkup = "the markup is malformed"

// rewordings replace encoding/xml's messages, which are recognized by their first
// words. The rest of such a message quotes the document, and must not reach the
// client.
var rewordings = [...]struct{ prefix, reason string }{
	{"unexpected EOF", "the document is cut short"},
	{"element <", "an end tag does not match its start tag"},
	{"unexpected end element", "an end tag has no start tag"},
	{"invalid character entity", "an entity is unknown, or an & is not written &amp;"},
	{"illegal character code", "a character is not allowed in XML"},
	{"unquoted or missing attribute value", "an attribute's value is not in quotes"},
	{"attribute name without =", "an attribute has no value"},
	{"unescaped <", "a < in an attribute is not written &lt;"},
	{"xml: unsupported version", "only XML 1.0 is supported"},
}

func reword(err error) string {
	message := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = syntax.Msg
	}
	for _, r := range rewordings {
		if strings.HasPrefix(message, r.prefix) {
			return r.reason
		}
	}
	return malformedMarkup
}

// scan reads the whole document, and calls visit after each token. It returns a
// *syntaxError, or visit's first error.
func (s *scanner) scan(visit func(tokenKind) error) error {
	if err := checkUTF8(s.document); err != nil {
		return err
	}
	for {
		kind := s.next()
		if kind == malformed {
			return s.explain()
		}
		if reason := s.check(kind); reason != "" {
			return &syntaxError{s.line(), reason}
		}
		if kind == endOfDocument {
			return nil
		}
		// The visitor goes first: its limits bound the work on attributes.
		if err := visit(kind); err != nil {
			return err
		}
		if kind == startTag && repeatsName(s.start.Attr) {
			return &syntaxError{s.line(), "an attribute is repeated"}
		}
	}
}

// checkSyntax returns a *syntaxError unless document is well formed.
func checkSyntax(document []byte) error {
	s := scanner{lexer: lexer{document: document}}
	return s.scan(func(tokenKind) error { return nil })
}
