package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/bench/internal/report"
)

// server is a way to serve. prepare returns nil for a scenario that it lacks.
type server struct {
	name    string
	prepare func(drive.Suite, drive.Scenario) func(net.Listener) error
}

// base is the server that the others are compared with.
const base = "stdlib"

var servers = []server{
	{base, on(http.Serve, "stdlib")},
	{"stdlib-timeouts", on(serveWithTimeouts, "stdlib")},
	{"mvc.Serve", on(serveMVC, "mvc")},
	{"mvc-bare", on(http.Serve, "mvc")},
	{"floor", on(http.Serve, "bare")},
}

// on serves a peer's handler.
func on(serve func(net.Listener, http.Handler) error, peer string) func(drive.Suite, drive.Scenario) func(net.Listener) error {
	return func(suite drive.Suite, s drive.Scenario) func(net.Listener) error {
		for _, p := range suite.Peers {
			if p.Name != peer {
				continue
			}
			if h := p.App(s); h != nil {
				return func(l net.Listener) error { return serve(l, h) }
			}
		}
		return nil
	}
}

func serveMVC(l net.Listener, h http.Handler) error {
	return mvc.ServeListener(context.Background(), l, h)
}

func serveWithTimeouts(l net.Listener, h http.Handler) error {
	s := &http.Server{
		Handler:           h,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      30 * time.Second,
		IdleTimeout:       2 * time.Minute,
	}
	return s.Serve(l)
}

// runServer is a child process. It prints its port, and then its CPU time
// for each line of its input. It ends with its input, and so with its parent.
func runServer(serve func(net.Listener) error, profile string) error {
	runtime.GOMAXPROCS(1)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	if profile != "" {
		file, err := os.Create(profile) //nolint:gosec // the user's own flag
		if err != nil {
			return err
		}
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	go func() { log.Fatal(serve(l)) }()
	fmt.Println(l.Addr().(*net.TCPAddr).Port)
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		fmt.Println(int64(report.ProcessTime()))
	}
	return nil
}
