// Package swar searches text eight bytes at a time, as a word whose low byte
// comes first. Its functions are on the hottest paths, and all are inlined.
package swar

import "math/bits"

const (
	// Size is the number of bytes in a word.
	Size = 8
	// Ones has the lowest bit of each byte set, so Ones*c has c in each.
	Ones = 0x0101010101010101
	// Highs has the highest bit of each byte set.
	Highs = 0x80 * Ones
	lows  = 0x7f * Ones
)

// Load returns the first eight bytes of text.
func Load(text string) uint64 {
	_ = text[7]
	return uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
		uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
}

// FindAll returns a word with the highest bit set in each byte where w has c.
func FindAll(w uint64, c byte) uint64 {
	w ^= Ones * uint64(c)
	return ^((w&lows + lows) | w | lows)
}

// Find is FindAll in fewer operations, and right only up to the first c: the bytes
// after that one may be marked too.
func Find(w uint64, c byte) uint64 {
	w ^= Ones * uint64(c)
	return (w - Ones) &^ w & Highs
}

// First returns the position of the first byte that is marked in found.
func First(found uint64) int { return bits.TrailingZeros64(found) / 8 }
