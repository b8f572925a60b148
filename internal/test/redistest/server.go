// Package redistest runs redis-server for tests, on free loopback ports. Without
// that program a test skips, or fails if CI=true.
package redistest

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
)

const (
	host = "127.0.0.1"
	// patience is generous, for machines that run many tests at once.
	patience = 90 * time.Second
)

// Server is a redis-server that ends with the test.
type Server struct {
	// Addr is the host and port that it listens on.
	Addr string

	t             testing.TB
	dir           string
	port, busPort int
	config        string
	process       *os.Process
	exited        chan struct{}
}

// Start returns a server that is ready for commands. It writes each change to a
// file before it replies, so its data outlasts [Server.Kill].
func Start(t testing.TB) *Server {
	t.Helper()
	return start(t, "appendonly yes\nappendfsync no")
}

// start tries other ports if one is taken between its choice and its use.
func start(t testing.TB, config string) *Server {
	t.Helper()
	if _, err := exec.LookPath("redis-server"); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("CI=true, and this test needs redis-server: %v", err)
		}
		t.Skip("this test needs redis-server 7 or later on the PATH; on Debian: apt-get install redis-server")
	}
	var err error
	for range 5 {
		s := &Server{t: t, dir: t.TempDir(), port: freePort(t), busPort: freePort(t), config: config}
		s.Addr = net.JoinHostPort(host, strconv.Itoa(s.port))
		t.Cleanup(s.Kill)
		err = s.launch()
		if err == nil {
			return s
		}
	}
	t.Fatal(err)
	return nil
}

func freePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", host+":0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}

var (
	ready    = regexp.MustCompile(`Ready to accept connections|Sentinel ID is`)
	sentinel = regexp.MustCompile(`(?m)^sentinel `)
)

// launch reads the server's log to learn that it is ready. A reply on the port
// could be another program's.
func (s *Server) launch() error {
	configPath, logPath := filepath.Join(s.dir, "redis.conf"), filepath.Join(s.dir, "redis.log")
	config := fmt.Sprintf("bind %s\nport %d\ncluster-port %d\ndir %q\nsave \"\"\n%s\n", host, s.port, s.busPort, s.dir, s.config)
	if err := os.WriteFile(configPath, []byte(config), 0o600); err != nil {
		return err
	}
	logFile, err := os.Create(logPath) //nolint:gosec // in the test's own folder
	if err != nil {
		return err
	}
	defer func() { _ = logFile.Close() }()
	cmd := exec.Command("redis-server", configPath) //nolint:gosec // in the test's own folder
	if sentinel.MatchString(s.config) {
		cmd.Args = append(cmd.Args, "--sentinel")
	}
	cmd.Stdout, cmd.Stderr = logFile, logFile
	dieWithParent(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	s.process = cmd.Process
	s.exited = exited
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()
	for deadline := time.After(patience); ; {
		select {
		case <-time.After(5 * time.Millisecond):
			if log, _ := os.ReadFile(logPath); ready.Match(log) { //nolint:gosec // as above
				return nil
			}
			continue
		case <-deadline:
		case <-exited:
		}
		log, _ := os.ReadFile(logPath) //nolint:gosec // as above
		return fmt.Errorf("redis-server did not get ready:\n%s", log)
	}
}

// Kill ends the server as a crash would, and returns when it is gone.
func (s *Server) Kill() {
	if s.process != nil {
		_ = s.process.Kill()
		<-s.exited
	}
}

// Restart starts a killed server again, at its address and with its data.
func (s *Server) Restart() {
	s.t.Helper()
	Eventually(s.t, "the restart of Redis", s.launch)
}

// Client returns a client with go-redis's defaults, which is closed with the test.
func (s *Server) Client() *redis.Client {
	return Closing(s.t, redis.NewClient(&redis.Options{Addr: s.Addr}))
}

// do sends a command until it succeeds.
func (s *Server) do(args ...any) {
	s.t.Helper()
	client := s.Client()
	Eventually(s.t, fmt.Sprintf("the command %v", args), func() error { return client.Do(context.Background(), args...).Err() })
}

// Closing returns client, and closes it when the test ends.
func Closing[C redis.UniversalClient](t testing.TB, client C) C {
	t.Cleanup(func() { _ = client.Close() })
	return client
}

// Eventually calls try until it returns nil, and stops the test if it never does.
func Eventually(t testing.TB, what string, try func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := try(); err != nil; err = try() {
		if time.Now().After(deadline) {
			t.Fatalf("waiting for %s: %v", what, err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}
