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

// scanner checks what encoding/xml leaves unchecked of a document's form.
type scanner struct {
	document                 []byte
	decoder                  *xml.Decoder
	depth                    int
	started, doctype, rooted bool // which parts have been seen
}

func newScanner(document []byte) (*scanner, error) {
	// The decoder checks the UTF-8 of text, but not that of comments.
	if !utf8.Valid(document) {
		line := 1
		for text := range bytes.Lines(document) {
			if !utf8.Valid(text) {
				break
			}
			line++
		}
		return nil, &syntaxError{line, "the text is not UTF-8"}
	}
	return &scanner{document: document, decoder: newDecoder(document)}, nil
}

func (s *scanner) line() int {
	line, _ := s.decoder.InputPos()
	return line
}

// next returns a token, io.EOF after a whole document, or a *syntaxError.
func (s *scanner) next() (xml.Token, error) {
	from := s.decoder.InputOffset()
	token, err := s.decoder.Token()
	var reason string
	switch {
	case errors.Is(err, io.EOF) && s.rooted:
		return nil, io.EOF
	case errors.Is(err, io.EOF):
		reason = "there is no root element"
	case err != nil:
		reason = reword(err)
	default:
		reason = s.check(token, s.document[from:s.decoder.InputOffset()])
	}
	if reason != "" {
		return nil, &syntaxError{s.line(), reason}
	}
	return token, nil
}

// check returns what is wrong with a token in its place, if anything.
func (s *scanner) check(token xml.Token, source []byte) string {
	switch t := token.(type) {
	case xml.StartElement:
		if s.depth == 0 && s.rooted {
			return "there is a second root element"
		}
		s.depth++
		s.rooted = true
	case xml.EndElement:
		s.depth--
	case xml.CharData:
		if s.depth == 0 && !xmlvalue.IsBlank(source) {
			return "there is text outside the root element"
		}
		return "" // Blank lines may come before the declaration.
	case xml.ProcInst:
		if s.started && strings.EqualFold(t.Target, "xml") {
			return "the XML declaration is not at the start"
		}
	case xml.Directive:
		if s.rooted || s.doctype || !bytes.HasPrefix(t, []byte("DOCTYPE")) {
			return "a declaration is out of place"
		}
		if bytes.Contains(t, []byte("<!ENTITY")) {
			return "the DOCTYPE declares entities, which are not supported"
		}
		s.doctype = true
	}
	s.started = true
	return ""
}

// unique returns a *syntaxError if two attributes have one name.
func (s *scanner) unique(attrs []xml.Attr) error {
	if len(attrs) < 2 {
		return nil
	}
	names := make(map[xml.Name]struct{}, len(attrs))
	for _, a := range attrs {
		names[a.Name] = struct{}{}
	}
	if len(names) < len(attrs) {
		return &syntaxError{s.line(), "an attribute is repeated"}
	}
	return nil
}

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
	return "the markup is malformed"
}

// scan passes each token of a document to visit, until the scanner or visit returns an error.
func scan(document []byte, visit func(*scanner, xml.Token) error) error {
	s, err := newScanner(document)
	for err == nil {
		var token xml.Token
		token, err = s.next()
		if err != nil {
			break
		}
		// The visitor goes first: its limits bound the work on attributes.
		err = visit(s, token)
		if start, ok := token.(xml.StartElement); ok && err == nil {
			err = s.unique(start.Attr)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
