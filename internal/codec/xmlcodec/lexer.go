package xmlcodec

import (
	"bytes"
	"encoding/xml"
	"io"
	"strings"
	"unicode/utf8"
)

// tokenKind is what the lexer has read.
type tokenKind uint8

const (
	malformed tokenKind = iota
	endOfDocument
	startTag
	endTag
	charData
	comment
	instruction
	directive
)

// lexer cuts a document of valid UTF-8 into the tokens that an [xml.Decoder] gives, and
// refuses what that refuses. It works in place, where the decoder copies byte by byte and
// allocates for each token. It does not say why it refuses: see [scanner.explain].
type lexer struct {
	document []byte
	known    vocabulary

	// The last token is document[from:offset].
	from, offset int
	// start is the last start tag. Its attributes last until the token after its end tag.
	start xml.StartElement
	// text is that of the last character data, comment or directive, or the target of an
	// instruction. It lasts until the next token.
	text []byte
	// namespaces has an element's declarations until the token after its end tag.
	namespaces namespaces

	open       []openTag
	attrs      []xml.Attr // of the open elements
	selfClosed bool       // the last token was a start tag such as <a/>
	closed     bool       // the last token was an end tag, and its element is still in open
	unescaped  []byte
	nameCheck  *xml.Encoder
}

// openTag is an element whose end tag is still to come.
type openTag struct {
	name []byte // as it was written
	// attrs and declarations count those of the elements around it.
	attrs, declarations int
}

// vocabulary maps the names that a plan looks for to themselves, so that reading one
// allocates nothing. None has a prefix. It is not written after start-up.
type vocabulary map[string]string

func (v vocabulary) add(names ...string) {
	for _, name := range names {
		if name != "" && !strings.Contains(name, ":") {
			v[name] = name
		}
	}
}

func (v vocabulary) text(name []byte) string {
	if known, ok := v[string(name)]; ok {
		return known
	}
	return string(name)
}

func newLexer(document []byte, known vocabulary) lexer {
	return lexer{document: document, known: known, open: make([]openTag, 0, usualDepth)}
}

// rewind goes back to the start of a document that has been read to its end.
func (l *lexer) rewind() { l.offset = 0 }

// next reads a token. It must not be called after malformed.
func (l *lexer) next() tokenKind {
	if l.closed {
		l.leave()
	}
	l.from = l.offset
	switch {
	case l.selfClosed:
		l.selfClosed = false
		l.closed = true
		return endTag
	case l.offset == len(l.document):
		return kindIf(len(l.open) == 0, endOfDocument)
	case !l.take('<'):
		return kindIf(l.readText('<'), charData)
	case l.take('/'):
		return kindIf(l.readEndTag(), endTag)
	case l.take('?'):
		return kindIf(l.readInstruction(), instruction)
	case !l.take('!'):
		return kindIf(l.readStartTag(), startTag)
	case l.takeAll("--"):
		return kindIf(l.readUntil("--") && l.take('>'), comment)
	case l.takeAll("[CDATA["):
		return kindIf(l.readCDATA(), charData)
	default:
		return kindIf(l.delegate(), directive)
	}
}

func kindIf(ok bool, kind tokenKind) tokenKind {
	if ok {
		return kind
	}
	return malformed
}

// leave forgets the element whose end tag was the last token.
func (l *lexer) leave() {
	last := len(l.open) - 1
	l.attrs = l.attrs[:l.open[last].attrs]
	l.namespaces.keep(l.open[last].declarations)
	l.open = l.open[:last]
	l.closed = false
}

// take reads b if it comes next.
func (l *lexer) take(b byte) bool {
	if l.offset < len(l.document) && l.document[l.offset] == b {
		l.offset++
		return true
	}
	return false
}

// takeAll reads s if it comes next.
func (l *lexer) takeAll(s string) bool {
	if !bytes.HasPrefix(l.document[l.offset:], []byte(s)) {
		return false
	}
	l.offset += len(s)
	return true
}

// readUntil reads past the next end, and leaves what came before it in text.
func (l *lexer) readUntil(end string) (found bool) {
	l.text, _, found = bytes.Cut(l.document[l.offset:], []byte(end))
	if found {
		l.offset += len(l.text) + len(end)
	}
	return found
}

func (l *lexer) skipSpace() {
	for l.offset < len(l.document) && classes[l.document[l.offset]]&spaceByte != 0 {
		l.offset++
	}
}

func (l *lexer) readStartTag() bool {
	written := l.readName()
	name, ok := l.splitName(written)
	if !ok {
		return false
	}
	tag := openTag{written, len(l.attrs), len(l.namespaces.declared)}
	for l.skipSpace(); !l.take('>'); l.skipSpace() {
		if l.takeAll("/>") {
			l.selfClosed = true
			break
		}
		if !l.readAttr() {
			return false
		}
	}
	l.open = append(l.open, tag)
	attrs := l.attrs[tag.attrs:]
	for i := range attrs {
		if a := &attrs[i]; a.Name.Space != "" {
			a.Name.Space = l.namespaces.resolve(a.Name.Space)
		}
	}
	if name != (xml.Name{Local: "xmlns"}) {
		name.Space = l.namespaces.resolve(name.Space)
	}
	l.start = xml.StartElement{Name: name, Attr: attrs}
	return true
}

func (l *lexer) readAttr() bool {
	name, ok := l.splitName(l.readName())
	l.skipSpace()
	if !ok || !l.take('=') {
		return false
	}
	l.skipSpace()
	if !l.take('"') && !l.take('\'') {
		return false
	}
	quote := l.document[l.offset-1]
	if !l.readText(quote) || !l.take(quote) {
		return false
	}
	a := xml.Attr{Name: name, Value: string(l.text)}
	if prefix, declares := declaredPrefix(a); declares {
		l.namespaces.declare(prefix, a.Value)
	}
	l.attrs = append(l.attrs, a)
	return true
}

func (l *lexer) readEndTag() bool {
	if len(l.open) == 0 {
		return false
	}
	name := l.open[len(l.open)-1].name
	if !bytes.HasPrefix(l.document[l.offset:], name) {
		return false
	}
	l.offset += len(name)
	l.skipSpace()
	l.closed = true
	return l.take('>')
}

func (l *lexer) readInstruction() bool {
	target := l.readName()
	l.skipSpace()
	if target == nil || !l.readUntil("?>") {
		return false
	}
	isUsual := string(target) != "xml" || bytes.HasPrefix(l.text, []byte(`version="1.0"`))
	l.text = target
	return isUsual || l.delegate()
}

// delegate has encoding/xml read the current token, which is a directive or an XML
// declaration. A document has at most one of each.
func (l *lexer) delegate() bool {
	d := newDecoder(l.document[l.from:])
	token, err := d.RawToken()
	if text, ok := token.(xml.Directive); ok {
		l.text = text
	}
	l.offset = l.from + int(d.InputOffset())
	return err == nil
}

// readName returns the name that comes next, or nil.
func (l *lexer) readName() []byte {
	rest := l.document[l.offset:]
	length, all := 0, byte(0)
	for length < len(rest) && classes[rest[length]]&nameByte != 0 {
		all |= rest[length]
		length++
	}
	l.offset += length
	name := rest[:length]
	if length == 0 || classes[name[0]]&laterNameByte != 0 || (all >= utf8.RuneSelf && !l.allowsName(name)) {
		return nil
	}
	return name
}

// allowsName asks encoding/xml about a name outside ASCII. That package does not export
// its tables of letters, but checks the target of an instruction by them.
func (l *lexer) allowsName(name []byte) bool {
	if l.nameCheck == nil {
		l.nameCheck = xml.NewEncoder(io.Discard)
	}
	return l.nameCheck.EncodeToken(xml.ProcInst{Target: string(name)}) == nil
}

// splitName returns a name with its prefix in Space. A colon at either end is no separator.
func (l *lexer) splitName(written []byte) (_ xml.Name, ok bool) {
	if known, ok := l.known[string(written)]; ok {
		return xml.Name{Local: known}, true
	}
	prefix, local, _ := bytes.Cut(written, []byte(":"))
	switch {
	case written == nil || bytes.IndexByte(local, ':') >= 0:
		return xml.Name{}, false
	case len(prefix) == 0 || len(local) == 0:
		return xml.Name{Local: string(written)}, true
	default:
		return xml.Name{Space: l.known.text(prefix), Local: l.known.text(local)}, true
	}
}
