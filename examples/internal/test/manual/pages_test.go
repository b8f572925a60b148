package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const (
	module = "github.com/mvc/mvc"
	root   = "../../../.."
)

// page is a Markdown file. Its name is its path from the repository's root.
type page struct{ name, text string }

func readPage(t *testing.T, name string) page {
	t.Helper()
	return page{name, read(t, filepath.Join(root, name))}
}

// pages returns the Markdown files at the root, in docs/ and in each example.
func pages(t *testing.T) []page {
	t.Helper()
	var all []page
	for _, pattern := range []string{"*.md", "docs/*.md", "examples/*/*.md"} {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		if err != nil || len(paths) == 0 {
			t.Fatalf("no page matches %s: %v", pattern, err)
		}
		for _, path := range paths {
			all = append(all, readPage(t, strings.TrimPrefix(filepath.ToSlash(path), root+"/")))
		}
	}
	return all
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// block is a fenced block of a page.
type block struct {
	language, text string
	line           int    // of the first line of text
	lead           string // the prose since the block before
}

var fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

func (p page) blocks() []block {
	var list []block
	end := 0
	for _, at := range fenced.FindAllStringSubmatchIndex(p.text, -1) {
		list = append(list, block{
			language: p.text[at[2]:at[3]],
			text:     p.text[at[4]:at[5]],
			line:     strings.Count(p.text[:at[4]], "\n") + 1,
			lead:     p.text[end:at[0]],
		})
		end = at[1]
	}
	return list
}

// prose returns the page without its fenced blocks.
func (p page) prose() string { return fenced.ReplaceAllString(p.text, "") }

// captures returns the first group of each match in text.
func captures(re *regexp.Regexp, text string) []string {
	var list []string
	for _, match := range re.FindAllStringSubmatch(text, -1) {
		list = append(list, match[1])
	}
	return list
}
