package report

import (
	"log"
	"time"

	"golang.org/x/sys/unix"
)

// Clock names what ThreadTime measures here.
const Clock = "thread CPU time"

// ThreadTime reads the clock of the calling thread.
func ThreadTime() time.Duration { return read(unix.CLOCK_THREAD_CPUTIME_ID) }

// ProcessTime reads the clock of all threads.
func ProcessTime() time.Duration { return read(unix.CLOCK_PROCESS_CPUTIME_ID) }

func read(clock int32) time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(clock, &now); err != nil {
		log.Fatal(err)
	}
	return time.Duration(now.Nano())
}
