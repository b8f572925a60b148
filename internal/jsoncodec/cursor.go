package jsoncodec

import (
	"reflect"
	"unsafe"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/jsonguard"
)

// cursor is an Iterator over a text that has passed jsonguard, with the
// Iterator's position laid open. Its methods rely on the text being JSON.
//
// The position is needed for what the Iterator's methods do badly: they
// allocate every key, and Skip fails on numbers that are out of range.
type cursor struct {
	*jsoniter.Iterator
	text []byte
	pos  *int
}

// newCursor holds this package's use of unsafe for reading. Invariant: the
// Iterator's field head is the offset of the next byte to read. reflect finds
// the field and the assertion checks its type, so another layout would panic
// rather than corrupt memory.
func newCursor(engine jsoniter.API) cursor {
	iter := jsoniter.NewIterator(engine)
	head := reflect.ValueOf(iter).Elem().FieldByName("head")
	pos := reflect.NewAt(head.Type(), unsafe.Pointer(head.UnsafeAddr())) //nolint:gosec // see the invariant
	return cursor{Iterator: iter, pos: pos.Interface().(*int)}
}

func (c *cursor) start(text []byte) {
	c.text, c.Error = text, nil
	c.ResetBytes(text)
}

// peek moves past white space, and returns the byte that follows it.
func (c *cursor) peek() byte {
	for c.text[*c.pos] <= ' ' {
		*c.pos++
	}
	return c.text[*c.pos]
}

// skip moves past the next value and returns its text, which is not a copy.
func (c *cursor) skip() []byte {
	c.peek()
	start := *c.pos
	*c.pos = jsonguard.End(c.text, start)
	return c.text[start:*c.pos]
}

// readText reads a string. The result may be part of the text.
func (c *cursor) readText() []byte {
	start := *c.pos
	text := c.ReadStringAsSlice()
	for _, b := range text {
		if b == '\\' {
			*c.pos = start
			return []byte(c.ReadString())
		}
	}
	return text
}

// nextKey moves to an object's next key, from its opening brace or from the
// end of a value. If there is none, it moves past the object.
func (c *cursor) nextKey() bool {
	if c.peek() != '}' {
		*c.pos++
		if c.peek() != '}' {
			return true
		}
	}
	*c.pos++
	return false
}

// readKey reads a key, as readText does, and its colon.
func (c *cursor) readKey() []byte {
	key := c.readText()
	c.peek()
	*c.pos++
	return key
}

func startsNumber(c byte) bool { return c == '-' || c >= '0' && c <= '9' }
