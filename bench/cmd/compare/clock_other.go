//go:build !linux

package main

import "time"

const clockName = "wall time"

var started = time.Now()

func threadTime() time.Duration  { return time.Since(started) }
func processTime() time.Duration { return time.Since(started) }
