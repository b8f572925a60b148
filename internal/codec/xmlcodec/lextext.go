package xmlcodec

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// The classes of a byte, as bits.
const (
	spaceByte     = 1 << iota
	nameByte      // it may be part of a name
	laterNameByte // but not its first
	notableByte   // in text it is a delimiter, or may be changed or refused
)

// nonCharacterLead is the first byte of U+FFFE and U+FFFF, which XML does not allow.
const nonCharacterLead = 0xEF

var classes = func() (table [256]uint8) {
	for i := range table {
		switch b := byte(i); {
		case b == ' ', b == '\t', b == '\n':
			table[b] = spaceByte
		case b == '\r':
			table[b] = spaceByte | notableByte
		case b < ' ', b == '<', b == '>', b == '&', b == '"', b == '\'':
			table[b] = notableByte
		case b == nonCharacterLead:
			table[b] = nameByte | notableByte
		case '0' <= b && b <= '9', b == '.', b == '-':
			table[b] = nameByte | laterNameByte
		case 'a' <= b && b <= 'z', 'A' <= b && b <= 'Z', b == '_', b == ':', b >= utf8.RuneSelf:
			table[b] = nameByte
		}
	}
	return table
}()

// readText reads up to end, which is < or an attribute's quote, or to the end of the document.
func (l *lexer) readText(end byte) bool {
	rest := l.document[l.offset:]
	length, verbatim := 0, true
	for ; length < len(rest); length++ {
		b := rest[length]
		if classes[b]&notableByte == 0 {
			continue
		}
		if b == end {
			break
		}
		if b == '<' || (b == '>' && end == '<' && bytes.HasSuffix(rest[:length], []byte("]]"))) {
			return false
		}
		verbatim = verbatim && (b == '>' || b == '"' || b == '\'')
	}
	l.offset += length
	l.text = rest[:length]
	return verbatim || l.unescape(true)
}

func (l *lexer) readCDATA() bool { return l.readUntil("]]>") && l.unescape(false) }

// unescape turns the line breaks of text into \n, and resolves its references if it may
// have any. It reports whether XML allows all the characters.
func (l *lexer) unescape(hasReferences bool) bool {
	out := l.unescaped[:0]
	if cap(out) < len(l.text) { // the text never grows
		out = make([]byte, 0, max(len(l.text), 2*cap(out), 64))
	}
	for rest := l.text; len(rest) > 0; {
		if classes[rest[0]]&notableByte == 0 {
			out = append(out, rest[0])
			rest = rest[1:]
			continue
		}
		r, size := utf8.DecodeRune(rest)
		switch {
		case r == '&' && hasReferences:
			r, size = resolveReference(rest)
		case bytes.HasPrefix(rest, []byte("\r\n")):
			r, size = '\n', 2
		case r == '\r':
			r = '\n'
		}
		if !isCharacter(r) {
			return false
		}
		out = utf8.AppendRune(out, r)
		rest = rest[size:]
	}
	l.unescaped = out
	l.text = out
	return true
}

// isCharacter lets surrogates pass, which become U+FFFD, as in encoding/xml.
func isCharacter(r rune) bool {
	return (r >= ' ' && r != 0xFFFE && r != 0xFFFF) || r == '\t' || r == '\n' || r == '\r'
}

// resolveReference returns the character for the reference with which text begins, and the
// length of that reference. The character is 0 if there is none.
func resolveReference(text []byte) (r rune, size int) {
	name, _, found := bytes.Cut(text[1:], []byte(";"))
	if !found {
		return 0, 0
	}
	size = len("&;") + len(name)
	digits, isNumber := bytes.CutPrefix(name, []byte("#"))
	if !isNumber {
		return entity(name), size
	}
	base := 10
	if hex, ok := bytes.CutPrefix(digits, []byte("x")); ok {
		digits = hex
		base = 16
	}
	n, err := strconv.ParseUint(string(digits), base, 32)
	if err != nil || n > unicode.MaxRune {
		return 0, 0
	}
	return rune(n), size
}

// entity returns the character of one of XML's five entities, or 0.
func entity(name []byte) rune {
	switch string(name) {
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "amp":
		return '&'
	case "apos":
		return '\''
	case "quot":
		return '"'
	default:
		return 0
	}
}
