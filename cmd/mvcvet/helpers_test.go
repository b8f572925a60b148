//go:build !race && !purego

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/mvc/mvc/internal/reflectx"
)

// install installs the command, once, into a folder that TestMain removes. The
// tests run nothing else, so -race and the purego tag would only repeat them.
var install func() (string, error)

func TestMain(m *testing.M) {
	bin, err := os.MkdirTemp("", "mvcvet")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(bin) //nolint:errcheck // it is temporary
	install = sync.OnceValues(func() (string, error) {
		cmd := exec.Command("go", "install", ".")
		cmd.Env = append(os.Environ(), "GOBIN="+bin)
		if out, err := cmd.CombinedOutput(); err != nil {
			return "", fmt.Errorf("go install: %w\n%s", err, out)
		}
		return exec.LookPath(filepath.Join(bin, "mvcvet"))
	})
	m.Run()
}

// module is a user's module, in a temporary folder, that requires this one.
type module struct {
	*testing.T
	dir string
}

// newModule copies a folder of testdata, unless fixture is empty.
func newModule(t *testing.T, fixture string) module {
	if testing.Short() {
		t.Skip("it builds a module")
	}
	m := module{t, t.TempDir()}
	root, err := filepath.Abs("../..")
	m.must(err)
	if fixture != "" {
		m.must(os.CopyFS(m.dir, os.DirFS(filepath.Join("testdata", fixture))))
	}
	own := module{t, root}
	m.write("go.sum", own.read("go.sum"))
	m.write("go.mod", strings.Replace(own.read("go.mod"), reflectx.Module, "example.com/shop", 1)+
		"require "+reflectx.Module+" v0.0.0\nreplace "+reflectx.Module+` => "`+filepath.ToSlash(root)+"\"\n")
	return m
}

func (m module) must(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func (m module) read(name string) string {
	m.Helper()
	text, err := os.ReadFile(filepath.Join(m.dir, name)) //nolint:gosec // the test's own file
	m.must(err)
	return string(text)
}

func (m module) write(name, text string) {
	m.Helper()
	m.must(os.MkdirAll(filepath.Dir(filepath.Join(m.dir, name)), 0o700))
	m.must(os.WriteFile(filepath.Join(m.dir, name), []byte(text), 0o600))
}

// run returns a command's output, and whether it succeeded.
func (m module) run(name string, args ...string) (string, bool) {
	m.Helper()
	cmd := exec.CommandContext(m.Context(), name, args...) //nolint:gosec // go, or mvcvet
	cmd.Dir, cmd.Env = m.dir, append(os.Environ(), "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		m.must(err)
	}
	return string(out), err == nil
}

func (m module) tool() string {
	path, err := install()
	m.must(err)
	return path
}

// verdict runs the program that gives the module's controllers to mvc.New.
func (m module) verdict() string {
	m.Helper()
	out, ok := m.run("go", "run", "./wiring")
	if !ok {
		m.Fatal(out)
	}
	return out
}

// report is one line of the analyzer's output.
type report struct{ at, message string }

var reportLine = regexp.MustCompile(`^.*?(\w+\.go:\d+):\d+: (.*)$`)

func (m module) reports(name string, args ...string) []report {
	m.Helper()
	out, ok := m.run(name, args...)
	var all []report
	for line := range strings.Lines(out) {
		if parts := reportLine.FindStringSubmatch(strings.TrimSpace(line)); parts != nil {
			all = append(all, report{parts[1], parts[2]})
		} else if !strings.HasPrefix(line, "#") {
			m.Fatalf("%s printed:\n%s", name, out)
		}
	}
	if ok != (len(all) == 0) {
		m.Errorf("success = %v with %d reports", ok, len(all))
	}
	return all
}

func (m module) alone() []report { return m.reports(m.tool(), "./...") }

func (m module) underVet() []report { return m.reports("go", "vet", "-vettool="+m.tool(), "./...") }
