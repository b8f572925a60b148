package describe

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

// page is the text of an explanation: a headline, notes, and sections of rows.
type page struct {
	request, outcome string
	notes            []string
	sections         []section
}

type section struct {
	title string
	rows  [][]string
}

func (p *page) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

// add adds a row to the last section, or to a new one if that has another title.
func (p *page) add(title string, cells ...string) {
	if n := len(p.sections); n == 0 || p.sections[n-1].title != title {
		p.sections = append(p.sections, section{title: title})
	}
	last := &p.sections[len(p.sections)-1]
	last.rows = append(last.rows, cells)
}

func (p *page) String() string {
	var b strings.Builder
	b.WriteString(p.request + " " + p.outcome + "\n")
	for _, note := range p.notes {
		b.WriteString(note + "\n")
	}
	for _, s := range p.sections {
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
