package manual

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// templateHeading is the comment that begins a template of a recipe, and names its file.
var templateHeading = regexp.MustCompile(`(?m)^(?:<!--|\{\{- /\*) ([\w/]+\.(?:html|txt))`)

// TestRecipesRun runs the tests in testdata/recipes on the page's Go code. Each runs in a folder with its own recipe's templates.
func TestRecipesRun(t *testing.T) {
	recipes := readPage(t, "docs/recipes.md")
	program := buildRecipes(t, sources(t, recipes)[0])
	for heading, test := range map[string]string{"htmx": "TestNotes", "Mail": "TestMail", "Several layouts": "TestLayouts", "A wizard": "TestWizard"} {
		_, section, _ := strings.Cut(recipes.text, "\n## "+heading+"\n")
		section, _, _ = strings.Cut(section, "\n## ")
		run := exec.CommandContext(t.Context(), program, "-test.v", "-test.run", test) //nolint:gosec // the program is this test's own
		run.Dir = t.TempDir()
		for _, b := range (page{text: section}).blocks() {
			writeTemplates(t, filepath.Join(run.Dir, "templates"), b.text)
		}
		if out, err := run.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS: "+test) {
			t.Errorf("%s: %v\n%s", heading, err, out)
		}
	}
}

// buildRecipes returns the path of the test program.
func buildRecipes(t *testing.T, source string) string {
	t.Helper()
	target, err := filepath.Abs("testdata/recipes/page.go")
	if err != nil {
		t.Fatal(err)
	}
	scratch := t.TempDir()
	code, overlay, program := filepath.Join(scratch, "page.go"), filepath.Join(scratch, "overlay.json"), filepath.Join(scratch, "recipes.exe")
	config, err := json.Marshal(map[string]map[string]string{"Replace": {target: code}})
	if err != nil {
		t.Fatal(err)
	}
	write(t, code, source)
	write(t, overlay, string(config))
	build := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-o", program, "-overlay", overlay, "./testdata/recipes") //nolint:gosec // the arguments are this test's own
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

// writeTemplates writes each template of a block to the file that its heading names.
func writeTemplates(t *testing.T, folder, text string) {
	t.Helper()
	headings := templateHeading.FindAllStringSubmatchIndex(text, -1)
	for i, at := range headings {
		end := len(text)
		if i+1 < len(headings) {
			end = headings[i+1][0]
		}
		file := filepath.Join(folder, text[at[2]:at[3]])
		if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
			t.Fatal(err)
		}
		write(t, file, text[at[0]:end])
	}
}
