package drive

import (
	"math"
	"net/http"
	"runtime"
	"slices"
)

// Allocations returns how often h allocates in the costliest turn of s. For each turn it
// is the least of many counts, since pools drop things at random under the race detector.
func Allocations(h http.Handler, s Scenario) float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	d := NewDriver(h, s)
	least := slices.Repeat([]float64{math.Inf(1)}, d.Turns())
	var before, after runtime.MemStats
	for range 20 {
		for turn := range least {
			runtime.ReadMemStats(&before)
			d.Run(1)
			runtime.ReadMemStats(&after)
			least[turn] = min(least[turn], float64(after.Mallocs-before.Mallocs))
		}
	}
	return slices.Max(least)
}
