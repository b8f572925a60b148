package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/mvc/mvc/bench/internal/report"
)

// usual are the peers that most applications are written in.
var usual = []string{base, "gin", "echo"}

// summary compares mvc with the fastest of the usual peers, and with the fastest of all.
func (g grid) summary() {
	// bare is a lower bound, and no peer.
	all := slices.DeleteFunc(slices.Clone(g.peers), func(peer string) bool { return peer == "mvc" || peer == "bare" })
	columns := [][]string{{base}, usual, all}
	lines := [][]string{{"Scenario", "To " + base, "To the fastest of stdlib, gin, echo", "To the fastest of all"}}
	var every, central [][]float64
	for _, r := range g.rows {
		if r.cells["mvc"] == nil || r.cells[base] == nil {
			continue
		}
		line := []string{r.name}
		var ratios []float64
		for _, peers := range columns {
			peer, ratio := r.against(peers)
			ratios = append(ratios, ratio)
			if len(peers) == 1 {
				line = append(line, fmt.Sprintf("%.2f", ratio))
			} else {
				line = append(line, fmt.Sprintf("(%s) %.2f", peer, ratio))
			}
		}
		lines = append(lines, line)
		every = append(every, ratios)
		if !r.aside {
			central = append(central, ratios)
		}
	}
	if len(every) == 0 {
		return
	}
	if len(central) > 0 && len(central) < len(every) {
		lines = append(lines, means(fmt.Sprintf("Geometric mean of the first %d", len(central)), central))
	}
	lines = append(lines, means(fmt.Sprintf("Geometric mean of all %d", len(every)), every))
	if len(all) == 1 { // the columns are the same
		for i := range lines {
			lines[i] = lines[i][:2]
		}
	}
	report.Table(g.name+": mvc's time", lines)
}

// against returns the fastest of peers, and mvc's time relative to it.
func (r row) against(peers []string) (fastest string, worst float64) {
	for _, peer := range peers {
		if c := r.cells[peer]; c != nil {
			if x := report.Ratio(r.cells["mvc"].ns, c.ns); x > worst {
				fastest, worst = peer, x
			}
		}
	}
	return fastest, worst
}

// means returns a line with the geometric mean of each column.
func means(title string, rows [][]float64) []string {
	line := []string{title}
	for column := range rows[0] {
		sum := 0.0
		for _, ratios := range rows {
			sum += math.Log(ratios[column])
		}
		line = append(line, fmt.Sprintf("%.2f", math.Exp(sum/float64(len(rows)))))
	}
	return line
}
