package manual

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// importable are the packages that a page may use without importing them.
var importable = []string{
	"bufio", "bytes", "cmp", "context", "crypto/hmac", "crypto/rand", "crypto/sha256", "crypto/subtle", "crypto/tls", "database/sql",
	"embed", "encoding/base64", "encoding/csv", "encoding/hex", "encoding/json", "encoding/xml", "errors", "fmt",
	"html/template", "io", "io/fs", "iter", "log", "log/slog", "maps", "math/big", "mime", "mime/multipart", "net", "net/http",
	"net/http/httptest", "net/netip", "net/url", "os", "os/signal", "reflect", "regexp", "slices", "strconv",
	"strings", "sync", "sync/atomic", "syscall", "testing", "testing/fstest", "time",
	"golang.org/x/text/language", "github.com/go-playground/validator/v10", "github.com/gorilla/schema", "github.com/json-iterator/go",
	module, module + "/mvctest", module + "/render", module + "/exceptions", module + "/web/session", module + "/web/filter",
	module + "/web/i18n", module + "/web/theme", module + "/inject", module + "/openapi", module + "/openapi/swaggerui",
	module + "/addon/auth", module + "/addon/ratelimit", module + "/addon/idempotency", module + "/addon/health",
	module + "/addon/htmx", module + "/addon/assets", module + "/addon/formats",
}

// packageNames are those that are not the last part of their paths.
var packageNames = map[string]string{"github.com/go-playground/validator/v10": "validator", "github.com/json-iterator/go": "jsoniter"}

// sources returns a page's packages: each Go block that begins with a package
// clause, and all the others joined.
func sources(t *testing.T, p page) []string {
	t.Helper()
	var files []string
	var joined strings.Builder
	for _, b := range p.blocks() {
		if b.language != "go" {
			continue
		}
		code := fmt.Sprintf("//line %s:%d\n%s", path.Base(p.name), b.line, b.text)
		if _, err := parser.ParseFile(token.NewFileSet(), p.name, code, parser.PackageClauseOnly); err == nil {
			files = append(files, code)
		} else {
			joined.WriteString(code)
		}
	}
	if joined.Len() > 0 {
		files = append(files, "package page\n"+imports(t, p.name, joined.String())+joined.String())
	}
	return files
}

func imports(t *testing.T, name, code string) string {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), name, "package page\n"+code, 0)
	if err != nil {
		t.Fatal(err)
	}
	var list strings.Builder
	for _, pkg := range importable {
		if slices.ContainsFunc(file.Unresolved, func(id *ast.Ident) bool { return id.Name == cmp.Or(packageNames[pkg], path.Base(pkg)) }) { //nolint:staticcheck // enough to find package names
			fmt.Fprintf(&list, "import %q\n", pkg)
		}
	}
	return list.String()
}

func TestCodeCompiles(t *testing.T) {
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	scratch := t.TempDir()
	overlay := map[string]string{}
	var packages []string
	for _, p := range pages(t) {
		if p.name == tutorial {
			continue // its blocks are the files of one program, which TestTutorial builds
		}
		for i, source := range sources(t, p) {
			dir := fmt.Sprintf("%s-%d", strings.ReplaceAll(strings.TrimSuffix(p.name, ".md"), "/", "-"), i)
			file := filepath.Join(scratch, dir+".go")
			write(t, file, source)
			overlay[filepath.Join(here, dir, "page.go")] = file
			packages = append(packages, "./"+dir)
		}
	}
	config, err := json.Marshal(map[string]map[string]string{"Replace": overlay})
	if err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(scratch, "overlay.json")
	write(t, file, string(config))
	args := append([]string{"build", "-o", os.DevNull, "-overlay", file}, packages...)
	if out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput(); err != nil { //nolint:gosec // the arguments are this test's own
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestReadmeShowsHello(t *testing.T) {
	if !strings.Contains(readPage(t, "README.md").text, "```go\n"+read(t, "../../../hello/main.go")+"```") {
		t.Error("the README's program is not examples/hello/main.go")
	}
}

func TestReadmeShowsRealMessages(t *testing.T) {
	run := exec.CommandContext(t.Context(), "go", "run", ".")
	run.Dir = "testdata/mistaken"
	out, err := run.CombinedOutput()
	if err != nil || !strings.Contains(readPage(t, "README.md").text, "```text\n"+string(out)+"```") {
		t.Errorf("the README does not show what start-up says: %v\n%s", err, out)
	}
}
