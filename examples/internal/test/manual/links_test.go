package manual

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	localLink   = regexp.MustCompile(`\]\(([^):\s]+)\)`)
	codeSpan    = regexp.MustCompile("`([^`\n]+)`")
	heading     = regexp.MustCompile(`(?m)^#+ (.+)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// links returns the targets of a page's local links, each from the repository's root.
func (p page) links() []string {
	targets := captures(localLink, codeSpan.ReplaceAllString(p.prose(), ""))
	for i, target := range targets {
		if strings.HasPrefix(target, "#") {
			targets[i] = p.name + target
		} else {
			targets[i] = path.Join(path.Dir(p.name), target)
		}
	}
	return targets
}

// anchors returns the ids that GitHub gives a page's headings.
func (p page) anchors() []string {
	var ids []string
	seen := map[string]int{}
	for _, title := range captures(heading, p.prose()) {
		title = strings.ToLower(localLink.ReplaceAllString(title, ""))
		id := strings.ReplaceAll(punctuation.ReplaceAllString(title, ""), " ", "-")
		if seen[id]++; seen[id] > 1 {
			id = fmt.Sprintf("%s-%d", id, seen[id]-1)
		}
		ids = append(ids, id)
	}
	return ids
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, p := range pages(t) {
		for _, link := range p.links() {
			name, anchor, anchored := strings.Cut(link, "#")
			if _, err := os.Stat(filepath.Join(root, name)); err != nil {
				t.Errorf("%s links to %s, which does not exist", p.name, name)
			} else if anchored && !slices.Contains(readPage(t, name).anchors(), anchor) {
				t.Errorf("%s links to %s, but that page has no such heading", p.name, link)
			}
		}
	}
}

func TestReadmeListsEveryPage(t *testing.T) {
	links := readPage(t, "README.md").links()
	for _, p := range pages(t) {
		if strings.HasPrefix(p.name, "docs/") && !slices.Contains(links, p.name) {
			t.Errorf("the README has no link to %s", p.name)
		}
	}
}
