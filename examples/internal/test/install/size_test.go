//go:build !race

package install

import (
	"debug/buildinfo"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// coreModules are all that a program without add-ons may link.
var coreModules = []string{
	library,
	"github.com/gorilla/schema",
	"golang.org/x/text",

	// jsoniter, and what it imports.
	"github.com/json-iterator/go",
	"github.com/modern-go/concurrent",
	"github.com/modern-go/reflect2",

	// validator, and what it imports.
	"github.com/go-playground/validator/v10",
	"github.com/gabriel-vasile/mimetype",
	"github.com/go-playground/locales",
	"github.com/go-playground/universal-translator",
	"github.com/leodido/go-urn",
	"golang.org/x/crypto",
	"golang.org/x/sys",
}

// TestHelloIsSmall builds hello as make footprint does, for the platform of the published figures.
func TestHelloIsSmall(t *testing.T) {
	const limit = 16_500_000
	hello := filepath.Join(t.TempDir(), "hello")
	u := &user{t: t, dir: filepath.Join(checkout, "examples"), env: os.Environ()}
	u.setenv("GOFLAGS=-trimpath -buildvcs=false", "CGO_ENABLED=0", "GOOS=linux", "GOARCH=amd64", "GOAMD64=v1")
	u.run("go", "build", "-ldflags=-s -w", "-o", hello, "./hello")

	file, err := os.Stat(hello)
	must(t, err)
	t.Logf("stripped, hello has %d bytes", file.Size())
	if file.Size() >= limit {
		t.Errorf("stripped, hello has %d bytes, want fewer than %d; -ldflags=-dumpdep shows what links each symbol", file.Size(), limit)
	}

	info, err := buildinfo.ReadFile(hello)
	must(t, err)
	var linked []string
	for _, module := range info.Deps {
		linked = append(linked, module.Path)
	}
	if want := slices.Sorted(slices.Values(coreModules)); !slices.Equal(linked, want) {
		t.Errorf("hello links the modules\n%q, want\n%q", linked, want)
	}
}
