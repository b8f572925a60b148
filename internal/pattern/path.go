package pattern

import (
	"errors"
	"net/url"
	"strings"

	"github.com/mvc/mvc/internal/swar"
)

// The reasons for which a path is refused.
var (
	ErrDotSegment   = errors.New(`the path has a "." or ".." segment`)
	ErrEmptySegment = errors.New("the path has an empty segment")
)

// Path is a request's path, cut into segments. It is cut at "/" first, then
// each segment loses its ";" parameters, and only then is it decoded, once: an
// encoded slash stays inside its segment. "/" is one empty segment.
//
// Routes and scopes are matched against the same Path, so no encoding can mean
// one thing to a route and another to its guard. A Path must not be copied.
type Path struct {
	text  string // the decoded segments, each after a slash
	raw   string // as it was sent, if it has parameters
	ends  []int32
	short [shortPath]int32
}

// shortPath is how many segments a path has without an allocation.
const shortPath = 10

// Parse makes p the path of u, even if it returns a reason to refuse it.
func (p *Path) Parse(u *url.URL) error {
	if u.RawPath == "" && p.parsePlain(u.Path) {
		return nil
	}
	return p.parseRaw(RawPath(u))
}

// Check returns what Parse would.
func Check(u *url.URL) error {
	// A segment that is refused begins with a dot or a slash, unless an escape or a parameter hides that.
	text := u.Path
	plain := u.RawPath == "" && strings.HasPrefix(text, "/")
	for i := 1; plain && i < len(text); i++ {
		plain = text[i-1] != '/' || (text[i] != '.' && text[i] != '/' && text[i] != ';')
	}
	if plain {
		return nil
	}
	return new(Path).Parse(u)
}

// RawPath returns u's path as the client sent it. EscapedPath will not do: one
// byte that should have been escaped makes it decode every %2F.
func RawPath(u *url.URL) string {
	// A filter may have changed Path and left RawPath behind.
	if decoded, err := url.PathUnescape(u.RawPath); err == nil && decoded == u.Path {
		return u.RawPath
	}
	return u.EscapedPath()
}

// parsePlain is the fast path of Parse, for a path that needs no decoding. It
// scans eight bytes at a time, and reports false for a path that has parameters
// or may have an empty or a dot segment.
func (p *Path) parsePlain(text string) bool {
	if text == "" || text[0] != '/' {
		return false
	}
	ends, last := p.short[:0], 0
	for at := 1; at < len(text); at += swar.Size {
		var w uint64
		if at+swar.Size <= len(text) {
			w = swar.Load(text[at:])
		} else {
			w = lastWord(text, at)
		}
		if swar.FindAll(w, ';') != 0 {
			return false
		}
		for slashes := swar.FindAll(w, '/'); slashes != 0; slashes &= slashes - 1 {
			end := at + swar.First(slashes)
			if end-last <= 3 && text[last+1] <= '/' && text[last+1] >= '.' {
				return false
			}
			ends = append(ends, int32(end)) //nolint:gosec // as in cut
			last = end
		}
	}
	p.text = text
	p.raw = ""
	p.ends = append(ends, int32(len(text))) //nolint:gosec // as in cut
	// The last segment may be empty, but not a dot segment.
	return last+1 == len(text) || text[last+1] != '.' || len(text)-last > 3
}

func (p *Path) parseRaw(raw string) error {
	raw = strings.TrimPrefix(raw, "/")
	p.raw = ""
	p.ends = p.short[:0]
	if strings.Contains(raw, ";") {
		p.raw = raw
	}
	var text strings.Builder
	text.Grow(len(raw) + 1)
	for segment := range strings.SplitSeq(raw, "/") {
		segment, _, _ = strings.Cut(segment, ";")
		decoded, _ := url.PathUnescape(segment) // the caller has seen that raw decodes
		text.WriteByte('/')
		text.WriteString(decoded)
		p.cut(text.Len())
	}
	p.text = text.String()
	return p.check()
}

func (p *Path) cut(end int) {
	p.ends = append(p.ends, int32(end)) //nolint:gosec // a request line is far below 2 GiB
}

func (p *Path) check() error {
	start := int32(1)
	for i, end := range p.ends {
		if end-start <= 2 {
			switch segment := p.text[start:end]; {
			case segment == "." || segment == "..":
				return ErrDotSegment
			case segment == "" && i < len(p.ends)-1:
				return ErrEmptySegment
			}
		}
		start = end + 1
	}
	return nil
}

// String returns the decoded path without parameters.
func (p *Path) String() string { return p.text }

// Plain reports whether the path has neither an encoded slash nor a backslash,
// so that code which reads only the decoded path sees the same segments.
func (p *Path) Plain() bool {
	return strings.Count(p.text, "/") == len(p.ends) && !strings.Contains(p.text, `\`) &&
		!strings.Contains(p.raw, `\`) && !hasEscape(p.raw, "%2f") && !hasEscape(p.raw, "%5c")
}

func hasEscape(raw, escape string) bool { return strings.Contains(strings.ToLower(raw), escape) }

// Parameters returns, for each segment, the text after its first ";", still
// encoded. It returns nil if no segment has any.
func (p *Path) Parameters() []string {
	if p.raw == "" {
		return nil
	}
	parameters := strings.Split(p.raw, "/")
	for i, segment := range parameters {
		_, parameters[i], _ = strings.Cut(segment, ";")
	}
	return parameters
}

func (p *Path) len() int { return len(p.ends) }

// offset is where segment i begins, its slash included.
func (p *Path) offset(i int) int32 {
	if i == 0 {
		return 0
	}
	return p.ends[i-1]
}

func (p *Path) segment(i int) string { return p.text[p.offset(i)+1 : p.ends[i]] }

// span returns segments from up to to, each with its slash.
func (p *Path) span(from, to int) string { return p.text[p.offset(from):p.offset(to)] }

// ParseDecoded is Parse for a path that is decoded already: each slash is a
// separator, and a semicolon is text.
func (p *Path) ParseDecoded(text string) error {
	u := url.URL{Path: text}
	u.RawPath = strings.ReplaceAll(u.EscapedPath(), ";", "%3B")
	return p.Parse(&u)
}
