//go:build !lean

// Command scale measures what a single request does not show: dispatch on two
// cores, large tables of routes, and start-up. Each figure is the median of
// interleaved rounds, with the collector on.
package main

import (
	"flag"
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/mvc/mvc/bench"
	"github.com/mvc/mvc/bench/drive"
)

var rounds = flag.Int("rounds", 21, "rounds of each measurement")

// medians runs each job in turn, round after round, and returns their median times in nanoseconds.
func medians(rounds int, jobs ...func()) []float64 {
	samples := make([][]time.Duration, len(jobs))
	for range rounds {
		for i, job := range jobs {
			runtime.GC()
			start := time.Now()
			job()
			samples[i] = append(samples[i], time.Since(start))
		}
	}
	result := make([]float64, len(jobs))
	for i, s := range samples {
		slices.Sort(s)
		result[i] = float64(s[len(s)/2])
	}
	return result
}

// load returns a job in which each goroutine makes n requests.
func load(h http.Handler, s drive.Scenario, goroutines, n int) func() {
	drivers := make([]*drive.Driver, goroutines)
	for i := range drivers {
		drivers[i] = drive.NewDriver(h, s)
	}
	return func() {
		var wg sync.WaitGroup
		for _, d := range drivers {
			wg.Go(func() { d.Run(n) })
		}
		wg.Wait()
	}
}

func parallel() {
	fmt.Print("\nRequests a second from two goroutines, relative to one\n\n| scenario | mvc | gin |\n|---|--:|--:|\n")
	mvc, gin := bench.MVC(), bench.Gin()
	requests := map[string]int{"json": 200_000, "param": 30_000, "create": 10_000, "middleware": 30_000, "routing": 300_000}
	for _, s := range bench.Scenarios {
		if n, chosen := requests[s.Name]; chosen {
			t := medians(*rounds, load(mvc, s, 1, n), load(mvc, s, 2, n), load(gin, s, 1, n), load(gin, s, 2, n))
			fmt.Printf("| %s | %.2f | %.2f |\n", s.Name, 2*t[0]/t[1], 2*t[2]/t[3])
		}
	}
}

func tables() {
	fmt.Print("\nTime of a request among 10,000 routes, relative to one among 100\n\n| routes in use | mvc | gin |\n|---|--:|--:|\n")
	const n = 200_000
	small, large := bench.TableOf(100), bench.TableOf(10_000)
	apps := []http.Handler{small.MVC(), large.MVC(), small.Gin(), large.Gin()}
	for _, used := range []int{100, 10_000} {
		// As many requests on both sides, so that they take the same room in the processor's caches.
		few, many := small.Scenario(used), large.Scenario(used)
		t := medians(*rounds, load(apps[0], few, 1, n), load(apps[1], many, 1, n), load(apps[2], few, 1, n), load(apps[3], many, 1, n))
		fmt.Printf("| %d | %.2f | %.2f |\n", used, t[1]/t[0], t[3]/t[2])
	}
}

func startup() {
	fmt.Print("\nStart-up, in µs a route\n\n| routes | mvc | huma | ratio |\n|---|--:|--:|--:|\n")
	for _, routes := range []int{100, 1000, 10_000} {
		table := bench.TableOf(routes)
		t := medians(max(3, *rounds*100/routes), func() { table.MVC() }, func() { table.Huma() })
		fmt.Printf("| %d | %.1f | %.1f | %.2f |\n", routes, t[0]/1e3/float64(routes), t[1]/1e3/float64(routes), t[0]/t[1])
	}
}

func main() {
	flag.Parse()
	parts := map[string]func(){"parallel": parallel, "tables": tables, "startup": startup}
	for _, name := range []string{"parallel", "tables", "startup"} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), name) {
			parts[name]()
		}
	}
}
