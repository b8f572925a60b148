package api_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
)

const (
	module     = "github.com/mvc/mvc"
	recordFile = "../../../api.txt"
	preamble   = `# The API that is kept for good, one fact to a line. "make api" writes this file,
# and "make test" fails if a line of it no longer holds. Lines are only ever added.
#
# Not promised: wiring, which is a function whose signature names a type under
# internal/, or a type with such a field or method; and the order and number of a
# struct's fields, so name the fields in a literal.
`
)

var record = flag.Bool("record", false, "write api.txt anew")

// public is a package that other modules can import.
type public struct {
	ImportPath, Name, Dir, Export string
	GoFiles                       []string
	DepOnly                       bool

	types *types.Package
}

// load reads the compiler's own export data, so it works on any later Go.
var load = sync.OnceValues(func() ([]*public, error) {
	var stderr strings.Builder
	list := exec.Command("go", "list", "-deps", "-export", "-json=ImportPath,Name,Dir,Export,GoFiles,DepOnly", "./...")
	list.Dir, list.Stderr = "../../..", &stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, &stderr)
	}
	var packages []*public
	exports := map[string]string{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		p := new(public)
		if err := decoder.Decode(p); err != nil {
			return nil, err
		}
		exports[p.ImportPath] = p.Export
		if !p.DepOnly && p.Name != "main" && !isInternal(p.ImportPath) {
			packages = append(packages, p)
		}
	}
	slices.SortFunc(packages, func(a, b *public) int { return strings.Compare(a.ImportPath, b.ImportPath) })
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, p := range packages {
		if p.types, err = compiled.Import(p.ImportPath); err != nil {
			return nil, err
		}
	}
	return packages, nil
})

func publicPackages(t *testing.T) []*public {
	t.Helper()
	packages, err := load()
	if err != nil {
		t.Fatal(err)
	}
	return packages
}

func TestTheRecordedAPIIsKept(t *testing.T) {
	var now []string
	text := preamble
	add := func(facts []string) {
		if len(facts) > 0 {
			now, text = append(now, facts...), text+"\n"+strings.Join(facts, "\n")+"\n"
		}
	}
	for _, p := range publicPackages(t) {
		facts, _ := factsOf(p.types)
		add(facts)
	}
	add(tagFacts(t))
	add(templateFacts())

	old, err := os.ReadFile(recordFile)
	if err != nil {
		t.Fatal(err)
	}
	recorded := slices.DeleteFunc(strings.FieldsFunc(string(old), func(r rune) bool { return r == '\n' || r == '\r' }),
		func(line string) bool { return line[0] == '#' })
	gone := strings.Join(lost(recorded, now), "\n")
	switch {
	case *record:
		if err := os.WriteFile(recordFile, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if gone != "" {
			t.Logf("dropped from api.txt, which breaks programs if it was released:\n%s", gone)
		}
	case len(recorded) == 0:
		t.Error("api.txt records nothing")
	case gone != "":
		t.Errorf("these lines of api.txt no longer hold; keep each working, and add the better way beside it:\n%s", gone)
	default:
		if added := lost(now, recorded); len(added) > 0 {
			t.Logf(`new, and not promised until "make api" records it:%s`, "\n"+strings.Join(added, "\n"))
		}
	}
}

// The doc comments of the packages say what in them is wiring. This holds them to it.
func TestWiringIsWhereTheDocsSay(t *testing.T) {
	wholly := []string{"advice", "argresolve", "mapping", "returnvalue"}
	want := []string{"exceptions.New", "inject.Assemble", "render.Converters", "render.New"}
	var got []string
	for _, p := range publicPackages(t) {
		facts, wiring := factsOf(p.types)
		if !slices.Contains(wholly, p.Name) {
			got = append(got, wiring...)
		} else if len(facts) > 0 {
			t.Errorf("package %s is only wiring, but would promise:\n%s", p.Name, strings.Join(facts, "\n"))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the names that mention an internal type are %q, want %q", got, want)
	}
}

func TestPackageMVCHasEachNameOfWeb(t *testing.T) {
	scopes := map[string]*types.Scope{}
	for _, p := range publicPackages(t) {
		scopes[shortPath(p.types)] = p.types.Scope()
	}
	for _, name := range scopes["web"].Names() {
		if token.IsExported(name) && scopes["mvc"].Lookup(name) == nil {
			t.Errorf("web.%s has no alias in package mvc", name)
		}
	}
}
