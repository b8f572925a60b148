package main

import (
	"log"
	"time"

	"golang.org/x/sys/unix"
)

const clockName = "thread CPU time"

func threadTime() time.Duration  { return read(unix.CLOCK_THREAD_CPUTIME_ID) }
func processTime() time.Duration { return read(unix.CLOCK_PROCESS_CPUTIME_ID) }

func read(clock int32) time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(clock, &now); err != nil {
		log.Fatal(err)
	}
	return time.Duration(now.Nano())
}
