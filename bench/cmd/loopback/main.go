// Command loopback measures servers' CPU time for a request, with the kernel's share and the
// collector's. Each server is a process with one core's worth of Go, and all are loaded at once.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"log/slog"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/bench"
	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/bench/internal/report"
	"github.com/mvc/mvc/bench/shop"
)

// usual is a small GET, a validated POST and a list.
var usual = []string{"basic/json", "basic/create", "basic/list"}

const round = 100 * time.Millisecond

var (
	total       = flag.Duration("time", 10*time.Second, "time to spend on each scenario")
	scenarios   = flag.String("scenarios", strings.Join(usual, ","), "names with commas between, such as shop/stack-get")
	chosen      = flag.String("servers", "", "regexp choosing servers beside "+base)
	connections = flag.Int("connections", 32, "connections to each server")
	profile     = flag.String("profile", "", "write CPU profiles, as `prefix`.scenario.server.cpu")
	childName   = flag.String("child", "", "be this server, for the one scenario")
)

func main() {
	flag.Parse()
	slog.SetLogLoggerLevel(slog.LevelWarn) // no line for each application that starts
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	if runtime.GOOS != "linux" {
		return errors.New("loopback reads Linux's CPU clocks")
	}
	if i := slices.IndexFunc(servers, func(s server) bool { return s.name == *childName }); i >= 0 {
		suite, s, err := find(*scenarios)
		if err != nil {
			return err
		}
		return runServer(servers[i].prepare(suite, s), *profile)
	}
	pattern, err := regexp.Compile(*chosen)
	if err != nil {
		return err
	}
	servers = slices.DeleteFunc(servers, func(s server) bool { return s.name != base && !pattern.MatchString(s.name) })
	lines := [][]string{{"Server"}}
	for _, s := range servers {
		lines = append(lines, []string{s.name})
	}
	for name := range strings.SplitSeq(*scenarios, ",") {
		ns, err := measure(name)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		lines[0] = append(lines[0], name)
		for i, s := range servers {
			entry := ""
			if samples := ns[s.name]; samples != nil {
				entry = fmt.Sprintf("%.2f (%.1f)", report.Ratio(samples, ns[base]), report.Median(samples)/1000)
			}
			lines[i+1] = append(lines[i+1], entry)
		}
	}
	fmt.Printf("%s %s/%s, %d connections to each server\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, *connections)
	report.Table("CPU time for a request relative to "+base+", the median of each round's ratio (µs)", lines)
	return nil
}

func find(name string) (drive.Suite, drive.Scenario, error) {
	for _, suite := range []drive.Suite{bench.Suite(), shop.Suite()} {
		for _, s := range suite.Scenarios {
			if suite.Name+"/"+s.Name == name && s.SignIn == nil {
				return suite, s, nil
			}
		}
	}
	return drive.Suite{}, drive.Scenario{}, errors.New("no such scenario, or one that needs a session")
}

// measure returns each server's nanoseconds for a request, round by round.
func measure(name string) (ns map[string][]float64, err error) {
	suite, s, err := find(name)
	if err != nil {
		return nil, err
	}
	var children []*child
	for _, server := range servers {
		if server.prepare(suite, s) == nil {
			continue
		}
		file := ""
		if *profile != "" {
			file = *profile + "." + s.Name + "." + server.name + ".cpu"
		}
		c, startErr := start(server.name, name, file)
		if startErr != nil {
			return nil, startErr
		}
		defer func() { err = errors.Join(err, c.stop()) }()
		children = append(children, c)
	}
	l := &loader{servers: make([][]conn, len(children)), requests: wire(s), status: s.Status}
	for i, c := range children {
		for range *connections {
			conn, err := dial(c.addr)
			if err != nil {
				return nil, err
			}
			defer conn.Close() //nolint:errcheck // nothing is left to send
			l.servers[i] = append(l.servers[i], conn)
		}
	}
	return sample(children, l)
}

// sample drops the first round, which warms the servers up.
func sample(children []*child, l *loader) (map[string][]float64, error) {
	ns, used := map[string][]float64{}, map[*child]int64{}
	for n := range 1 + max(1, int(*total/round)) {
		requests, err := l.run(round)
		if err != nil {
			return nil, err
		}
		for _, c := range children {
			now, err := c.cpu()
			if err != nil {
				return nil, err
			}
			if n > 0 {
				ns[c.name] = append(ns[c.name], float64(now-used[c])/float64(requests))
			}
			used[c] = now
		}
	}
	return ns, nil
}
