// Command compare times every scenario on every peer, in process and in
// interleaved rounds, and prints Markdown tables.
package main

import (
	"flag"
	"fmt"
	"log"
	"log/slog"
	"regexp"
	"runtime"
	"time"

	"github.com/mvc/mvc/bench"
	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/bench/internal/report"
	"github.com/mvc/mvc/bench/shop"
)

// grid is the chosen part of a suite.
type grid struct {
	name  string
	peers []string
	rows  []row
}

// row is a scenario, with a cell for each peer that takes part.
type row struct {
	name  string
	aside bool
	cells map[string]*cell
}

func main() {
	total := flag.Duration("time", 60*time.Second, "time to spend measuring")
	slice := flag.Duration("slice", 3*time.Millisecond, "length of one sample")
	peers := flag.String("peers", "", "regexp choosing peers")
	scenarios := flag.String("scenarios", "", "regexp choosing among names such as shop/entity and basic/json")
	charge := flag.Bool("gc", true, "charge for garbage where the collector runs only between samples")
	prefix := flag.String("profile", "", "run one cell with the collector on, and write `prefix`.cpu and prefix.allocs")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	slog.SetLogLoggerLevel(slog.LevelWarn) // no line for each application that starts

	var grids []grid
	var rows []row
	for _, suite := range []drive.Suite{shop.Suite(), bench.Suite()} {
		if g := choose(suite, *scenarios, *peers); len(g.rows) > 0 {
			grids = append(grids, g)
			rows = append(rows, g.rows...)
		}
	}
	if len(rows) == 0 {
		log.Fatal("nothing to measure")
	}
	if *prefix != "" {
		if len(rows) > 1 || len(grids[0].peers) > 1 {
			log.Fatal("-profile needs -scenarios and -peers that choose one cell")
		}
		if err := profile(rows[0].cells[grids[0].peers[0]], *prefix, *total); err != nil {
			log.Fatal(err)
		}
		return
	}

	rounds, price := measure(rows, *total, *slice)
	fmt.Printf("%s %s/%s, %d rounds, %s", runtime.Version(), runtime.GOOS, runtime.GOARCH, rounds, report.Clock)
	if *charge {
		fmt.Printf(", plus %.2f ns of garbage collection for each byte allocated", price)
		chargeCollection(rows, price)
	}
	fmt.Println()
	for _, g := range grids {
		g.print()
	}
}

func choose(suite drive.Suite, scenarios, peers string) grid {
	g := grid{name: suite.Name}
	for _, s := range suite.Scenarios {
		if matches(scenarios, suite.Name+"/"+s.Name) {
			g.rows = append(g.rows, row{s.Name, s.Aside, map[string]*cell{}})
		}
	}
	for _, p := range suite.Peers {
		if !matches(peers, p.Name) {
			continue
		}
		takesPart := false
		for _, r := range g.rows {
			s := suite.Scenario(r.name)
			if h := p.App(s); h != nil {
				r.cells[p.Name] = &cell{driver: drive.NewDriver(h, s)}
				takesPart = true
			}
		}
		if takesPart {
			g.peers = append(g.peers, p.Name)
		}
	}
	if len(g.peers) == 0 {
		g.rows = nil
	}
	return g
}

func matches(pattern, name string) bool {
	ok, err := regexp.MatchString(pattern, name)
	if err != nil {
		log.Fatal(err)
	}
	return ok
}
