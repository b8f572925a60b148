package formats

import (
	_ "embed"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Package currency writes a language that it lacks as English, whose 1,234 is little more than one to
// a reader of Luxembourgish. So it gives the pattern and the symbol, and this table the digits and marks.
//
//go:embed marks.tsv
var marksTable string

// marks are the characters with which a language writes a number.
type marks struct {
	zero           rune
	decimal, group string
}

// numberStyle has a language's marks, which may differ for an amount of money.
type numberStyle struct{ number, amount marks }

type numberStyles struct{ table[numberStyle] }

func readNumberStyles() numberStyles {
	return numberStyles{readTable(marksTable, func(cells []string) *numberStyle {
		zero := firstRune(cells[0])
		return &numberStyle{number: marks{zero, cells[1], cells[2]}, amount: marks{zero, cells[3], cells[4]}}
	})}
}

// rewrite replaces the whole number in text by digits, in the same groups, and fraction. All are written with m.
func (m marks) rewrite(text, digits, fraction string) string {
	start, last := strings.IndexFunc(text, unicode.IsDigit), strings.LastIndexFunc(text, unicode.IsDigit)
	_, size := utf8.DecodeRuneInString(text[last:])
	end := last + size
	groups := strings.FieldsFunc(text[start:end], func(r rune) bool { return !unicode.IsDigit(r) })
	for i, group := range groups {
		n := utf8.RuneCountInString(group)
		groups[i], digits = digits[:n], digits[n:]
	}
	number := strings.Join(groups, m.group)
	if fraction != "" {
		number += m.decimal + fraction
	}
	return text[:start] + withDigits(m.zero, number) + text[end:]
}
