//go:build !race

package install

import (
	"archive/zip"
	"bytes"
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mvc/mvc/examples/internal/test/programtest"
	"github.com/mvc/mvc/mvctest"
)

func TestInstall(t *testing.T) {
	// Only these two steps may need a network.
	developer(t, "mod", "download")
	developer(t, "-C", "examples", "mod", "download")
	tree, modules := snapshot(t), t.TempDir()
	var sums []string
	for _, source := range []struct {
		name    string
		publish func(*testing.T, string, *user)
	}{{"zip", publishZip}, {"git", publishGit}} {
		t.Run(source.name, func(t *testing.T) {
			u := newUser(t, modules)
			source.publish(t, tree, u)
			hello := buildHello(t, u)
			mvctest.New(t, hello.Start(t, u.dir)).Get("/hello/world?times=2").
				WantStatus(200).WantJSON(`{"text":"Hello, world!","times":2}`)
			sums = append(sums, checkFootprint(t, u, hello))
			checkAnalyzer(t, u)
			checkBilling(t, u)
		})
	}
	if len(sums) == 2 && sums[0] != sums[1] {
		t.Errorf("the library's checksum is %s from the zip, but %s from git", sums[0], sums[1])
	}
	if _, err := os.Stat(filepath.Join(developer(t, "env", "GOMODCACHE"), library+"@"+version)); err == nil {
		t.Errorf("%s is in the developer's module cache", version)
	}
}

// onFreePort stands in for mvc.Serve, because hello's port may be taken.
const onFreePort = `package main

import (
	"context"
	"fmt"
	"log"
	"net"
	"net/http"

	"github.com/mvc/mvc"
)

func serve(ctx context.Context, _ string, app http.Handler) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", listener.Addr())
	return mvc.ServeListener(ctx, listener, app)
}

// programtest takes a line of the log without INFO for a complaint.
func init() { log.SetPrefix("INFO "); log.SetFlags(log.LstdFlags | log.Lmsgprefix) }
`

func buildHello(t *testing.T, u *user) programtest.Program {
	t.Helper()
	u.run("go", "mod", "init", "example.com/hello")
	write(t, u.dir, "main.go", replace(t, read(t, checkout, "examples/hello/main.go"), "mvc.Serve(", "serve("))
	write(t, u.dir, "serve.go", onFreePort)
	u.run("go", "get", library)
	// tidy also follows the imports of dependencies' tests. With -e it passes over
	// those that only other libraries' tests have, which need not be in the cache.
	u.run("go", "mod", "tidy", "-e")
	u.run("go", "build", "-o", "hello.exe", ".")
	return programtest.Program(filepath.Join(u.dir, "hello.exe"))
}

// checkFootprint looks for what hello must not depend on, and returns the library's checksum.
func checkFootprint(t *testing.T, u *user, hello programtest.Program) string {
	t.Helper()
	info, err := buildinfo.ReadFile(string(hello))
	must(t, err)
	for place, text := range map[string]string{
		"go.mod":               read(t, u.dir, "go.mod"),
		"go.sum":               read(t, u.dir, "go.sum"),
		"the binary's modules": info.String(),
		"the linked packages":  u.run("go", "list", "-deps", "."),
	} {
		for line := range strings.Lines(text) {
			for _, unwanted := range []string{"/redis/", "redisstore", "redistest", "golang.org/x/tools", "golang.org/x/mod", "/addon/", "openapi", "mvctest", "=>"} {
				if name, _, _ := strings.Cut(line, "h1:"); strings.Contains(name, unwanted) {
					t.Errorf("in %s: %s", place, line)
				}
			}
		}
	}
	for _, module := range info.Deps {
		if module.Path == library && module.Version == version {
			return module.Sum
		}
	}
	t.Fatalf("hello was not built from %s@%s:\n%s", library, version, info)
	return ""
}

// checkAnalyzer runs mvcvet alone, under go vet and as a module's tool, on hello with a mistake.
func checkAnalyzer(t *testing.T, u *user) {
	t.Helper()
	u.run("go", "install", library+"/cmd/mvcvet@"+version)
	installed := u.installed("mvcvet")
	u.run(installed, "./...")

	source := read(t, u.dir, "main.go")
	write(t, u.dir, "main.go", replace(t, source, `handler:"Greet"`, `handler:"Gret"`))
	before, _, _ := strings.Cut(source, `handler:"Greet"`)
	place := fmt.Sprintf("main.go:%d:", 1+strings.Count(before, "\n"))
	const mistake = `Greetings has no method "Gret"; did you mean "Greet"?`
	reports := func(name string, args ...string) {
		t.Helper()
		_, stderr, err := u.try(name, args...)
		if err == nil || !strings.Contains(stderr, place) || !strings.Contains(stderr, mistake) {
			t.Errorf("%s %q ended with %v and printed %q, want a failure with %q at %s", name, args, err, stderr, mistake, place)
		}
	}
	reports(installed, "./...")
	reports("go", "vet", "-vettool="+installed, "./...")
	u.run("go", "get", "-tool", library+"/cmd/mvcvet")
	// go tool would build the same, but without -trimpath, and so afresh for each temporary cache.
	reports("go", "run", library+"/cmd/mvcvet", "./...")
}

func replace(t *testing.T, source, old, with string) string {
	t.Helper()
	if strings.Count(source, old) != 1 {
		t.Fatalf("hello does not have %s exactly once", old)
	}
	return strings.Replace(source, old, with, 1)
}

func TestZipHoldsOnlyTheLibrary(t *testing.T) {
	const limit = 4 << 20 // every user downloads it
	zipped := moduleZip(t, library, snapshot(t))
	t.Logf("the zip has %d bytes", len(zipped))
	if len(zipped) > limit {
		t.Errorf("the zip has %d bytes, want at most %d", len(zipped), limit)
	}
	archive, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	must(t, err)
	files, err := fs.Sub(archive, library+"@"+version)
	must(t, err)
	for name, wanted := range map[string]bool{
		"LICENSE": true, "README.md": true, "go.sum": true,
		"examples": false, "bench": false, "vendor": false, "go.work": false, ".bin": false, ".git": false,
	} {
		if _, err := fs.Stat(files, name); (err == nil) != wanted {
			t.Errorf("%s is in the zip: %t, want %t", name, err == nil, wanted)
		}
	}
	must(t, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		// Hidden files, such as .DS_Store, are often ignored by the developer's own git settings.
		if err != nil || entry.IsDir() || path.Ext(name) == ".png" || strings.Contains("/"+name, "/.") {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if bytes.IndexByte(content, 0) >= 0 {
			t.Errorf("%s is in the zip, but is neither text nor a picture", name)
		}
		return err
	}))
}
