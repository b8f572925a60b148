package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"github.com/mvc/mvc/bench/internal/report"
)

// profiled is how many requests the profile of allocations covers.
const profiled = 300

// The profile of allocations has only those of the requests, and all of them.
func init() { runtime.MemProfileRate = 0 }

// profile runs c with the collector on, until the process has used total.
func profile(c *cell, prefix string, total time.Duration) error {
	c.calibrate(10 * time.Millisecond)
	var cpu, allocs bytes.Buffer
	if err := pprof.StartCPUProfile(&cpu); err != nil {
		return err
	}
	start, requests := report.ProcessTime(), 0
	for ; report.ProcessTime()-start < total; requests += c.n {
		c.driver.Run(c.n)
	}
	fmt.Printf("%d ns a request, with the collector on\n", int(report.ProcessTime()-start)/requests)
	pprof.StopCPUProfile()

	runtime.MemProfileRate = 1
	c.driver.Run(profiled)
	runtime.GC() // the profile is as of the last collection
	if err := pprof.Lookup("allocs").WriteTo(&allocs, 0); err != nil {
		return err
	}
	fmt.Printf("%s.allocs covers %d requests\n", prefix, profiled)
	return errors.Join(os.WriteFile(prefix+".cpu", cpu.Bytes(), 0o600), os.WriteFile(prefix+".allocs", allocs.Bytes(), 0o600))
}
