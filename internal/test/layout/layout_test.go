package layout_test

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const (
	maxRootFiles       = 14
	maxInternalFolders = 28
	maxMethods         = 50
)

var module = os.DirFS("../../..")

func isSource(name string) bool {
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
}

// namesIn returns the names of the entries of a folder that keep accepts.
func namesIn(t *testing.T, folder string, keep func(fs.DirEntry) bool) (names []string) {
	t.Helper()
	entries, err := fs.ReadDir(module, folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if keep(entry) {
			names = append(names, entry.Name())
		}
	}
	return names
}

func TestRootPackageHasFewFiles(t *testing.T) {
	files := namesIn(t, ".", func(e fs.DirEntry) bool { return isSource(e.Name()) })
	if !slices.Contains(files, "dispatcher.go") {
		t.Fatalf("these are not the root's files: %v", files)
	}
	if len(files) > maxRootFiles {
		t.Errorf("the root has %d source files, want at most %d; move logic into a step: %v", len(files), maxRootFiles, files)
	}
}

func TestInternalHasFewFolders(t *testing.T) {
	folders := namesIn(t, "internal", fs.DirEntry.IsDir)
	if len(folders) > maxInternalFolders {
		t.Errorf("internal/ has %d folders, want at most %d; put a package under its one client: %v", len(folders), maxInternalFolders, folders)
	}
}

func TestNoTypeHasTooManyMethods(t *testing.T) {
	methods := declaredMethods(t)
	if !methods["internal/frame.Frame"]["Release"] || !methods["internal/reflectx.Cache"]["Get"] {
		t.Fatal("the search misses methods that exist")
	}
	for typeName, names := range methods {
		if len(names) > maxMethods {
			t.Errorf("%s has %d methods, want at most %d; give one of its jobs to another type", typeName, len(names), maxMethods)
		}
	}
}

// declaredMethods returns the names of the methods of each type in the library. One that
// has a twin under another build tag counts once, and a promoted one counts where it is declared.
func declaredMethods(t *testing.T) map[string]map[string]bool {
	t.Helper()
	methods := map[string]map[string]bool{}
	for _, name := range sourceFiles(t) {
		for _, declaration := range parse(t, token.NewFileSet(), name).Decls {
			method, ok := declaration.(*ast.FuncDecl)
			if !ok || method.Recv == nil {
				continue
			}
			typeName := path.Dir(name) + "." + receiverName(method)
			if methods[typeName] == nil {
				methods[typeName] = map[string]bool{}
			}
			methods[typeName][method.Name.Name] = true
		}
	}
	return methods
}

func TestArchitectureNamesEachInternalPackage(t *testing.T) {
	page, err := fs.ReadFile(module, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	missing := map[string]bool{}
	for _, name := range sourceFiles(t) {
		folder := path.Dir(name)
		isMapped := strings.Contains(folder, "internal/") && !strings.HasPrefix(folder, "internal/test/")
		inCode := path.Base(folder) + "`"
		if isMapped && !bytes.Contains(page, []byte("`"+inCode)) && !bytes.Contains(page, []byte("/"+inCode)) {
			missing[folder] = true
		}
	}
	for folder := range missing {
		t.Errorf("docs/architecture.md does not name %s; say there what it holds", folder)
	}
}

func TestMixedConditionsHaveParentheses(t *testing.T) {
	positions := token.NewFileSet()
	for _, name := range sourceFiles(t) {
		for node := range ast.Preorder(parse(t, positions, name)) {
			or := operation(node, token.LOR)
			if or != nil && (operation(or.X, token.LAND) != nil || operation(or.Y, token.LAND) != nil) {
				t.Errorf("%s mixes && and ||; add parentheses, or name a part", positions.Position(or.OpPos))
			}
		}
	}
}

// operation returns node if it applies the binary operator op, and else nil.
func operation(node ast.Node, op token.Token) *ast.BinaryExpr {
	if binary, ok := node.(*ast.BinaryExpr); ok && binary.Op == op {
		return binary
	}
	return nil
}

// sourceFiles returns the paths of the library's Go files, without the tests.
func sourceFiles(t *testing.T) (names []string) {
	t.Helper()
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && isOutsideLibrary(name):
			return fs.SkipDir
		case isSource(name):
			names = append(names, name)
		}
		return nil
	})
	if err != nil || !slices.Contains(names, "internal/frame/writer.go") {
		t.Fatalf("the search found %d files: %v", len(names), err)
	}
	return names
}

// isOutsideLibrary reports whether a folder is hidden, holds test data, or is another module.
func isOutsideLibrary(folder string) bool {
	if folder == "." {
		return false
	}
	_, err := fs.Stat(module, path.Join(folder, "go.mod"))
	return err == nil || path.Base(folder) == "testdata" || strings.HasPrefix(path.Base(folder), ".")
}

func parse(t *testing.T, positions *token.FileSet, name string) *ast.File {
	t.Helper()
	source, err := fs.ReadFile(module, name)
	if err != nil {
		t.Fatal(err)
	}
	file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// receiverName returns the T of a receiver such as *T or T[V].
func receiverName(method *ast.FuncDecl) string {
	for node := range ast.Preorder(method.Recv.List[0].Type) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}
