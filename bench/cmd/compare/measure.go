package main

import (
	"maps"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/bench/internal/report"
)

// cell is one scenario on one peer, with a sample for each round.
type cell struct {
	driver            *drive.Driver
	n                 int
	ns, allocs, bytes []float64
}

func (c *cell) time(n int) time.Duration {
	start := report.ThreadTime()
	c.driver.Run(n)
	return report.ThreadTime() - start
}

// calibrate warms the cell up, and sizes a sample to last about slice and to give every turn its share.
func (c *cell) calibrate(slice time.Duration) {
	turns := c.driver.Turns()
	c.time(turns)
	n := turns
	for c.time(n) < slice/8 {
		n *= 2
	}
	best := min(c.time(n), c.time(n), c.time(n))
	c.n = turns * max(1, int(float64(n/turns)*float64(slice)/float64(best)))
}

func (c *cell) sample() {
	c.driver.Run(1 + c.n/20) // refill the pools and the processor's caches
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	elapsed := c.time(c.n)
	runtime.ReadMemStats(&after)
	n := float64(c.n)
	c.ns = append(c.ns, float64(elapsed)/n)
	c.allocs = append(c.allocs, float64(after.Mallocs-before.Mallocs)/n)
	c.bytes = append(c.bytes, float64(after.TotalAlloc-before.TotalAlloc)/n)
}

// measure samples every cell once a round, and returns what collection costs for a byte allocated, in ns.
//
// All peers share one heap, so a collection would land on whichever cell ran next.
// It is run between rows instead, and timed there.
func measure(rows []row, total, slice time.Duration) (rounds int, price float64) {
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	for _, r := range rows {
		runtime.GC()
		for _, c := range r.cells {
			c.calibrate(slice)
		}
	}
	var prices []float64
	for start := time.Now(); rounds == 0 || time.Since(start) < total; rounds++ {
		for _, r := range rows {
			prices = append(prices, collect())
			cells := slices.Collect(maps.Values(r.cells))
			for _, i := range rand.Perm(len(cells)) { //nolint:gosec // an order of turns
				cells[i].sample()
			}
		}
	}
	return rounds, report.Median(prices)
}

// collect runs a collection, and returns its time divided by the bytes that a program with the
// default GOGC may allocate before the next: as many as are live, or enough for a heap of 4 MiB.
func collect() float64 {
	start := report.ProcessTime()
	runtime.GC()
	elapsed := report.ProcessTime() - start
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	live := float64(stats.HeapAlloc)
	return float64(elapsed) / max(live, 4<<20-live)
}

// chargeCollection adds to each sample the part of a collection that its allocations bring about.
// That leaves out the write barriers and the refilling of pools.
func chargeCollection(rows []row, price float64) {
	for _, r := range rows {
		for _, c := range r.cells {
			for i := range c.ns {
				c.ns[i] += price * c.bytes[i]
			}
		}
	}
}
