package jsonscalar

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/swar"
)

// commonEscapes are the escapes of the bytes that are common in text and cannot be copied.
var commonEscapes = [256]string{
	'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`, '<': `\u003c`, '>': `\u003e`, '&': `\u0026`,
}

// The states of an automaton that reads text which can be copied: valid UTF-8
// up to U+3FFFF, without ASCII that needs an escape, U+2028 or U+2029. Each is
// the position of its six bits in an entry of transitions.
const (
	stopped = 6 * iota
	between // two characters
	oneMore
	twoMore
	afterE0
	afterED
	afterF0
	afterE2
	afterE280
	stateMask = 63
)

// transitions holds, for each byte, the state that it leads to from each state.
// A transition is then one shift, with no branch to predict.
var transitions = func() (table [256]uint64) {
	lead := func(from, to uint64, first, last int) {
		for c := first; c <= last; c++ {
			table[c] = table[c]&^(stateMask<<from) | to<<from
		}
	}
	for c := range utf8.RuneSelf {
		if verbatim[c] {
			lead(between, between, c, c)
		}
	}
	lead(between, oneMore, 0xC2, 0xDF)
	lead(between, twoMore, 0xE1, 0xEF)
	lead(oneMore, between, 0x80, 0xBF)
	lead(twoMore, oneMore, 0x80, 0xBF)
	lead(between, afterE0, 0xE0, 0xE0)
	lead(afterE0, oneMore, 0xA0, 0xBF)
	lead(between, afterED, 0xED, 0xED)
	lead(afterED, oneMore, 0x80, 0x9F)
	lead(between, afterF0, 0xF0, 0xF0)
	lead(afterF0, twoMore, 0x90, 0xBF)
	lead(between, afterE2, 0xE2, 0xE2)
	lead(afterE2, oneMore, 0x81, 0xBF)
	lead(afterE2, afterE280, 0x80, 0x80)
	lead(afterE280, between, 0x80, 0xBF)
	lead(afterE280, stopped, 0xA8, 0xA9)
	return table
}()

// copyable returns how far s can be copied from i on. whole is false if that is
// in the middle of a character.
func copyable(s string, i int) (end int, whole bool) {
	state := uint64(between)
	for ; i+8 <= len(s); i += 8 {
		b := s[i : i+8]
		if state == between && isVerbatim(swar.Load(b)) {
			continue
		}
		next := step(step(step(step(state, b[0]), b[1]), b[2]), b[3])
		next = step(step(step(step(next, b[4]), b[5]), b[6]), b[7]) & stateMask
		if next == stopped {
			break
		}
		state = next
	}
	for ; i < len(s); i++ {
		next := step(state, s[i]) & stateMask
		if next == stopped {
			break
		}
		state = next
	}
	return i, state == between
}

// step returns the next state in its lowest bits.
func step(state uint64, c byte) uint64 { return transitions[c] >> (state & stateMask) }

// appendEscaped is AppendString for an s whose first i bytes are verbatim.
func appendEscaped(dst []byte, s string, i int) []byte {
	for out, copied := append(dst, '"'), 0; ; {
		end, whole := copyable(s, i)
		out = append(out, s[copied:end]...)
		switch {
		case whole && end == len(s):
			return append(out, '"')
		case !whole || commonEscapes[s[end]] == "":
			return appendUnusual(dst, s)
		}
		out = append(out, commonEscapes[s[end]]...)
		copied = end + 1
		i = end + 1
	}
}

// appendUnusual is AppendString for any s.
func appendUnusual(dst []byte, s string) []byte {
	if strings.ContainsAny(s, "\b\f") { // which the Stream writes as \u0008 and \u000c
		text, _ := json.Marshal(strings.Clone(s)) // a string cannot fail; the clone keeps s from escaping
		return append(dst, text...)
	}
	var stream jsoniter.Stream
	stream.SetBuffer(dst)
	stream.WriteStringWithHTMLEscaped(s)
	return stream.Buffer()
}
