//go:build !race && !purego

package main

import (
	"slices"
	"strings"
	"testing"
)

func TestWarningsOfGuardsAreThoseOfNew(t *testing.T) {
	t.Parallel()
	m := newModule(t, "guards")
	warnings := m.verdict()
	var places []string
	for _, r := range m.alone() {
		places = append(places, r.at)
		if !strings.Contains(warnings, ": "+r.message+"\n") {
			t.Errorf("%s: mvc.New does not say %q", r.at, r.message)
		}
	}
	if want := []string{"site.go:15", "site.go:33", "site.go:40"}; !slices.Equal(places, want) || !strings.HasPrefix(warnings, "mvc: 3 warnings") {
		t.Errorf("reports at %v, want %v, of\n%s", places, want, warnings)
	}
}
