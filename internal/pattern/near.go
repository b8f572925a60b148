package pattern

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
)

// What it costs to make a path match.
const (
	typoCost    = 1 // a misspelt segment, one that a regular expression refuses, or a trailing slash
	segmentCost = 2 // a segment too many or too few
	otherCost   = 3 // another word altogether
	nearCost    = 3 // the most that is still near
)

// Near reports whether path is a typo or two away from matching p. It returns a
// cost to rank patterns by, and a description of the first difference, which
// quotes nothing from the path.
func (p *Pattern) Near(path *Path) (cost int, difference string, near bool) {
	want, from, to := p.segments, 0, path.len()
	switch p.catchAll {
	case trailing:
		to = min(to, len(want))
	case leading:
		from = max(0, to-len(want))
	}
	if to-from > len(want)+2 {
		return 0, "", false
	}
	var got []string
	for i := from; i < to; i++ {
		got = append(got, path.segment(i))
	}
	var slash miss
	wantsSlash := len(want) > 0 && want[len(want)-1].kind == literal && want[len(want)-1].empty
	hasSlash := len(got) > 0 && got[len(got)-1] == ""
	switch {
	case wantsSlash && hasSlash:
		want, got = want[:len(want)-1], got[:len(got)-1]
	case wantsSlash:
		want, slash = want[:len(want)-1], miss{cost: typoCost, difference: "the path lacks its trailing slash"}
	case hasSlash && len(got) != len(want):
		got, slash = got[:len(got)-1], miss{cost: typoCost, difference: "the path has a trailing slash"}
	}
	best := align(want, got, from)
	if best.difference == "" {
		best.difference = slash.difference
	}
	best.cost += slash.cost
	// Without a word in common, /{id} would be near every short path.
	return best.cost, best.difference, best.cost <= nearCost && best.shared
}

// miss is how a path differs from a pattern.
type miss struct {
	cost       int
	difference string
	shared     bool // a segment is, or resembles, a literal of the pattern
}

// align compares segments, leaving out the one that is best left out where
// their numbers differ by one. got begins at the path's segment first.
func align(want []segment, got []string, first int) miss {
	best := miss{cost: nearCost + 1}
	consider := func(m miss, difference string) {
		m.cost += segmentCost
		if m.shared && m.cost < best.cost {
			best = m
			best.difference = difference
		}
	}
	switch len(got) - len(want) {
	case 0:
		return differ(want, got, first)
	case 1:
		for i := range slices.Backward(got) {
			consider(differ(want, slices.Concat(got[:i], got[i+1:]), first), fmt.Sprintf("segment %d is one too many", first+i+1))
		}
	case -1:
		for i := range slices.Backward(want) {
			consider(differ(slices.Concat(want[:i], want[i+1:]), got, first), "the path lacks the segment "+want[i].source())
		}
	}
	return best
}

func differ(want []segment, got []string, first int) (m miss) {
	for i := range want {
		s := &want[i]
		cost := typoCost
		verb := "does not match"
		if s.matches(got[i]) {
			m.shared = m.shared || s.kind <= mixed
			continue
		}
		if s.kind == literal {
			verb = "is not"
			if resembles(got[i], s.text) {
				m.shared = true
			} else {
				cost = otherCost
			}
		}
		m.cost += cost
		if m.difference == "" {
			m.difference = fmt.Sprintf("segment %d %s %s", first+i+1, verb, s.source())
		}
	}
	return m
}

func resembles(text, word string) bool {
	if len(text) > 4*len(word) { // a client chooses its length
		return false
	}
	_, near := diag.Closest(text, []string{word})
	return near
}

// source returns the segment as it was written.
func (s *segment) source() string {
	var b strings.Builder
	for _, part := range s.parts {
		switch {
		case part.expr != "":
			b.WriteString("{" + part.name + ":" + part.expr + "}")
		case part.name != "":
			b.WriteString("{" + part.name + "}")
		default:
			b.WriteString(part.text)
		}
	}
	return b.String()
}
