package pattern

import "strings"

// Covers reports whether p matches every path that q matches. Where regular
// expressions make that hard to tell, it says no.
func (p *Pattern) Covers(q *Pattern) bool {
	switch {
	case len(p.segments) == 0:
		return true
	case q.catchAll != none && q.catchAll != p.catchAll,
		len(q.segments) < len(p.segments),
		len(q.segments) > len(p.segments) && p.catchAll == none:
		return false
	}
	return pairwise(p, q, p.catchAll == leading, (*segment).covers)
}

// Overlaps reports whether some path may match both p and q. Where regular
// expressions make that hard to tell, it says yes.
func (p *Pattern) Overlaps(q *Pattern) bool {
	switch {
	case p.catchAll == none && len(q.segments) > len(p.segments),
		q.catchAll == none && len(p.segments) > len(q.segments):
		return false
	case p.catchAll != none && q.catchAll != none && p.catchAll != q.catchAll:
		return true
	}
	return pairwise(p, q, p.catchAll == leading || q.catchAll == leading, (*segment).overlaps)
}

// pairwise reports whether ok holds for the segments that p and q have at the
// same positions.
func pairwise(p, q *Pattern, fromEnd bool, ok func(s, t *segment) bool) bool {
	n := min(len(p.segments), len(q.segments))
	a, b := p.segments[:n], q.segments[:n]
	if fromEnd {
		a, b = p.segments[len(p.segments)-n:], q.segments[len(q.segments)-n:]
	}
	for i := range a {
		if !ok(&a[i], &b[i]) {
			return false
		}
	}
	return true
}

func (s *segment) covers(t *segment) bool {
	switch {
	case t.kind == literal:
		return s.matches(t.text)
	case s.kind == variable || s.kind == star:
		return s.empty || !t.empty
	default:
		return s.kind == t.kind && s.text == t.text
	}
}

func (s *segment) overlaps(t *segment) bool {
	switch {
	case t.kind == literal:
		return s.matches(t.text)
	case s.kind == literal:
		return t.matches(s.text)
	}
	a, z := s.affixes()
	b, y := t.affixes()
	return (strings.HasPrefix(a, b) || strings.HasPrefix(b, a)) && (strings.HasSuffix(z, y) || strings.HasSuffix(y, z))
}

// affixes returns the literal text that a segment begins and ends with.
func (s *segment) affixes() (prefix, suffix string) {
	if first := s.parts[0]; !first.wildcard {
		prefix = first.text
	}
	if last := s.parts[len(s.parts)-1]; !last.wildcard {
		suffix = last.text
	}
	return prefix, suffix
}
