package formats

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/language"
)

//go:generate node tables.mjs

// table has a row for each language, and for each script and region that differs from it.
type table[Row any] map[string]*Row

// readTable reads a generated file, whose lines begin with their tags. rowOf gets the other cells.
func readTable[Row any](text string, rowOf func(cells []string) *Row) table[Row] {
	all := table[Row]{}
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		row := rowOf(cells[1:])
		for tag := range strings.FieldsSeq(cells[0]) {
			all[tag] = row
		}
	}
	return all
}

// of returns the row nearest to a language, or else that of English.
func (all table[Row]) of(tag language.Tag) *Row {
	if row, ok := all[tag.String()]; ok { // package language may infer another script than the table does
		return row
	}
	for name := localeOf(tag).String(); name != ""; {
		if row, ok := all[name]; ok {
			return row
		}
		name = name[:max(strings.LastIndexByte(name, '-'), 0)]
	}
	return all["en"]
}

func firstRune(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}
