package main

import (
	"fmt"

	"github.com/mvc/mvc/bench/internal/report"
)

const base = "stdlib"

func (g grid) print() {
	g.table("ns (allocations, bytes) a request", func(_ row, c *cell) string {
		return fmt.Sprintf("%.0f (%.0f, %.0f)", report.Median(c.ns), report.Median(c.allocs), report.Median(c.bytes))
	})
	g.table("time relative to "+base+", the median of each round's ratio", func(r row, c *cell) string {
		if r.cells[base] == nil {
			return ""
		}
		return fmt.Sprintf("%.2f", report.Ratio(c.ns, r.cells[base].ns))
	})
	g.summary()
}

func (g grid) table(title string, text func(row, *cell) string) {
	lines := [][]string{append([]string{"Scenario"}, g.peers...)}
	for _, r := range g.rows {
		line := []string{r.name}
		for _, peer := range g.peers {
			entry := ""
			if c := r.cells[peer]; c != nil {
				entry = text(r, c)
			}
			line = append(line, entry)
		}
		lines = append(lines, line)
	}
	report.Table(g.name+": "+title, lines)
}
