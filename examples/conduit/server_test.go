package main

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// program is the compiled application.
type program string

func build(t *testing.T) program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "conduit.exe")
	//nolint:gosec // the path is the test's own
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", path, ".").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	return program(path)
}

// command runs the program in dir. It is killed, at the latest, when the test ends.
func (p program) command(t *testing.T, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), string(p), args...) //nolint:gosec // the test has built it
	cmd.Dir = dir
	return cmd
}

// server is a running program. As an http.Handler it passes each request on over
// TCP, which lets mvctest drive it; a request that gets no answer reads as 502.
type server struct {
	cmd       *exec.Cmd
	stderr    strings.Builder
	addr      string
	transport http.Transport
}

var listening = regexp.MustCompile(`http://(127\.0\.0\.1:[1-9]\d*)\n`)

// start runs the program on a free port and returns when it is listening.
func (p program) start(t *testing.T, dir string, args ...string) *server {
	t.Helper()
	s := &server{cmd: p.command(t, dir, append(args, "-addr", "127.0.0.1:0")...)}
	s.cmd.Stderr = &s.stderr
	stdout, err := s.cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := s.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = s.stop(os.Kill)
		if s.stderr.Len() > 0 {
			t.Errorf("the server complained:\n%s", &s.stderr)
		}
	})
	line, err := bufio.NewReader(stdout).ReadString('\n')
	match := listening.FindStringSubmatch(line)
	if match == nil {
		t.Fatalf("the server printed %q (%v), want its URL", line, err)
	}
	s.addr = match[1]
	return s
}

// stop sends a signal and returns how the program ended.
func (s *server) stop(signal os.Signal) error {
	defer s.transport.CloseIdleConnections()
	if err := s.cmd.Process.Signal(signal); err != nil {
		return err
	}
	return s.cmd.Wait()
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	out := r.Clone(r.Context())
	out.RequestURI, out.URL.Scheme, out.URL.Host, out.Host = "", "http", s.addr, s.addr
	res, err := s.transport.RoundTrip(out)
	var body []byte
	if err == nil {
		body, err = io.ReadAll(res.Body)
		_ = res.Body.Close()
	}
	if err != nil {
		w.WriteHeader(http.StatusBadGateway)
		fmt.Fprint(w, err)
		return
	}
	maps.Copy(w.Header(), res.Header)
	w.WriteHeader(res.StatusCode)
	_, _ = w.Write(body)
}
