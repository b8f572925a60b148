package diag

import (
	"fmt"
	"strings"
)

// Closest returns the candidate that is the fewest edits away from name, if it
// is near enough to be a typo: one edit for every three letters. Case does not
// count, and swapping two neighbours is one edit. Of equally near candidates,
// the first in alphabetical order wins, so their order does not matter.
func Closest(name string, candidates []string) (string, bool) {
	typed := []rune(strings.ToLower(name))
	best, fewest, found := "", 0, false
	for _, candidate := range candidates {
		meant := []rune(strings.ToLower(candidate))
		edits := distance(typed, meant)
		if edits > max(len(typed), len(meant))/3 {
			continue
		}
		if !found || edits < fewest || (edits == fewest && candidate < best) {
			best, fewest, found = candidate, edits, true
		}
	}
	return best, found
}

// IsOneEditApart is a stricter test than that of Closest: at most one edit turns a into b.
func IsOneEditApart(a, b string) bool {
	return distance([]rune(strings.ToLower(a)), []rune(strings.ToLower(b))) <= 1
}

// Hint returns `; did you mean "Show"?`, to end an error message with, or ""
// if no candidate is near.
func Hint(name string, candidates []string) string {
	if best, ok := Closest(name, candidates); ok {
		return fmt.Sprintf("; did you mean %q?", best)
	}
	return ""
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	// Three rows of the table whose cell i, j is the distance from a[:i] to b[:j].
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			if a[i-1] == b[j-1] {
				row[j] = old[j-1]
				continue
			}
			row[j] = 1 + min(old[j-1], old[j], row[j-1])
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], 1+older[j-2])
			}
		}
	}
	return row[len(b)]
}
