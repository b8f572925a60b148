// Package jsonscalar writes and reads JSON's strings, numbers and times, byte
// for byte as encoding/json does. Common values take this package's fast
// paths, and the rest go to jsoniter or to package time.
//
// The functions that append may overwrite the spare capacity of their destination.
package jsonscalar

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/swar"
)

// verbatim marks the ASCII bytes that a string holds without an escape.
var verbatim = func() (table [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = !strings.ContainsRune(`"\<>&`, c)
	}
	return table
}()

// AppendString appends s in quotes, with the escapes that make it safe inside HTML.
func AppendString(dst []byte, s string) []byte {
	start, end := len(dst), len(dst)+len(s)+2
	if end > cap(dst) {
		dst = slices.Grow(dst, len(s)+2)
	}
	dst = dst[:end]
	dst[start] = '"'
	dst[end-1] = '"'
	out := dst[start+1:][:len(s)]
	if len(s) < 8 {
		for i := range len(s) {
			out[i] = s[i]
			if !verbatim[s[i]] {
				return appendEscaped(dst[:start], s, i)
			}
		}
		return dst
	}
	last := len(s) - 8
	for i := 0; i < last; i += 8 {
		x := swar.Load(s[i : i+8])
		if !isVerbatim(x) {
			return appendEscaped(dst[:start], s, i)
		}
		binary.LittleEndian.PutUint64(out[i:i+8], x)
	}
	x := swar.Load(s[last:]) // which may overlap the word before
	if !isVerbatim(x) {
		return appendEscaped(dst[:start], s, last)
	}
	binary.LittleEndian.PutUint64(out[last:], x)
	return dst
}

// IsVerbatim reports whether text is ASCII that a string holds without an escape.
func IsVerbatim(text []byte) bool {
	for ; len(text) >= swar.Size; text = text[swar.Size:] {
		if !isVerbatim(binary.LittleEndian.Uint64(text)) {
			return false
		}
	}
	for _, c := range text {
		if !verbatim[c] {
			return false
		}
	}
	return true
}

// isVerbatim tests eight bytes at once. Subtracting n from each byte of a word
// sets a high bit if one is below n, and a byte that equals c is below 1 once c
// is xored away.
func isVerbatim(x uint64) bool {
	control := x - swar.Ones*' '
	quoteOrAmpersand := (x | swar.Ones*('"'^'&')) ^ (swar.Ones * '&') - swar.Ones
	angle := (x | swar.Ones*('<'^'>')) ^ (swar.Ones * '>') - swar.Ones
	backslash := x ^ (swar.Ones * '\\') - swar.Ones
	return (x|control|quoteOrAmpersand|angle|backslash)&swar.Highs == 0
}
