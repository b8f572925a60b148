package jsoncodec

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/mvc/mvc/internal/codec/jsonguard"
)

// lookahead keeps the search for the keys of unions linear. If unions are nested and each
// has its key last, the innermost text is passed once for each. So when the searches have
// passed several times the body's length, the ends of all its lists and objects are indexed.
type lookahead struct {
	passed int    // bytes
	spans  []span // in the order of their starts
}

// span is where a list or an object lies in the body.
type span struct{ start, end int }

// passesBeforeIndex is more than bodies of ordinary depth need.
const passesBeforeIndex = 8

// flatReach is how far findInFlatText looks.
const flatReach = 1024

// findInFlatText is the fast path of seekKey, which does not go from member to member. It
// returns the offset of the key's string in the inside of an object, or 0 if it cannot be sure.
// It is sure if no brace and no escape comes before the key: the match is then a member of
// this object, and not of an inner or a later one, nor part of a string.
func (u *unionPlan) findInFlatText(inside []byte) int {
	inside = inside[:min(len(inside), flatReach)]
	quote := bytes.Index(inside, u.literal[1:]) - 1 // a search that began with the quote would stop at each
	if quote < 0 || inside[quote] != '"' || bytes.IndexByte([]byte(" ,:]}"), u.literal[1]) >= 0 {
		return 0 // a key that begins with one of those bytes could match what follows a string
	}
	before := inside[:quote]
	if bytes.IndexByte(before, '{') >= 0 || bytes.IndexByte(before, '}') >= 0 || bytes.IndexByte(before, '\\') >= 0 {
		return 0
	}
	value := quote + len(u.literal)
	if value < len(inside) && inside[value] == ' ' {
		value++
	}
	if value == len(inside) || inside[value] != '"' {
		return 0
	}
	return value
}

// pass moves c past a value that will be read later.
func (l *lookahead) pass(c *cursor) {
	if first := c.peek(); first != '{' && first != '[' {
		c.pos = jsonguard.End(c.text, c.pos)
		return
	}
	if l.passed/passesBeforeIndex < len(c.text) {
		l.passed += len(c.skip())
		return
	}
	if l.spans == nil {
		l.spans = spansOf(c.text)
	}
	i, _ := slices.BinarySearchFunc(l.spans, c.pos, func(s span, start int) int { return cmp.Compare(s.start, start) })
	c.pos = l.spans[i].end
}

// spansOf finds the lists and objects of a text that has passed jsonguard.
func spansOf(text []byte) (spans []span) {
	var open []int // indices of spans
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			i = jsonguard.End(text, i) - 1
		case '{', '[':
			open = append(open, len(spans))
			spans = append(spans, span{start: i})
		case '}', ']':
			spans[open[len(open)-1]].end = i + 1
			open = open[:len(open)-1]
		}
	}
	return spans
}
