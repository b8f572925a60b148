package jsoncodec

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"strconv"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/swar"
)

// cursor moves through a text that has passed jsonguard. Its methods rely on
// the text being JSON.
//
// It keeps the position itself and gives the Iterator one value at a time,
// since the Iterator hides its own position, allocates every key, and cannot
// skip a number that is out of range.
type cursor struct {
	text []byte
	pos  int
	iter *jsoniter.Iterator

	// window is a copy of the text from windowStart on, which strings are cut from.
	window      string
	windowStart int
	unescaped   []byte // a buffer for readString
	unused      []byte // what private has left of its last allocation
}

// windowSize is the most text that neighbouring strings share. They take one
// allocation together, and one that is kept holds no more than this in memory.
const windowSize = 512

func (c *cursor) start(text []byte) {
	c.text = text
	c.pos = 0
	c.window = ""
	c.windowStart = 0
}

// peek moves past white space, and returns the byte that follows it.
func (c *cursor) peek() byte {
	for {
		if b := c.text[c.pos]; b > ' ' {
			return b
		}
		c.pos++
	}
}

// skip moves past the next value and returns its text, which is not a copy.
func (c *cursor) skip() []byte {
	c.peek()
	start := c.pos
	c.pos = jsonguard.End(c.text, start)
	return c.text[start:c.pos]
}

// next moves to the next key of an object or element of a list, from its
// opening bracket or from the end of a value. If there is none, it moves past
// the closer.
func (c *cursor) next(closer byte) bool {
	if c.peek() != closer {
		c.pos++
		if c.peek() != closer {
			return true
		}
	}
	c.pos++
	return false
}

func (c *cursor) nextKey() bool  { return c.next('}') }
func (c *cursor) nextElem() bool { return c.next(']') }

// take moves past literal, if that comes next.
func (c *cursor) take(literal string) bool {
	end := c.pos + len(literal)
	if end > len(c.text) || string(c.text[c.pos:end]) != literal {
		return false
	}
	c.pos = end
	return true
}

// literalWords is a literal of up to 16 bytes as two words, which are compared without a
// call. The zero value matches nothing.
type literalWords struct {
	low, high         uint64
	lowMask, highMask uint64
	length            int
}

func wordsOf(literal string) literalWords {
	var text, mask [2 * swar.Size]byte
	if len(literal) > len(text) {
		return literalWords{}
	}
	for i := range copy(text[:], literal) {
		mask[i] = 0xFF
	}
	word := binary.LittleEndian.Uint64
	return literalWords{word(text[:]), word(text[swar.Size:]), word(mask[:]), word(mask[swar.Size:]), len(literal)}
}

// start reports whether text starts with the literal. It may say false near the end of the text.
func (w *literalWords) start(text []byte) bool {
	return len(text) >= 2*swar.Size && w.length > 0 &&
		binary.LittleEndian.Uint64(text)&w.lowMask == w.low && binary.LittleEndian.Uint64(text[swar.Size:])&w.highMask == w.high
}

// The methods that read a value start at its first byte.

func (c *cursor) readBool() bool {
	if c.text[c.pos] == 't' {
		c.pos += len("true")
		return true
	}
	c.pos += len("false")
	return false
}

// readText reads a string. The result may be part of the text.
func (c *cursor) readText() []byte {
	start := c.pos
	end, escaped := jsonguard.StringEnd(c.text, start)
	c.pos = end
	if escaped {
		return []byte(c.unescape(c.text[start:end]))
	}
	return c.text[start+1 : end-1]
}

// readKey reads a key, as readText does, and its colon.
func (c *cursor) readKey() []byte {
	key := c.readText()
	c.skipColon()
	return key
}

func (c *cursor) skipColon() {
	c.peek()
	c.pos++
}

// readString reads a string, which shares no memory with the text.
func (c *cursor) readString() string {
	start := c.pos
	end, escaped := jsonguard.StringEnd(c.text, start)
	c.pos = end
	if escaped {
		return c.unescape(c.text[start:end])
	}
	start = start + 1
	end = end - 1
	switch {
	case start == end:
		return ""
	case start >= c.windowStart && end <= c.windowStart+len(c.window):
	case end-start > windowSize/4:
		return string(c.text[start:end])
	default:
		c.window = string(c.text[start:min(start+windowSize, len(c.text))])
		c.windowStart = start
	}
	return c.window[start-c.windowStart : end-c.windowStart]
}

// private returns a copy of text that user code may keep or change. Short copies share an
// allocation, as strings do, and no part of it is given out twice.
func (c *cursor) private(text []byte) []byte {
	n := len(text)
	if n == 0 || n > windowSize/4 {
		return bytes.Clone(text)
	}
	if n > len(c.unused) {
		c.unused = make([]byte, windowSize)
	}
	copied := c.unused[:n:n]
	c.unused = c.unused[n:]
	copy(copied, text)
	return copied
}

func (c *cursor) unescape(literal []byte) string {
	text, ok := jsonscalar.AppendUnescaped(c.unescaped[:0], literal[1:len(literal)-1])
	if cap(text) <= maxPooled {
		c.unescaped = text
	}
	if ok {
		return string(text)
	}
	defer c.iter.ResetBytes(nil)
	c.iter.Error = nil
	return c.iter.ResetBytes(literal).ReadString()
}

// exactDigits is the length up to which a float64 holds every integer.
const exactDigits = 15

// readFloat reads a number, and reports whether a float64 has the range for it.
func (c *cursor) readFloat() (float64, bool) {
	if f, length := jsonscalar.ShortFloat(c.text[c.pos:]); length > 0 {
		c.pos += length
		return f, true
	}
	f, err := strconv.ParseFloat(string(c.skip()), 64)
	if err != nil {
		return 0, false
	}
	return f, true
}

func isExponent(c byte) bool { return c|0x20 == 'e' }

func startsNumber(c byte) bool { return c == '-' || (c >= '0' && c <= '9') }

// rawMember is a member of an object, as it was written.
type rawMember struct {
	name  string
	text  []byte // from the key to the end of the value
	value []byte
}

// splitObject returns the members of a text that has passed jsonguard, if it is an object.
func splitObject(text []byte) (members []rawMember, isObject bool) {
	c := cursor{text: text}
	if c.peek() != '{' {
		return nil, false
	}
	for c.nextKey() {
		var m rawMember
		start := c.pos
		if key := c.skip(); bytes.IndexByte(key, '\\') < 0 {
			m.name = string(key[1 : len(key)-1])
		} else {
			_ = json.Unmarshal(key, &m.name) // it is a string
		}
		c.skipColon()
		m.value = c.skip()
		m.text = text[start:c.pos]
		members = append(members, m)
	}
	return members, true
}
