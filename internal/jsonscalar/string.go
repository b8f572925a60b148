// Package jsonscalar writes and reads JSON's strings, numbers and times, byte
// for byte as encoding/json does. Everyday values take a short way of this
// package's own, and the rest go to jsoniter or to package time.
//
// The functions that append may overwrite the spare capacity of their destination.
package jsonscalar

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"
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
	dst[start], dst[end-1] = '"', '"'
	out := dst[start+1:][:len(s)]
	if len(s) < 8 {
		for i := range len(s) {
			if out[i] = s[i]; !verbatim[s[i]] {
				return appendEscaped(dst[:start], s, i)
			}
		}
		return dst
	}
	last := len(s) - 8
	for i := 0; i < last; i += 8 {
		x := word(s[i : i+8])
		if !isVerbatim(x) {
			return appendEscaped(dst[:start], s, i)
		}
		binary.LittleEndian.PutUint64(out[i:i+8], x)
	}
	x := word(s[last:]) // which may overlap the word before
	if !isVerbatim(x) {
		return appendEscaped(dst[:start], s, last)
	}
	binary.LittleEndian.PutUint64(out[last:], x)
	return dst
}

// word returns the first eight bytes of s.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// ones has a 1 in each byte.
const ones = 0x0101010101010101

// isVerbatim tests eight bytes at once. Subtracting n from each byte of a word
// sets a high bit if one is below n, and a byte that equals c is below 1 once c
// is xored away.
func isVerbatim(x uint64) bool {
	control := x - ones*' '
	quoteOrAmpersand := (x | ones*('"'^'&')) ^ (ones * '&') - ones
	angle := (x | ones*('<'^'>')) ^ (ones * '>') - ones
	backslash := x ^ (ones * '\\') - ones
	return (x|control|quoteOrAmpersand|angle|backslash)&(ones*0x80) == 0
}
