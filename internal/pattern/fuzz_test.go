package pattern_test

import (
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/pattern"
)

// FuzzPath holds a path to a plain reading of the text that was sent, and to
// what code sees that reads URL.Path and cleans it.
func FuzzPath(f *testing.F) {
	for _, seed := range []string{
		"/", "/a/b/", "/a%2Fb/é", "/a;x=1/b;y", "/a%3Bb", "/;x/a", "/..;x/a", "/%2e%2E", "/a//b", `/a\b`, "/a;%2f..",
		"/%252e", "/1/2/3/4/5/6/7/8/9/10/11/12", "/a b;c\"d",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, sent string) {
		u, err := url.ParseRequestURI(sent)
		if err != nil || sent[0] != '/' || strings.Contains(sent, "?") {
			return
		}
		segments, parameters := cut(sent)
		refused := slices.Contains(segments, ".") || slices.Contains(segments, "..") || slices.Contains(segments[:len(segments)-1], "")
		var p pattern.Path
		if err := p.Parse(u); (err != nil) != refused {
			t.Fatalf("%q: error %v, but its segments are %q", sent, err, segments)
		}
		if want := "/" + strings.Join(segments, "/"); p.String() != want {
			t.Fatalf("%q is read as %q, want %q", sent, p.String(), want)
		}
		if !slices.Equal(p.Parameters(), parameters) {
			t.Fatalf("%q has the parameters %q, want %q", sent, p.Parameters(), parameters)
		}
		if refused {
			return
		}
		if len(segments) < 64 && !mustParse(t, strings.Repeat("/*", len(segments))).Matches(&p) {
			t.Fatalf("%q does not have %d segments", sent, len(segments))
		}
		plain := strings.Count(u.Path, "/") == len(segments) && !strings.Contains(u.Path, `\`)
		if p.Plain() != plain {
			t.Fatalf("%q: Plain is %t", sent, p.Plain())
		}
		if clean := path.Clean(u.Path); plain && clean != u.Path && clean+"/" != u.Path {
			t.Fatalf("%q is admitted, but is %q when cleaned", sent, clean)
		}
	})
}

// cut returns the decoded segments of a path that net/url accepts, and their parameters.
func cut(sent string) (segments, parameters []string) {
	for segment := range strings.SplitSeq(sent[1:], "/") {
		name, parameter, _ := strings.Cut(segment, ";")
		name, _ = url.PathUnescape(name)
		segments, parameters = append(segments, name), append(parameters, parameter)
	}
	if !strings.Contains(sent, ";") {
		parameters = nil
	}
	return segments, parameters
}

func mustParse(t *testing.T, text string) *pattern.Pattern {
	t.Helper()
	p, err := pattern.Parse(text)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return p
}

// FuzzPatterns holds two patterns and a path to each other: matching agrees with
// a plain glob, the index with matching, and a link with the values it was made
// from. Covers, Overlaps and Canonical, which settle the guards at start-up, never lie.
func FuzzPatterns(f *testing.F) {
	for _, seed := range [][3]string{
		{"/a/{id}", "/a/**", "/a/1"},
		{"/{name}.{ext}", "/*.css", "/a.b.css"},
		{"/{id:[0-9]+}/", "/?/*", "/7/"},
		{"/{*rest}/x", "/**/x", "/a%2Fb/c/x"},
		{"/f/{*rest}", "/f/é?", "/f/%C3%A9%0A;v=1"},
		{`/{a:(x|y)\/?}-{b}`, "/x*", "/x-%3B"},
		{"/", "/**", "/"},
		{"/{a}{b}", "/*", "/"},
		{"/a\x00b", "/a/b", "/a/b"},
		{`/{a:\Q}{b:\Q\E}`, "/*", "/)(%3FP%3C_mvc1%3E%5CQ"},
	} {
		f.Add(seed[0], seed[1], seed[2])
	}
	f.Fuzz(func(t *testing.T, first, second, sent string) {
		p, errP := pattern.Parse(first)
		q, errQ := pattern.Parse(second)
		at, ok := admitted(sent)
		if errP != nil || errQ != nil || !ok {
			return
		}
		inP, inQ := p.Matches(at), q.Matches(at)
		if want, known := glob(p.String(), sent); known && inP != want {
			t.Fatalf("%q on %q: got %t", p, sent, inP)
		}
		if inQ && !inP && (p.Covers(q) || p.Canonical() == q.Canonical()) || inP && inQ && !p.Overlaps(q) {
			t.Fatalf("%q and %q: covers %t, overlaps %t, shapes %q and %q, but for %q", p, q, p.Covers(q), p.Overlaps(q), p.Canonical(), q.Canonical(), sent)
		}
		checkIndex(t, at, p, q)
		if inP {
			checkLink(t, p, at)
		}
	})
}

func admitted(sent string) (*pattern.Path, bool) {
	u, err := url.ParseRequestURI(sent)
	if err != nil || sent[0] != '/' || strings.Contains(sent, "?") {
		return nil, false
	}
	at := new(pattern.Path)
	return at, at.Parse(u) == nil
}

func checkIndex(t *testing.T, at *pattern.Path, patterns ...*pattern.Pattern) {
	var index pattern.Index[int]
	var got, want []*pattern.Pattern
	for i, p := range patterns {
		if index.Add(p, i); p.Matches(at) {
			want = append(want, p)
		}
	}
	slices.SortStableFunc(want, pattern.Compare)
	index.Search(at, func(group []pattern.Entry[int]) bool {
		for _, e := range group {
			got = append(got, e.Pattern)
		}
		return false
	})
	if !slices.Equal(got, want) {
		t.Fatalf("for %q the index has %q, want %q", at, got, want)
	}
}

func checkLink(t *testing.T, p *pattern.Pattern, at *pattern.Path) {
	valuesIn := func(at *pattern.Path) (values []string) {
		for _, v := range p.Variables() {
			values = append(values, p.Value(at, v))
		}
		return values
	}
	values := valuesIn(at)
	link, err := p.Expand(values)
	isPlain := !slices.ContainsFunc(values, func(v string) bool { return !pattern.IsPlainValue([]byte(v)) })
	if around := p.Around(); around != nil && isPlain {
		joined := around[0]
		for i, value := range values {
			joined += value + around[i+1]
		}
		if joined != link || err != nil {
			t.Fatalf("%q with %q is %q and %v, but joined it is %q", p, values, link, err, joined)
		}
	}
	if err != nil {
		return
	}
	if again, ok := admitted(link); !ok || !p.Matches(again) || !slices.Equal(valuesIn(again), values) {
		t.Fatalf("%q with %q is %q, which does not give them back", p, values, link)
	}
}

var (
	catchAll = regexp.MustCompile(`^(\*\*|\{\*[^{}]*\})$`)
	variable = regexp.MustCompile(`\{[^{}]*\}`)
)

// glob matches the slow way. It does not know regular expressions.
func glob(text, sent string) (matches, known bool) {
	if strings.Contains(text, ":") || !utf8.ValidString(text) {
		return false, false
	}
	want := strings.Split(text[1:], "/")
	have, _ := cut(sent)
	last := len(want) - 1
	switch {
	case catchAll.MatchString(want[last]):
		want, have = want[:last], have[:min(last, len(have))]
	case catchAll.MatchString(want[0]):
		want, have = want[1:], have[max(0, len(have)-last):]
	}
	if len(want) != len(have) {
		return false, true
	}
	for i, segment := range want {
		switch {
		case have[i] == "" && segment != "" && (segment != "*" || !strings.HasSuffix(text, "/*") || i < len(want)-1),
			!strings.ContainsAny(segment, "{*?") && segment != have[i],
			!globSegment([]rune(variable.ReplaceAllString(segment, "*")), []rune(have[i])):
			return false, true
		}
	}
	return true, true
}

func globSegment(want, have []rune) bool {
	reached := make([]bool, len(have)+1) // by how many runes of have are used
	reached[0] = true
	for _, r := range want {
		next := make([]bool, len(reached))
		for i := range next {
			if r == '*' {
				next[i] = reached[i] || i > 0 && next[i-1]
			} else {
				next[i] = i > 0 && reached[i-1] && (r == '?' || r == have[i-1])
			}
		}
		reached = next
	}
	return reached[len(have)]
}
