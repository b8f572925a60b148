package bench

import (
	"math"
	"net/http"
	"testing"

	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/internal/call/typedcall"
)

// allocations is the least of many counts, since pools drop things at random under the race detector.
func allocations(h http.Handler, s drive.Scenario) float64 {
	d, least := drive.NewDriver(h, s), math.Inf(1)
	for range 100 {
		least = min(least, testing.AllocsPerRun(1, func() { d.Run(1) }))
	}
	return least
}

func TestAllocations(t *testing.T) {
	if !typedcall.Available {
		t.Skip("this build calls through reflect")
	}
	pinned := map[string]float64{"create": 5, "invalid": 8, "form": 5, "list": 2, "error": 1, "middleware": 2, "page": 2, "owners": 164}
	mvc, stdlib := MVC(), Stdlib()
	for _, s := range Scenarios {
		got, limit := allocations(App(s, "mvc", mvc), s), allocations(App(s, "stdlib", stdlib), s)
		if got > pinned[s.Name] || got > limit {
			t.Errorf("%s: %v allocations, want at most %v, and stdlib makes %v", s.Name, got, pinned[s.Name], limit)
		}
	}
}
