package bench

import (
	"testing"

	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/internal/call/typedcall"
)

func TestAllocations(t *testing.T) {
	if !typedcall.Available {
		t.Skip("this build calls through reflect")
	}
	pinned := map[string]float64{"create": 5, "invalid": 8, "form": 5, "list": 2, "error": 1, "middleware": 2, "page": 2, "owners": 87}
	mvc, stdlib := MVC(), Stdlib()
	for _, s := range Scenarios {
		got, limit := drive.Allocations(App(s, "mvc", mvc), s), drive.Allocations(App(s, "stdlib", stdlib), s)
		if got > pinned[s.Name] || got > limit {
			t.Errorf("%s: %v allocations, want at most %v, and stdlib makes %v", s.Name, got, pinned[s.Name], limit)
		}
	}
}
