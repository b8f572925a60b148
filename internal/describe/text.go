package describe

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

// text is an explanation as it is printed: a headline, notes, and sections of rows.
type text struct {
	request, outcome string
	notes            []string
	sections         []section
}

type section struct {
	title string
	rows  [][]string
}

func (t *text) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

// add adds a row to the last section, or to a new one if that has another title.
func (t *text) add(title string, cells ...string) {
	if n := len(t.sections); n == 0 || t.sections[n-1].title != title {
		t.sections = append(t.sections, section{title: title})
	}
	last := &t.sections[len(t.sections)-1]
	last.rows = append(last.rows, cells)
}

func (t *text) String() string {
	var b strings.Builder
	b.WriteString(t.request + " " + t.outcome + "\n")
	for _, note := range t.notes {
		b.WriteString(note + "\n")
	}
	for _, s := range t.sections {
		b.WriteString("\n" + s.title + ":\n" + Columns("  ", s.rows))
	}
	return b.String()
}

// Columns aligns rows, each on a line that begins with indent.
func Columns(indent string, rows [][]string) string {
	var aligned, b strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush() // a Builder does not fail
	for line := range strings.Lines(aligned.String()) {
		b.WriteString(indent + strings.TrimRight(line, " \n") + "\n")
	}
	return b.String()
}
