package manual

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// library is the source of the root module without its tests, type-checked.
type library struct {
	files  []*ast.File
	public map[string]*types.Package // by name
	types.Info
}

// listed is what go list says of a package.
type listed struct {
	ImportPath, Dir, Export string
	GoFiles                 []string
}

// loadLibrary loads all that the packages in the manual import.
func loadLibrary(t *testing.T) *library {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "list", "-json=ImportPath,Dir,Export,GoFiles", "-export", "-deps",
		".", "./mvctest", "./openapi", "./web/...", "./addon/assets", "./addon/auth", "./addon/formats", "./addon/health", "./addon/htmx",
		"./addon/idempotency", "./addon/ratelimit")
	cmd.Dir, cmd.Stderr = root, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}

	lib := &library{public: map[string]*types.Package{}, Info: types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}}
	positions, exports := token.NewFileSet(), map[string]string{}
	config := types.Config{Importer: importer.ForCompiler(positions, "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(filepath.Clean(exports[path]))
	})}
	// A package is listed after all that it imports.
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var pkg listed
		if err := list.Decode(&pkg); err != nil {
			t.Fatal(err)
		}
		exports[pkg.ImportPath] = pkg.Export
		if !strings.HasPrefix(pkg.ImportPath, module) {
			continue
		}
		first := len(lib.files)
		for _, name := range pkg.GoFiles {
			file, err := parser.ParseFile(positions, filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			lib.files = append(lib.files, file)
		}
		checked, err := config.Check(pkg.ImportPath, positions, lib.files[first:], &lib.Info)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(pkg.ImportPath, "/internal/") {
			lib.public[checked.Name()] = checked
		}
	}
	return lib
}

// each calls visit with every node of type N.
func each[N ast.Node](lib *library, visit func(N)) {
	for _, file := range lib.files {
		for node := range ast.Preorder(file) {
			if n, ok := node.(N); ok {
				visit(n)
			}
		}
	}
}

// eachGlobal calls visit with every package-level variable or constant that has a value.
func (lib *library) eachGlobal(visit func(types.Object, ast.Expr)) {
	each(lib, func(spec *ast.ValueSpec) {
		for i, value := range spec.Values {
			if o := lib.Defs[spec.Names[i]]; o != nil && o.Parent() == o.Pkg().Scope() {
				visit(o, value)
			}
		}
	})
}

// texts returns the values of those expressions that are constant strings.
func (lib *library) texts(exprs ...ast.Expr) []string {
	var list []string
	for _, e := range exprs {
		if v := lib.Types[e].Value; v != nil && v.Kind() == constant.String {
			list = append(list, constant.StringVal(v))
		}
	}
	return list
}

// members returns the constant strings that the literals within e have as
// elements, or as keys where they have keys.
func (lib *library) members(e ast.Expr) []string {
	var list []string
	ast.Inspect(e, func(node ast.Node) bool {
		literal, ok := node.(*ast.CompositeLit)
		if !ok {
			return true
		}
		for _, element := range literal.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				element = pair.Key
			}
			list = append(list, lib.texts(element)...)
		}
		return false
	})
	return list
}
