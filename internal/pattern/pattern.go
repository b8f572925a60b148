// Package pattern parses path patterns and matches request paths against them.
//
// A pattern is a list of segments, each one of:
//
//	users          a literal
//	{name}.{ext}   mixed: literal text, variables, ? and *
//	{id:[0-9]+}    a variable with a regular expression
//	{id}           a variable
//	*              any segment; at the end, an empty one too
//	** or {*rest}  the catch-all: any number of segments, first or last only
//
// That is also their order of precedence. Matching is linear in the length of
// the path, as Go's regular expressions are.
package pattern

import (
	"cmp"
	"regexp"
	"strings"
)

type kind uint8

const (
	literal kind = iota
	mixed
	constrained
	variable
	star
)

type segment struct {
	kind  kind
	empty bool // matches the empty segment after a trailing slash
	// text is a literal's text. For the other kinds it is the segment without
	// its variables' names, which is equal for segments that match alike.
	text     string
	literals int // characters of literal text in a mixed segment
	re       *regexp.Regexp
	glob     glob // matches in place of re, unless it is nil
	parts    []part
}

// part is a piece of a segment: text, a variable, or a wildcard.
type part struct {
	text, name, expr string
	wildcard         bool
}

func (s *segment) matches(text string) bool {
	switch {
	case s.kind == literal:
		return text == s.text
	case text == "":
		return s.empty
	case s.glob != nil:
		_, ok := s.glob.match(text, 0)
		return ok
	default:
		return s.re == nil || s.re.MatchString(text)
	}
}

// compare orders segments by precedence.
func (s *segment) compare(t *segment) int {
	return cmp.Or(cmp.Compare(s.kind, t.kind), cmp.Compare(t.literals, s.literals))
}

// side says where a pattern's catch-all stands. That of "/**" is trailing.
type side uint8

const (
	none side = iota
	trailing
	leading
)

// Pattern is a parsed pattern. It is immutable.
type Pattern struct {
	text      string
	segments  []segment // without the catch-all
	catchAll  side
	rest      string // the catch-all's name, if it has one
	variables []Variable
	hasRegexp bool
}

// Variable is a named part of a pattern.
type Variable struct {
	Name    string
	segment int // index in segments; -1 for the catch-all
	group   int // submatch or gap within a mixed segment; 0 for a whole segment
}

// String returns the pattern as it was written.
func (p *Pattern) String() string { return p.text }

// Variables lists the variables from the left. The caller must not change it.
func (p *Pattern) Variables() []Variable { return p.variables }

// Names lists the names of the variables from the left.
func (p *Pattern) Names() []string {
	names := make([]string, len(p.variables))
	for i, v := range p.variables {
		names[i] = v.Name
	}
	return names
}

// Variable finds a variable by its name.
func (p *Pattern) Variable(name string) (Variable, bool) {
	for _, v := range p.variables {
		if v.Name == name {
			return v, true
		}
	}
	return Variable{}, false
}

// Matches reports whether the pattern matches path.
func (p *Pattern) Matches(path *Path) bool {
	extra := path.len() - len(p.segments)
	if extra < 0 || (extra > 0 && p.catchAll == none) {
		return false
	}
	shift := p.shift(path)
	for i := range p.segments {
		if !p.segments[i].matches(path.segment(shift + i)) {
			return false
		}
	}
	return true
}

// shift is the position in path of the pattern's first ordinary segment.
func (p *Pattern) shift(path *Path) int {
	if p.catchAll == leading {
		return path.len() - len(p.segments)
	}
	return 0
}

// Value returns what v matched in path, which the pattern must match. The
// value of a catch-all keeps its leading slash.
func (p *Pattern) Value(path *Path, v Variable) string {
	if v.segment < 0 {
		return path.span(p.Span(path, v))
	}
	text := path.segment(p.shift(path) + v.segment)
	if v.group == 0 {
		return text
	}
	if g := p.segments[v.segment].glob; g != nil {
		value, _ := g.match(text, v.group)
		return value
	}
	return p.segments[v.segment].re.FindStringSubmatch(text)[v.group]
}

// Span returns the range of path's segments in which v stands.
func (p *Pattern) Span(path *Path, v Variable) (from, to int) {
	switch {
	case v.segment >= 0:
		from = p.shift(path) + v.segment
		return from, from + 1
	case p.catchAll == leading:
		return 0, p.shift(path)
	default:
		return len(p.segments), path.len()
	}
}

// Canonical is equal for patterns that differ only in the names of their variables.
func (p *Pattern) Canonical() string {
	var b strings.Builder
	b.Grow(len(p.text) + 1)
	b.WriteByte('0' + byte(p.catchAll))
	for i := range p.segments {
		b.WriteByte('/')
		b.WriteString(p.segments[i].text)
	}
	return b.String()
}

// Compare orders by precedence two patterns that match one path. It is
// negative if a wins and zero if all their segments tie.
func Compare(a, b *Pattern) int {
	if c := cmp.Compare(a.tier(), b.tier()); c != 0 {
		return c
	}
	for i := range min(len(a.segments), len(b.segments)) {
		if c := a.segments[i].compare(&b.segments[i]); c != 0 {
			return c
		}
	}
	return cmp.Compare(len(b.segments), len(a.segments))
}

// tier is the first key of precedence: the side of the catch-all. "/**" counts
// as leading, so that it loses to every other pattern.
func (p *Pattern) tier() side {
	if len(p.segments) == 0 {
		return leading
	}
	return p.catchAll
}

// HasCatchAll reports whether the pattern has ** or {*name}.
func (p *Pattern) HasCatchAll() bool { return p.catchAll != none }

// Rest returns what the catch-all, named or not, matched in path.
func (p *Pattern) Rest(path *Path) string { return p.Value(path, Variable{segment: -1}) }

// Literals returns the segments that are plain text and not empty.
func (p *Pattern) Literals() []string {
	var texts []string
	for i := range p.segments {
		if s := &p.segments[i]; s.kind == literal && s.text != "" {
			texts = append(texts, s.text)
		}
	}
	return texts
}
