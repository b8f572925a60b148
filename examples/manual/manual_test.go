package manual

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/mvc/mvc"

// importable are the packages that a page may use without importing them.
var importable = []string{
	"bufio", "bytes", "cmp", "context", "crypto/hmac", "crypto/sha256", "crypto/subtle", "crypto/tls", "database/sql",
	"embed", "encoding/base64", "encoding/csv", "encoding/hex", "encoding/json", "encoding/xml", "errors", "fmt",
	"html/template", "io", "io/fs", "iter", "log", "log/slog", "maps", "mime/multipart", "net", "net/http",
	"net/http/httptest", "net/netip", "net/url", "os", "os/signal", "reflect", "regexp", "slices", "strconv",
	"strings", "sync", "sync/atomic", "syscall", "testing", "testing/fstest", "time",
	"golang.org/x/text/language",
	module, module + "/mvctest", module + "/render", module + "/exceptions", module + "/web/session", module + "/web/filter",
	module + "/web/i18n", module + "/web/theme", module + "/inject",
}

var (
	goBlock = regexp.MustCompile("(?ms)^```go\n(.*?)^```$")
	link    = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

func pages(t *testing.T) map[string]string {
	t.Helper()
	names, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(names) == 0 {
		t.Fatalf("no pages in docs/: %v", err)
	}
	texts := map[string]string{}
	for _, name := range append(names, "../../README.md") {
		texts[name] = read(t, name)
	}
	return texts
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Clean(name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// sources returns a page's packages: each block that begins with a package
// clause, and all the others joined.
func sources(t *testing.T, name, text string) []string {
	t.Helper()
	var files []string
	var joined strings.Builder
	for _, at := range goBlock.FindAllStringSubmatchIndex(text, -1) {
		code := fmt.Sprintf("//line %s:%d\n%s", filepath.Base(name), strings.Count(text[:at[2]], "\n")+1, text[at[2]:at[3]])
		if _, err := parser.ParseFile(token.NewFileSet(), name, code, parser.PackageClauseOnly); err == nil {
			files = append(files, code)
		} else {
			joined.WriteString(code)
		}
	}
	if joined.Len() > 0 {
		files = append(files, "package page\n"+imports(t, name, joined.String())+joined.String())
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
		if slices.ContainsFunc(file.Unresolved, func(id *ast.Ident) bool { return id.Name == path.Base(pkg) }) { //nolint:staticcheck // enough to find package names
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
	write := func(name string, data []byte) string {
		if err := os.WriteFile(filepath.Join(scratch, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(scratch, name)
	}
	overlay := map[string]string{}
	var packages []string
	all := pages(t)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		for i, source := range sources(t, name, all[name]) {
			dir := fmt.Sprintf("%s-%d", strings.TrimSuffix(filepath.Base(name), ".md"), i)
			overlay[filepath.Join(here, dir, "page.go")] = write(dir+".go", []byte(source))
			packages = append(packages, "./"+dir)
		}
	}
	config, err := json.Marshal(map[string]map[string]string{"Replace": overlay})
	if err != nil {
		t.Fatal(err)
	}
	args := append([]string{"build", "-o", os.DevNull, "-overlay", write("overlay.json", config)}, packages...)
	if out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput(); err != nil { //nolint:gosec // the arguments are this test's own
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for name, text := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(goBlock.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), match[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestReadmeShowsHello(t *testing.T) {
	if !strings.Contains(read(t, "../../README.md"), "```go\n"+read(t, "../hello/main.go")+"```") {
		t.Error("the README's program is not examples/hello/main.go")
	}
}
