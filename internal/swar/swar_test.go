package swar_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/swar"
)

func TestSearchesAgreeWithALoop(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the cases must repeat
	for n := range 256 {
		c := byte(n)
		// These are the bytes that a borrow or a carry could confuse with c.
		near := []byte{c, c + 1, c - 1, c ^ 1, c ^ 0x80, 0, 0xff}
		for range 200 {
			var text [swar.Size]byte
			var all uint64
			for i := range text {
				if text[i] = near[random.IntN(len(near))]; text[i] == c {
					all |= 0x80 << (8 * i)
				}
			}
			first := strings.IndexByte(string(append(text[:], c)), c)
			w := swar.Load(string(text[:]))
			if got := swar.FindAll(w, c); got != all {
				t.Fatalf("FindAll(%q, %q) = %#x, want %#x", text, c, got, all)
			}
			if got := swar.First(swar.Find(w, c)); got != first {
				t.Fatalf("Find(%q, %q) finds byte %d first, want %d", text, c, got, first)
			}
		}
	}
}
