// Package report has what the commands share: clocks, medians and tables.
package report

import (
	"fmt"
	"slices"
	"strings"
)

// Table prints Markdown with aligned columns. The first line is the head.
func Table(title string, lines [][]string) {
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

// Median returns the middle of v.
func Median(v []float64) float64 {
	s := slices.Sorted(slices.Values(v))
	return (s[(len(s)-1)/2] + s[len(s)/2]) / 2
}

// Ratio returns the median of the ratios of samples that were taken in the same round.
func Ratio(samples, to []float64) float64 {
	ratios := make([]float64, len(samples))
	for i := range ratios {
		ratios[i] = samples[i] / to[i]
	}
	return Median(ratios)
}
