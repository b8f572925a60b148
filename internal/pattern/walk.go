package pattern

import (
	"strings"

	"github.com/mvc/mvc/internal/swar"
)

// Cuts is where the segments of a short path end.
type Cuts struct {
	ends  [shortPath]int32
	count int
}

// Walk is the fast path of Parse and Search: it cuts the path text into segments
// and follows them through the index in one pass, eight bytes at a time. It
// returns the first value of the group that Search would visit first. It returns
// nil, and the caller must use Search, if Parse would change or refuse the path, or
// if finding the group needs backtracking or a regular expression.
func (ix *Index[T]) Walk(text string, cuts *Cuts) *T {
	if text == "" || text[0] != '/' || ix.semicolons {
		return nil
	}
	n, to := &ix.exact, 0
	for i := range cuts.ends {
		from := to + 1
		var w uint64
		if from <= len(text)-swar.Size {
			w = swar.Load(text[from:])
		} else {
			w = withSlash(lastWord(text, from), len(text)-from)
		}
		var next *node[T]
		if slashes := swar.FindAll(w, '/'); slashes != 0 {
			to = from + swar.First(slashes)
			w &= slashes ^ (slashes - 1) // keeps the bytes up to the slash, which is keyOf(segment)
			if slots := n.literals.slots; len(slots) > 0 {
				for at, mask := home(w), uint64(len(slots)-1); ; at++ { //nolint:gosec // it is positive
					if e := &slots[at&mask]; e.key == w || e.to == nil {
						next = e.to
						break
					}
				}
			}
			// Give up on parameters, and on a first byte of '.' or '/' (they differ
			// in the lowest bit), which covers dot segments and empty ones.
			if next == nil && (swar.FindAll(w, ';') != 0 || w&0xfe == '.') {
				return nil
			}
		} else {
			to = endOf(text, from+swar.Size)
			next = n.literals.get(text[from:to])
			if next == nil && strings.IndexByte(text[from:to], ';') >= 0 {
				return nil
			}
		}
		if next == nil {
			next = n.wild
			if next == nil {
				return nil
			}
		}
		n = next
		cuts.ends[i] = int32(to) //nolint:gosec // as in cut
		if to == len(text) {
			cuts.count = i + 1
			return n.first
		}
	}
	return nil
}

// endOf returns the index of the first slash at or after from, or len(text).
func endOf(text string, from int) int {
	for from < len(text) && text[from] != '/' {
		from++
	}
	return from
}

// Adopt makes p the path text, which Walk has cut and found a group for.
func (p *Path) Adopt(text string, cuts *Cuts) {
	p.text = text
	p.raw = ""
	p.short = cuts.ends
	p.ends = p.short[:cuts.count]
}
