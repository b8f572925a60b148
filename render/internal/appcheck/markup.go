package appcheck

import (
	"bytes"
	"iter"
	"reflect"
	"slices"
	"strings"
	"text/template/parse"

	"github.com/mvc/mvc/render/internal/viewcheck"
)

// Marks stand in a page's markup for what only a request can fill in.
const (
	branchMark = "\x01" // a branch begins or ends
	valueMark  = "\x02" // any value is printed
	numberMark = "\x03" // an integer is printed
	linkMark   = "\x04" // the result of url is printed
	marks      = branchMark + valueMark + numberMark + linkMark
)

// markup is the HTML of a page as one walk sees it: with all its branches, one after another.
type markup struct {
	page      *viewcheck.Page
	text      []byte
	pieces    []piece
	fields    []fieldCall
	condition parse.Node // the innermost around the last piece
}

// piece is the origin of the text from start on.
type piece struct {
	start int
	node  parse.Node
	route string // of a linkMark
}

// fieldCall is a call of the function field with a known name, at an offset of the text.
type fieldCall struct {
	start   int
	written subject
	name    string
}

func (m *markup) reset(page *viewcheck.Page) {
	*m = markup{page: page, text: m.text[:0], pieces: m.pieces[:0], fields: m.fields[:0]}
}

func (m *markup) add(at *viewcheck.Place, p piece, text []byte) {
	var condition parse.Node
	if n := len(at.Conditions); n > 0 {
		condition = at.Conditions[n-1]
	}
	if condition != m.condition {
		m.text = append(m.text, branchMark...)
		m.condition = condition
	}
	p.start = len(m.text)
	m.pieces = append(m.pieces, p)
	m.text = append(m.text, text...)
}

func (m *markup) addField(written subject, name string) {
	m.fields = append(m.fields, fieldCall{len(m.text), written, name})
}

// pieceAt returns the piece that holds an offset of the text.
func (m *markup) pieceAt(offset int) piece {
	i, found := slices.BinarySearchFunc(m.pieces, offset, func(p piece, offset int) int { return p.start - offset })
	if !found {
		i--
	}
	return m.pieces[i]
}

// subjectAt returns where the text at an offset is written.
func (m *markup) subjectAt(offset int) subject {
	p := m.pieceAt(offset)
	return subject{p.node, offset - p.start}
}

func (c *checker) text(at *viewcheck.Place, text *parse.TextNode) {
	c.markup.add(at, piece{node: text}, text.Text)
}

func (c *checker) print(at *viewcheck.Place, action *parse.ActionNode, v viewcheck.Value) {
	p, mark := piece{node: action}, valueMark
	text, isLiteral := v.Text()
	switch last := action.Pipe.Cmds[len(action.Pipe.Cmds)-1]; {
	case last.Args[0] == c.link.function:
		p.route, mark = c.link.route, linkMark
	case isLiteral && text != "" && !strings.ContainsAny(text, "<>&\"' \t\r\n=") && c.syntax.reaches(at):
		p.node, mark = v.Literal, text
	case v.Type != nil && v.Type.Kind() == reflect.Int:
		mark = numberMark
	}
	c.link = link{}
	c.markup.add(at, p, []byte(mark))
}

// tag is a start tag, or an end tag, whose name begins with a slash.
type tag struct {
	name       string
	start      int
	attributes []attribute
	// isOpen says that a value is printed among its attributes, and may be any of them.
	isOpen bool
}

type attribute struct {
	name, value string
	start       int // of the value
	// isConditional says that a branch begins or ends before it, so that it may be left out.
	isConditional bool
}

// all returns the attributes of a name, of which branches can make several.
func (t *tag) all(name string) []attribute {
	var found []attribute
	for _, a := range t.attributes {
		if a.name == name {
			found = append(found, a)
		}
	}
	return found
}

// tags returns the tags of the markup, except those in comments and in elements that hold only text.
func (m *markup) tags() iter.Seq[*tag] {
	return func(yield func(*tag) bool) {
		s := &scanner{text: string(m.text)}
		for s.skipPast("<") {
			t := &tag{start: s.at - 1}
			if s.take("!--") {
				s.skipPast("-->")
				continue
			}
			if s.take("/") {
				t.name = "/"
			}
			if s.at == len(s.text) || !isLetter(s.text[s.at]) {
				continue
			}
			t.name += strings.ToLower(s.until(blanks + marks + "/>"))
			s.readAttributes(t)
			if !yield(t) {
				return
			}
			if t.name == "script" || t.name == "style" || t.name == "textarea" || t.name == "title" {
				s.skipToEnd(t.name)
			}
		}
	}
}

// hasForm is a quick test that spares most pages the scanner.
func (m *markup) hasForm() bool {
	return bytes.Contains(m.text, []byte("<form")) || bytes.Contains(m.text, []byte("<FORM"))
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

const blanks = " \t\r\n\f"

// scanner reads HTML that html/template has accepted. A full tokenizer would not say
// where an attribute is, and would be linked into every program.
type scanner struct {
	text string
	at   int
}

func (s *scanner) take(prefix string) bool {
	if !strings.HasPrefix(s.text[s.at:], prefix) {
		return false
	}
	s.at += len(prefix)
	return true
}

func (s *scanner) skipPast(text string) bool {
	_, after, found := strings.Cut(s.text[s.at:], text)
	s.at = len(s.text) - len(after)
	return found
}

func (s *scanner) skipBlanks() {
	s.at = len(s.text) - len(strings.TrimLeft(s.text[s.at:], blanks))
}

// until reads up to the first of some characters, or to the end.
func (s *scanner) until(stops string) string {
	rest := s.text[s.at:]
	if end := strings.IndexAny(rest, stops); end >= 0 {
		rest = rest[:end]
	}
	s.at += len(rest)
	return rest
}

func (s *scanner) skipToEnd(element string) {
	for s.skipPast("</") {
		if strings.EqualFold(s.until(blanks+"<>"), element) {
			return
		}
	}
}

func (s *scanner) readAttributes(t *tag) {
	isConditional := false
	for s.skipBlanks(); s.at < len(s.text) && !s.take(">"); s.skipBlanks() {
		if s.take(branchMark) {
			isConditional = true
			continue
		}
		if s.take("/") {
			continue
		}
		a := attribute{name: strings.ToLower(s.until(blanks + branchMark + "/>=")), isConditional: isConditional}
		t.isOpen = t.isOpen || strings.ContainsAny(a.name, marks)
		s.skipBlanks()
		if s.take("=") {
			a.value, a.start = s.readValue()
		}
		t.attributes = append(t.attributes, a)
	}
}

func (s *scanner) readValue() (value string, start int) {
	s.skipBlanks()
	for _, quote := range [...]string{`"`, "'"} {
		if s.take(quote) {
			start = s.at
			value = s.until(quote)
			s.take(quote)
			return value, start
		}
	}
	start = s.at
	return s.until(blanks + ">"), start
}
