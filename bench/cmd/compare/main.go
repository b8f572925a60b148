// Command compare times every scenario on every peer, in process and in
// interleaved rounds, and prints Markdown tables.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"net/http"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/bench"
)

// cell is one scenario on one peer, with a sample for each round.
type cell struct {
	driver            *bench.Driver
	n                 int
	ns, allocs, bytes []float64
}

func (c *cell) time(n int) time.Duration {
	start := time.Now()
	c.driver.Run(n)
	return time.Since(start)
}

// calibrate warms the cell up and sizes a sample to last about slice.
func (c *cell) calibrate(slice time.Duration) {
	c.time(len(bench.Routes))
	n := 16
	for c.time(n) < slice/8 {
		n *= 2
	}
	best := min(c.time(n), c.time(n), c.time(n))
	c.n = max(1, int(float64(n)*float64(slice)/float64(best)))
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

func median(v []float64) float64 {
	s := slices.Sorted(slices.Values(v))
	return (s[(len(s)-1)/2] + s[len(s)/2]) / 2
}

func main() {
	total := flag.Duration("time", 40*time.Second, "time to spend measuring")
	slice := flag.Duration("slice", 3*time.Millisecond, "length of one sample")
	peerFilter := flag.String("peers", "", "regexp choosing peers")
	scenarioFilter := flag.String("scenarios", "", "regexp choosing scenarios")
	base := flag.String("base", "stdlib", "peer that ratios are relative to")
	flag.Parse()

	// All peers share one heap, so a collection would land on whichever cell ran
	// next. It is run between samples instead: the times leave it out, and the
	// allocation columns stand for it.
	runtime.GOMAXPROCS(1)
	debug.SetGCPercent(-1)

	var names []string
	var handlers []http.Handler
	for _, p := range bench.All {
		if matches(*peerFilter, p.Name) {
			names = append(names, p.Name)
			handlers = append(handlers, p.New())
		}
	}
	scenarios := slices.DeleteFunc(slices.Clone(bench.Scenarios), func(s bench.Scenario) bool {
		return !matches(*scenarioFilter, s.Name)
	})
	if len(scenarios) == 0 || len(names) == 0 {
		log.Fatal("nothing to measure")
	}

	grid := make([][]*cell, len(scenarios))
	for i, s := range scenarios {
		runtime.GC()
		for j, usual := range handlers {
			var c *cell // nil if the peer takes no part
			if h := s.App(names[j], usual); h != nil {
				c = &cell{driver: bench.NewDriver(h, s)}
				c.calibrate(*slice)
			}
			grid[i] = append(grid[i], c)
		}
	}
	rounds := 0
	for start := time.Now(); rounds == 0 || time.Since(start) < *total; rounds++ {
		for _, row := range grid {
			runtime.GC()
			for _, j := range rand.Perm(len(row)) { //nolint:gosec // an order of turns
				if row[j] != nil {
					row[j].sample()
				}
			}
		}
	}

	table := func(title string, text func(row []*cell, c *cell) string) {
		fmt.Printf("\n%s\n\n| %-10s |", title, "scenario")
		for _, name := range names {
			fmt.Printf(" %12s |", name)
		}
		fmt.Printf("\n|------------|%s\n", strings.Repeat("-------------:|", len(names)))
		for i, row := range grid {
			fmt.Printf("| %-10s |", scenarios[i].Name)
			for _, c := range row {
				entry := ""
				if c != nil {
					entry = text(row, c)
				}
				fmt.Printf(" %12s |", entry)
			}
			fmt.Println()
		}
	}
	fmt.Printf("%s %s/%s, %d rounds\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, rounds)
	table("Median ns/op (allocs/op)", func(_ []*cell, c *cell) string {
		return fmt.Sprintf("%.0f (%.0f)", median(c.ns), median(c.allocs))
	})
	table("Minimum ns/op (B/op)", func(_ []*cell, c *cell) string {
		return fmt.Sprintf("%.0f (%.0f)", slices.Min(c.ns), median(c.bytes))
	})
	if b := slices.Index(names, *base); b >= 0 {
		table("Time relative to "+*base+", median of each round's ratio", func(row []*cell, c *cell) string {
			if row[b] == nil {
				return ""
			}
			ratios := make([]float64, len(c.ns))
			for i := range ratios {
				ratios[i] = c.ns[i] / row[b].ns[i]
			}
			return fmt.Sprintf("%.2f", median(ratios))
		})
	}
}

func matches(pattern, name string) bool {
	ok, err := regexp.MatchString(pattern, name)
	if err != nil {
		log.Fatal(err)
	}
	return ok
}
