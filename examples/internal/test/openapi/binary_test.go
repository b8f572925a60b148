package openapi

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// A binary has the name of each function in it, for its stack traces.
func TestOnlyImportersGetIt(t *testing.T) {
	hello := filepath.Join(t.TempDir(), "hello.exe")
	//nolint:gosec // the path is the test's own
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", hello, "../../../hello").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]bool{hello: false, self: true} {
		binary, err := os.ReadFile(filepath.Clean(path))
		if err != nil {
			t.Fatal(err)
		}
		// The names are joined here, or this binary would have them as this test's strings.
		for _, name := range []string{"openapi.", "openapi/internal/apischema.", "internal/validate.Needs", "internal/pattern.Pieces", "internal/codec/xmlcodec.RootName"} {
			if got := bytes.Contains(binary, []byte("mvc/mvc/"+name)); got != want {
				t.Errorf("%s has %s: %t, want %t", filepath.Base(path), name, got, want)
			}
		}
	}
}
