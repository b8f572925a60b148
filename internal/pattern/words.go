package pattern

import "github.com/mvc/mvc/internal/swar"

// lastWord returns the fewer than eight bytes of text that begin at from, and then zeros.
func lastWord(text string, from int) (w uint64) {
	if n := len(text); n >= swar.Size {
		return swar.Load(text[n-swar.Size:]) >> uint(8*(from+swar.Size-n)) //nolint:gosec // it is positive
	}
	for i := len(text) - 1; i >= from; i-- {
		w = w<<8 | uint64(text[i])
	}
	return w
}

// withSlash puts a slash after the first size bytes of w. The other bytes must be zero.
func withSlash(w uint64, size int) uint64 { return w | '/'<<(8*uint(size)&63) } //nolint:gosec // it is positive
