package jsonguard

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// ErrorKind is the reason that a text is refused.
type ErrorKind uint8

// A text is not JSON, or is past one of its [Limits].
const (
	Syntax ErrorKind = iota
	TooDeep
	TooManyValues
)

// Error says what is wrong with a text, and where. It holds nothing of the
// text, so it is fit for a client and for a log.
type Error struct {
	Kind ErrorKind
	// Reason is a phrase such as "expected a value".
	Reason string
	// Offset counts bytes from 0.
	Offset int
	// Line and Column count from 1. Column counts characters, as editors do.
	Line, Column int
}

// Error gives the reason and the place.
func (e *Error) Error() string {
	return fmt.Sprintf("%s at line %d, column %d", e.Reason, e.Line, e.Column)
}

func syntaxError(text []byte, offset int, reason string) error {
	if offset == len(text) {
		reason += ", but the text ends"
	}
	return newError(Syntax, text, offset, reason)
}

func newError(kind ErrorKind, text []byte, offset int, reason string) error {
	before := text[:offset]
	return &Error{
		Kind:   kind,
		Reason: reason,
		Offset: offset,
		Line:   1 + bytes.Count(before, []byte{'\n'}),
		Column: 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]),
	}
}
