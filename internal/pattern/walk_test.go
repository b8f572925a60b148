package pattern

import (
	"errors"
	"math/rand"
	"net/url"
	"slices"
	"strings"
	"testing"
)

// agree holds the two passes over a word at a time to those over a byte at a
// time, and reports whether Walk found a group.
func agree(t *testing.T, patterns []string, text string) bool {
	t.Helper()
	var index Index[string]
	var all []*Pattern
	for _, each := range patterns {
		if p, err := Parse(each); err == nil {
			index.Add(p, p.String())
			all = append(all, p)
		}
	}
	for _, p := range all {
		var got, want []string
		index.Overlapping(p, func(e *Entry[string]) bool { got = append(got, e.Value); return false })
		for _, q := range all {
			if p.Overlaps(q) {
				want = append(want, q.String())
			}
		}
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("beside %s are %q, want %q", p, got, want)
		}
	}

	var slow, plain, walked Path
	refusal := slow.parseRaw((&url.URL{Path: text}).EscapedPath())
	same := func(p *Path) bool {
		return refusal == nil && p.text == slow.text && p.raw == slow.raw && slices.Equal(p.ends, slow.ends)
	}
	if plain.parsePlain(text) && !same(&plain) {
		t.Fatalf("%q is cut at %v, want %v and %v", text, plain.ends, slow.ends, refusal)
	}
	if err := Check(&url.URL{Path: text}); !errors.Is(err, refusal) {
		t.Fatalf("checking %q gives %v, want %v", text, err, refusal)
	}
	var cuts Cuts
	got := index.Walk(text, &cuts)
	if got == nil {
		return false
	}
	if walked.Adopt(text, &cuts); !same(&walked) {
		t.Fatalf("%q is walked as %v, want %v and %v", text, walked.ends, slow.ends, refusal)
	}
	var want []Entry[string]
	index.Search(&slow, func(g []Entry[string]) bool { want = g; return true })
	if len(want) == 0 || got != &want[0].Value || !want[0].Pattern.Matches(&slow) {
		t.Fatalf("among %q, %q is walked to %v, want %v", patterns, text, *got, want)
	}
	return true
}

func TestWalkAgreesWithSearch(t *testing.T) {
	words := []string{"a", "b", "seven77", "eight888", "eight889", "nine99999", "sixteen-letters-", "sixteen-letters-x", "é", "a\x00", ".a"}
	wild := []string{"{x%}", "{x%}", "*", "{x%:a+}", "a{x%}", "**", "", "a;b"}
	odd := []string{"", ".", "..", "...", "a;b", "eight888;", ";", "other", "another-long-one", `\`}
	random := rand.New(rand.NewSource(1)) //nolint:gosec // seeded on purpose
	path := func(rare []string, chance int) string {
		var b strings.Builder
		for i := range 1 + random.Intn(3) + random.Intn(50)/49*9 {
			from := words[:1+random.Intn(len(words))]
			if random.Intn(chance) == 0 {
				from = rare
			}
			b.WriteString("/" + strings.ReplaceAll(from[random.Intn(len(from))], "%", strings.Repeat("x", i)))
		}
		return b.String()
	}
	found := 0
	for range 800 {
		patterns := make([]string, 12)
		for i := range patterns {
			patterns[i] = path(wild, 3)
		}
		for range 4 {
			if agree(t, patterns, path(odd, 5)) {
				found++
			}
		}
	}
	if found < 100 {
		t.Errorf("only %d paths were walked to a group", found)
	}
}

func FuzzWalk(f *testing.F) {
	f.Add("0", "0")
	f.Add("/a/{x} /a/b /{x}/{y}/", "/a/c")
	f.Add("/ /* /eight888/{x} /nine99999/", "/eight888/..")
	f.Add("/a;b /{x}/seventeen-letters", "/a;b/seventeen-letters")
	f.Fuzz(func(t *testing.T, patterns, text string) { agree(t, strings.Fields(patterns), text) })
}
