package main

import (
	"fmt"
	"strings"
)

const base = "stdlib"

func (g grid) print() {
	g.table("ns (allocations, bytes) a request", func(_ row, c *cell) string {
		return fmt.Sprintf("%.0f (%.0f, %.0f)", median(c.ns), median(c.allocs), median(c.bytes))
	})
	g.table("time relative to "+base+", the median of each round's ratio", func(r row, c *cell) string {
		if r.cells[base] == nil {
			return ""
		}
		return fmt.Sprintf("%.2f", ratio(c, r.cells[base]))
	})
}

func ratio(c, to *cell) float64 {
	ratios := make([]float64, len(c.ns))
	for i := range ratios {
		ratios[i] = c.ns[i] / to.ns[i]
	}
	return median(ratios)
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
	printTable(g.name+": "+title, lines)
}

// printTable prints Markdown with aligned columns. The first line is the head.
func printTable(title string, lines [][]string) {
	widths := make([]int, len(lines[0]))
	for _, line := range lines {
		for i, entry := range line {
			widths[i] = max(widths[i], len(entry))
		}
	}
	fmt.Printf("\n%s\n\n", title)
	for n, line := range lines {
		fmt.Printf("| %-*s |", widths[0], line[0])
		for i := 1; i < len(line); i++ {
			fmt.Printf(" %*s |", widths[i], line[i])
		}
		fmt.Println()
		if n == 0 {
			fmt.Printf("|%s|", strings.Repeat("-", widths[0]+2))
			for _, width := range widths[1:] {
				fmt.Printf("%s:|", strings.Repeat("-", width+1))
			}
			fmt.Println()
		}
	}
}
