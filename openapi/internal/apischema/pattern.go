package apischema

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
)

// Pattern returns the pattern that allows the texts which the Go expression expr
// matches as a whole. A pattern is in the dialect of ECMA-262, which refuses some of
// Go's syntax and gives \s and the dot other meanings. So it is written anew from the
// parsed expression, in what the two have in common. Pattern reports false where that
// is too little: for flags, and for characters that JavaScript may count as two.
func Pattern(expr string) (string, bool) {
	re, err := syntax.Parse(expr, syntax.Perl|syntax.DotNL)
	if err != nil || !isPortable(re) {
		return "", false
	}
	return "^(?:" + writeRegexp(re) + ")$", true
}

func isPortable(re *syntax.Regexp) bool {
	runes := re.Rune
	switch re.Op {
	case syntax.OpNoMatch, syntax.OpBeginLine, syntax.OpEndLine:
		return false
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase != 0 {
			return false
		}
	case syntax.OpCharClass:
		runes, _ = rangesOf(re)
		if len(runes) == 0 {
			return false
		}
	}
	isWide := func(r rune) bool { return utf16.RuneLen(r) != 1 }
	return !slices.ContainsFunc(runes, isWide) && !slices.ContainsFunc(re.Sub, func(sub *syntax.Regexp) bool { return !isPortable(sub) })
}

// rangesOf returns a class as pairs of bounds. For one that runs from the first
// character to the last, as [^a] does, they are those of its gaps.
func rangesOf(class *syntax.Regexp) (bounds []rune, negated bool) {
	all := class.Rune
	if len(all) == 0 || all[0] != 0 || all[len(all)-1] != unicode.MaxRune {
		return all, false
	}
	for gap := range slices.Chunk(all[1:len(all)-1], 2) {
		bounds = append(bounds, gap[0]+1, gap[1]-1)
	}
	return bounds, true
}

// fixedOps are the operators without operands.
var fixedOps = map[syntax.Op]string{
	syntax.OpAnyChar: `[\s\S]`, syntax.OpAnyCharNotNL: `[^\n]`, syntax.OpBeginText: `^`, syntax.OpEndText: `$`,
	syntax.OpWordBoundary: `\b`, syntax.OpNoWordBoundary: `\B`,
}

func writeRegexp(re *syntax.Regexp) string {
	var parts []string
	switch re.Op {
	case syntax.OpLiteral:
		for _, r := range re.Rune {
			parts = append(parts, writeRune(r))
		}
	case syntax.OpCharClass:
		return writeClass(re)
	case syntax.OpCapture:
		return "(?:" + writeRegexp(re.Sub[0]) + ")"
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		return writeGrouped(re.Sub[0], !isAtom(re.Sub[0])) + quantifierOf(re)
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			parts = append(parts, writeGrouped(sub, sub.Op == syntax.OpAlternate))
		}
	case syntax.OpAlternate:
		for _, sub := range re.Sub {
			parts = append(parts, writeRegexp(sub))
		}
		return strings.Join(parts, "|")
	default:
		return fixedOps[re.Op]
	}
	return strings.Join(parts, "")
}

func writeGrouped(re *syntax.Regexp, grouped bool) string {
	if grouped {
		return "(?:" + writeRegexp(re) + ")"
	}
	return writeRegexp(re)
}

// isAtom reports whether a quantifier can follow re directly.
func isAtom(re *syntax.Regexp) bool {
	atoms := []syntax.Op{syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL, syntax.OpCapture}
	return slices.Contains(atoms, re.Op) || (re.Op == syntax.OpLiteral && len(re.Rune) == 1)
}

// quantifierOf leaves out whether it is greedy, which does not change what matches.
func quantifierOf(re *syntax.Regexp) string {
	switch {
	case re.Op == syntax.OpStar:
		return "*"
	case re.Op == syntax.OpPlus:
		return "+"
	case re.Op == syntax.OpQuest:
		return "?"
	case re.Max == re.Min:
		return fmt.Sprintf("{%d}", re.Min)
	case re.Max < 0:
		return fmt.Sprintf("{%d,}", re.Min)
	default:
		return fmt.Sprintf("{%d,%d}", re.Min, re.Max)
	}
}

func writeClass(class *syntax.Regexp) string {
	bounds, negated := rangesOf(class)
	var text strings.Builder
	if negated {
		text.WriteByte('^')
	}
	for pair := range slices.Chunk(bounds, 2) {
		text.WriteString(writeMember(pair[0]))
		if pair[1] > pair[0]+1 {
			text.WriteByte('-')
		}
		if pair[1] > pair[0] {
			text.WriteString(writeMember(pair[1]))
		}
	}
	return "[" + text.String() + "]"
}

// writeMember writes a character within a class.
func writeMember(r rune) string {
	switch {
	case strings.ContainsRune(`\[]^-`, r):
		return `\` + string(r)
	case unicode.IsControl(r):
		return writeRune(r)
	default:
		return string(r)
	}
}

func writeRune(r rune) string {
	if unicode.IsControl(r) {
		return fmt.Sprintf(`\x%02x`, r)
	}
	return regexp.QuoteMeta(string(r))
}
