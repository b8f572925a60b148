package diag_test

import (
	"testing"

	"github.com/mvc/mvc/internal/diag"
)

func TestClosest(t *testing.T) {
	tests := []struct {
		name       string
		candidates []string
		want       string
	}{
		{"Shwo", []string{"List", "Show"}, "Show"},
		{"SHOW", []string{"Shop", "Show"}, "Show"},
		{"requird", []string{"required_if", "required"}, "required"},
		{"Pasword", []string{"Password"}, "Password"},
		{"mni", []string{"max", "min"}, "min"},
		{"id", []string{"ID", "ids"}, "ID"},
		{"größe", []string{"grösse"}, "grösse"},
		{"cat", []string{"hat", "bat"}, "bat"},
		{"cat", []string{"bat", "hat"}, "bat"},
		{"a", []string{"b"}, ""},
		{"List", []string{"Show", "Lost2"}, ""},
		{"", []string{"x"}, ""},
		{"Show", nil, ""},
	}
	for _, tt := range tests {
		if got, ok := diag.Closest(tt.name, tt.candidates); got != tt.want || ok != (tt.want != "") {
			t.Errorf("Closest(%q, %q) = %q, %v; want %q", tt.name, tt.candidates, got, ok, tt.want)
		}
	}
}

func TestHint(t *testing.T) {
	if got, want := diag.Hint("Shw", []string{"Show"}), `; did you mean "Show"?`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := diag.Hint("Delete", []string{"Show"}); got != "" {
		t.Errorf("got %q, want no hint", got)
	}
}
