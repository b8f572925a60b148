package pattern

import "math/bits"

// Paths are read eight bytes at a time, as a word whose low byte comes first.

const (
	wordSize = 8
	ones     = 0x0101010101010101
	lows     = 0x7f * ones
	highs    = 0x80 * ones
)

// load returns the first eight bytes of text.
func load(text string) uint64 {
	_ = text[7]
	return uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
		uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
}

// lastWord returns the fewer than eight bytes of text that begin at from, and then zeros.
func lastWord(text string, from int) (w uint64) {
	if n := len(text); n >= wordSize {
		return load(text[n-wordSize:]) >> uint(8*(from+wordSize-n)) //nolint:gosec // it is positive
	}
	for i := len(text) - 1; i >= from; i-- {
		w = w<<8 | uint64(text[i])
	}
	return w
}

// find returns a word with the top bit set in each byte where w has c.
func find(w uint64, c byte) uint64 {
	w ^= ones * uint64(c)
	return ^((w&lows + lows) | w | lows)
}

// first returns the position of the first byte that find has found.
func first(found uint64) int { return bits.TrailingZeros64(found) / 8 }

// ended puts a slash after the first size bytes of w, which are all that it has.
func ended(w uint64, size int) uint64 { return w | '/'<<(8*uint(size)&63) } //nolint:gosec // it is positive
