//go:build !linux

package report

import "time"

// Clock names what ThreadTime measures here.
const Clock = "wall time"

var started = time.Now()

// ThreadTime reads the clock of the calling thread.
func ThreadTime() time.Duration { return time.Since(started) }

// ProcessTime reads the clock of all threads.
func ProcessTime() time.Duration { return time.Since(started) }
