package viewcheck

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"text/template/parse"
)

// Finding is a mistake in a template.
type Finding struct {
	Position string   // file:line:column
	Message  string   // what is wrong and, after a semicolon, the fix
	Views    []string // those that have it, which are several if its file is shared
}

// Position returns the file, the line and the column of a node.
func Position(n parse.Node) string {
	position, _ := new(parse.Tree).ErrorContext(n)
	return position
}

// subject is a thing that is judged: a node or, in text, a place in one.
type subject struct {
	node   parse.Node
	offset int
	// byWalk keeps the walk's verdicts apart from a visitor's on the same node.
	byWalk bool
}

func (s subject) position() string {
	text, ok := s.node.(*parse.TextNode)
	if !ok {
		return Position(s.node)
	}
	moved := *text
	moved.Pos += parse.Pos(s.offset)
	return Position(&moved)
}

// occasion is a subject with the innermost condition that it is reached under,
// which is nil outside any. That condition may be in a template's caller, so a
// partial that one page hands the wrong type is not excused by other pages.
type occasion struct {
	subject
	condition parse.Node
}

// failure is one walk's mistake.
type failure struct {
	occasion
	blamed subject // where the fix belongs, which is mostly the subject
	view   string
	err    error
}

// verdicts holds what all the walks have made of each subject.
type verdicts struct {
	passed   map[occasion]bool // only those under a condition
	failures []failure
	// takesOptions has the templates that some call hands a map, or what may be
	// one. Their keys may be optional, and then a call without data is no mistake.
	takesOptions map[string]bool
}

// isExcused reports whether other walks show that a failure may be meant.
func (v *verdicts) isExcused(f failure) bool {
	if blank, ok := errors.AsType[*blankError](f.err); ok && v.takesOptions[blank.omittedBy.Name] {
		return true
	}
	return v.passed[f.occasion]
}

// Judge records the verdict of this walk on a node: its mistake, or nil. Pass
// nil also where nothing is known, since a mistake under a condition is a finding
// only if no walk has found the node in order there. A node has one finding at most.
func (p *Place) Judge(n parse.Node, err error) {
	p.record(subject{node: n}, subject{node: n}, err)
}

// JudgeText is Judge for what begins at a byte offset in text.
func (p *Place) JudgeText(text *parse.TextNode, offset int, err error) {
	s := subject{node: text, offset: offset}
	p.record(s, s, err)
}

func (p *Place) record(s, blamed subject, err error) {
	o := occasion{s, p.condition()}
	switch {
	case err != nil:
		p.verdicts.failures = append(p.verdicts.failures, failure{o, blamed, p.Page.View, err})
	case o.condition != nil:
		p.verdicts.passed[o] = true
	}
}

// condition returns the innermost one, or nil.
func (p *Place) condition() parse.Node {
	if len(p.Conditions) == 0 {
		return nil
	}
	return p.Conditions[len(p.Conditions)-1]
}

// findings returns one for each place that is to blame, with the message of its first failure.
func (v *verdicts) findings() []Finding {
	var all []Finding
	indexes := map[subject]int{}
	for _, f := range v.failures {
		if v.isExcused(f) {
			continue
		}
		i, ok := indexes[f.blamed]
		if !ok {
			i = len(all)
			indexes[f.blamed] = i
			all = append(all, Finding{Position: f.blamed.position(), Message: f.err.Error()})
		}
		if !slices.Contains(all[i].Views, f.view) {
			all[i].Views = append(all[i].Views, f.view)
		}
	}
	Sort(all)
	return all
}

// Sort puts findings in the order of files and lines.
func Sort(all []Finding) {
	slices.SortStableFunc(all, func(a, b Finding) int { return comparePositions(a.Position, b.Position) })
}

// comparePositions orders by file, line and column, with line 9 before line 10.
func comparePositions(a, b string) int {
	return slices.CompareFunc(strings.Split(a, ":"), strings.Split(b, ":"), func(a, b string) int {
		x, _ := strconv.Atoi(a)
		y, _ := strconv.Atoi(b)
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	})
}
