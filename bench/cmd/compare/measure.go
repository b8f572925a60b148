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
	collected         bool // it runs with the collector on
}

func (c *cell) time(n int) time.Duration {
	clock := report.ThreadTime
	if c.collected {
		clock = report.ProcessTime // the collector has other threads
	}
	start := clock()
	c.driver.Run(n)
	return clock() - start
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

// hugeRequest is the allocation of one request from which its cell runs with the collector on.
// Its samples can hold several whole collections; without them it would always get cold memory.
const hugeRequest = 768 << 10

// collectIfHuge sizes the samples of such a cell for four collections.
func (c *cell) collectIfHuge() {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	c.driver.Run(1)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes >= hugeRequest {
		runtime.GC()
		c.collected = true
		c.n = max(c.n, int(4*headroom()/float64(bytes)))
	}
}

func (c *cell) sample() {
	if c.collected {
		debug.SetGCPercent(100)
		defer debug.SetGCPercent(-1)
	}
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
			c.collectIfHuge()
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

// collect runs a collection, and returns its time divided by the bytes until the next.
func collect() float64 {
	start := report.ProcessTime()
	runtime.GC()
	elapsed := report.ProcessTime() - start
	return float64(elapsed) / headroom()
}

// headroom is what a program with the default GOGC may allocate after the collection that has
// just ended: as many bytes as are live, or enough for a heap of 4 MiB.
func headroom() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	live := float64(stats.HeapAlloc)
	return max(live, 4<<20-live)
}

// chargeCollection adds to each sample the part of a collection that its allocations bring about.
// That leaves out the write barriers and the refilling of pools.
func chargeCollection(rows []row, price float64) {
	for _, r := range rows {
		for _, c := range r.cells {
			if c.collected {
				continue
			}
			for i := range c.ns {
				c.ns[i] += price * c.bytes[i]
			}
		}
	}
}
