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

// Walk cuts the path text into segments and follows them through the index, in
// one pass. It returns the first value of the group that Search would visit
// first, if the path is one that Parse would take as it is, and the group is
// found without a step back and without a regular expression. Otherwise it returns nil.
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
			w = ended(lastWord(text, from), len(text)-from)
		}
		var next *node[T]
		if slashes := swar.FindAll(w, '/'); slashes != 0 {
			to = from + swar.First(slashes)
			w &= slashes ^ (slashes - 1) // it is the segment's key now
			if slots := n.literals.slots; len(slots) > 0 {
				for at, mask := home(w), uint64(len(slots)-1); ; at++ { //nolint:gosec // it is positive
					if e := &slots[at&mask]; e.key == w || e.to == nil {
						next = e.to
						break
					}
				}
			}
			// Empty and dot segments are among those that begin with these two.
			if next == nil && (swar.FindAll(w, ';') != 0 || w&0xfe == '.') {
				return nil
			}
		} else {
			to = endOf(text, from+swar.Size)
			if next = n.literals.get(text[from:to]); next == nil && strings.IndexByte(text[from:to], ';') >= 0 {
				return nil
			}
		}
		if next == nil {
			if next = n.wild; next == nil {
				return nil
			}
		}
		n, cuts.ends[i] = next, int32(to) //nolint:gosec // as in cut
		if to == len(text) {
			cuts.count = i + 1
			return n.first
		}
	}
	return nil
}

// endOf returns where the segment of text that reaches from ends.
func endOf(text string, from int) int {
	for from < len(text) && text[from] != '/' {
		from++
	}
	return from
}

// Adopt makes p the path text, which Walk has cut and found a group for.
func (p *Path) Adopt(text string, cuts *Cuts) {
	p.text, p.raw, p.short = text, "", cuts.ends
	p.ends = p.short[:cuts.count]
}
