// Package shareddata finds the public test data that lies beside the
// repository, in ../shared. That data is other people's work, so it is not
// committed.
package shareddata

import (
	"os"
	"path/filepath"
	"testing"
)

// Glob returns the files under ../shared that match pattern. If there are none
// the test skips, or fails if CI=true.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	names, err := filepath.Glob(filepath.Join(moduleRoot(t), "..", "shared", filepath.FromSlash(pattern)))
	switch {
	case err != nil:
		t.Fatal(err)
	case len(names) > 0:
	case os.Getenv("CI") == "true":
		t.Fatalf("../shared/%s is not beside the repository, and CI=true requires it", pattern)
	default:
		t.Skipf("../shared/%s is not beside the repository", pattern)
	}
	return names
}

// moduleRoot returns the nearest folder with a go.mod, at or above the test's own.
func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("the test does not run inside a module")
		}
		dir = parent
	}
}
