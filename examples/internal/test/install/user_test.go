//go:build !race

package install

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// user is someone with an empty folder and none of the developer's settings. The
// library's dependencies come from the developer's module cache, read as a proxy.
type user struct {
	t            *testing.T
	dir          string
	bin          string // GOBIN
	env          []string
	dependencies string // the proxy's URL
}

// developer runs the go command in the checkout, with the developer's settings.
func developer(t *testing.T, args ...string) string {
	t.Helper()
	return strings.TrimSpace((&user{t: t, dir: checkout, env: os.Environ()}).run("go", args...))
}

// newUser returns a user whose module cache is modules. The library is removed from
// that cache when the test ends, while the dependencies stay unpacked for the next.
func newUser(t *testing.T, modules string) *user {
	t.Helper()
	t.Cleanup(func() {
		owner := filepath.Dir(library)
		must(t, os.RemoveAll(filepath.Join(modules, owner)))
		must(t, os.RemoveAll(filepath.Join(modules, "cache", "download", owner)))
	})
	u := &user{
		t:            t,
		dir:          t.TempDir(),
		bin:          t.TempDir(),
		dependencies: fileURL(filepath.Join(developer(t, "env", "GOMODCACHE"), "cache", "download")),
		env: slices.DeleteFunc(os.Environ(), func(entry string) bool {
			return strings.HasPrefix(entry, "GO") || strings.HasPrefix(entry, "GIT_")
		}),
	}
	u.setenv("GOENV=off", "GOWORK=off", "GOTOOLCHAIN=local", "GOSUMDB=off", "CGO_ENABLED=0",
		"GOPROXY="+u.dependencies, "GOMODCACHE="+modules, "GOBIN="+u.bin,
		// Under -trimpath the build cache's keys leave the temporary folders out, so a later run finds its entries.
		"GOCACHE="+developer(t, "env", "GOCACHE"), "GOFLAGS=-trimpath -modcacherw -buildvcs=false")
	return u
}

func (u *user) setenv(entries ...string) { u.env = append(u.env, entries...) }

// try runs a command in the user's folder, and returns what it printed.
func (u *user) try(name string, args ...string) (stdout, stderr string, err error) {
	var out, errOut strings.Builder
	cmd := exec.CommandContext(u.t.Context(), name, args...) //nolint:gosec // the test's own commands
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = u.dir, u.env, &out, &errOut
	err = cmd.Run()
	return out.String(), errOut.String(), err
}

// run is try for a command that must succeed.
func (u *user) run(name string, args ...string) string {
	u.t.Helper()
	stdout, stderr, err := u.try(name, args...)
	if err != nil {
		u.t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(args, " "), err, stdout, stderr)
	}
	return stdout
}

// installed returns the path of a program that go install has made.
func (u *user) installed(name string) string {
	u.t.Helper()
	path, err := exec.LookPath(filepath.Join(u.bin, name))
	must(u.t, err)
	return path
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := fs.ReadFile(os.DirFS(dir), name)
	must(t, err)
	return string(content)
}

func write(t *testing.T, dir, name, content string) {
	t.Helper()
	must(t, os.MkdirAll(dir, 0o700))
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
