package manual

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const (
	tutorial = "docs/tutorial.md"
	// shownAddr is where the tutorial's server listens. The test takes a free port.
	shownAddr = "127.0.0.1:8080"
)

var (
	fileName = regexp.MustCompile("`([\\w/]+\\.\\w+)`:\n+$")
	// times matches what differs from run to run: the log's clock, and how long a test took.
	times = regexp.MustCompile(`(?m)^\d{4}/\d\d/\d\d \d\d:\d\d:\d\d |\t(\d+\.\d+s|\(cached\))$`)
)

// TestTutorial does what each block of the tutorial says, in order, in an empty
// folder outside the checkout. A block is one of these:
//
//   - sh: commands, which must succeed.
//   - console: commands after "$ ", each with its whole output.
//   - diff: a change to the file whose name ends the text before it.
//   - any other: the whole of that file.
func TestTutorial(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the tutorial's commands need a shell")
	}
	r := &reader{dir: t.TempDir(), addr: freeAddr(t)}
	defer r.stop(t)
	p := readPage(t, tutorial)
	p.text = strings.ReplaceAll(p.text, shownAddr, r.addr)
	for _, b := range p.blocks() {
		if strings.Contains(strings.Join(strings.Fields(b.lead), " "), "Stop the server") {
			r.stop(t)
		}
		r.follow(t, b)
	}
}

// reader is somebody who follows the tutorial.
type reader struct {
	dir, addr string
	server    *exec.Cmd
	log       strings.Builder // the server's
}

func (r *reader) follow(t *testing.T, b block) {
	t.Logf("%s:%d", tutorial, b.line)
	switch b.language {
	case "sh":
		for command := range strings.Lines(b.text) {
			r.enter(t, strings.TrimSpace(command))
		}
	case "console":
		for _, exchange := range strings.Split("\n"+b.text, "\n$ ")[1:] {
			command, want, _ := strings.Cut(exchange, "\n")
			r.compare(t, command, want)
		}
	case "diff":
		r.change(t, r.file(t, b), b.text)
	default:
		write(t, r.file(t, b), b.text)
	}
}

func (r *reader) file(t *testing.T, b block) string {
	name := fileName.FindStringSubmatch(b.lead)
	if name == nil {
		t.Fatal("the text before this block does not end with the name of its file")
	}
	return filepath.Join(r.dir, name[1])
}

func (r *reader) change(t *testing.T, path, diff string) {
	var before, after strings.Builder
	for line := range strings.Lines(diff) {
		if line[0] != '+' {
			before.WriteString(line[1:])
		}
		if line[0] != '-' {
			after.WriteString(line[1:])
		}
	}
	text := read(t, path)
	if n := strings.Count(text, before.String()); n != 1 {
		t.Fatalf("the change fits %d places in %s, want 1", n, filepath.Base(path))
	}
	write(t, path, strings.Replace(text, before.String(), after.String(), 1))
}

func (r *reader) enter(t *testing.T, command string) {
	switch {
	case strings.HasPrefix(command, "cd "):
		r.dir = filepath.Join(r.dir, strings.TrimPrefix(command, "cd "))
	case command == "go get "+module:
		// Get this checkout, and not the last release.
		checkout, err := filepath.Abs(root)
		if err != nil {
			t.Fatal(err)
		}
		// The examples' sums cover SQLite, so that no checksum database is asked.
		sums := read(t, filepath.Join(root, "go.sum")) + read(t, filepath.Join(root, "examples", "go.sum"))
		write(t, filepath.Join(r.dir, "go.sum"), sums)
		r.enter(t, "go mod edit '-replace="+module+"="+checkout+"'")
		r.enter(t, command+"@v0.0.0")
	case command == "go run .":
		r.start(t)
	default:
		if out, err := r.run(t, command); err != nil {
			t.Fatalf("%s: %v\n%s", command, err, out)
		}
	}
}

func (r *reader) run(t *testing.T, command string) (string, error) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command) //nolint:gosec // the tutorial's own commands
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), "GOWORK=off", "no_proxy=127.0.0.1")
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (r *reader) compare(t *testing.T, command, want string) {
	if arguments, ok := strings.CutPrefix(command, "curl "); ok {
		if _, err := exec.LookPath("curl"); err != nil {
			t.Logf("without curl, this is not checked: %s", command)
			return
		}
		// Into a pipe, curl would also print its progress.
		command = "curl --silent --show-error " + arguments
	}
	got, _ := r.run(t, command) // a failure shows in the output
	if steady(got) != steady(want) {
		t.Fatalf("%s printed\n%s\nbut the tutorial shows\n%s", command, got, want)
	}
}

func steady(output string) string { return strings.TrimSpace(times.ReplaceAllString(output, "")) }

// start builds the program and runs it, since go run would not pass a signal on.
func (r *reader) start(t *testing.T) {
	if r.server != nil {
		t.Fatal("the tutorial has not said to stop the server")
	}
	program := filepath.Join(t.TempDir(), "server.exe")
	r.enter(t, "go build -o '"+program+"' .")
	server := exec.CommandContext(t.Context(), program) //nolint:gosec // the test has built it
	server.Dir, server.Stderr = r.dir, &r.log
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	r.server = server
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		conn, err := net.Dial("tcp", r.addr)
		if err == nil {
			_ = conn.Close()
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("the server does not listen: %v", err)
		}
	}
}

// stop presses Ctrl-C.
func (r *reader) stop(t *testing.T) {
	if r.server == nil {
		return
	}
	if err := r.server.Process.Signal(os.Interrupt); err != nil {
		_ = r.server.Process.Kill() // Windows has no such signal
		_ = r.server.Wait()
	} else if err := r.server.Wait(); err != nil {
		t.Errorf("the server ended with %v:\n%s", err, &r.log)
	}
	r.server = nil
}

func freeAddr(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}
