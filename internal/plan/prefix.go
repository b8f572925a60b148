package plan

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/pattern"
)

// Prefix is the path that an application is served under.
type Prefix struct {
	Segments []string // decoded
	// Escaped is as it stands in a URL: "/shop", or "" for no prefix.
	Escaped string
	decoded string
}

// ParsePrefix reads Config.Prefix, and reports whether it is whole, plain segments.
func ParsePrefix(text string) (Prefix, bool) {
	text = strings.TrimSuffix(text, "/")
	if text == "" {
		return Prefix{}, true
	}
	p := Prefix{Segments: strings.Split(text, "/")[1:], decoded: text}
	for _, segment := range p.Segments {
		p.Escaped += "/" + url.PathEscape(segment)
	}
	isEmptyOrDots := func(segment string) bool { return segment == "" || segment == "." || segment == ".." }
	return p, text[0] == '/' && !strings.ContainsAny(text, `?#;%*{}\`) && !slices.ContainsFunc(p.Segments, isEmptyOrDots)
}

// Cut returns the rest of a path that has no unusual escape, and whether that begins with the
// prefix and a slash. Strip takes some paths that Cut does not.
func (p *Prefix) Cut(path string) (rest string, ok bool) {
	rest, ok = strings.CutPrefix(path, p.decoded)
	return rest, ok && strings.HasPrefix(rest, "/")
}

// Strip takes the prefix off u's path, if that has it, and reports whether it had.
// Segments are compared as routes compare them: decoded, without their parameters.
func (p *Prefix) Strip(u *url.URL) bool {
	if rest, ok := p.Cut(u.Path); ok && u.RawPath == "" {
		u.Path = rest
		return true
	}
	rest := pattern.RawPath(u)
	for _, want := range p.Segments {
		rest = strings.TrimPrefix(rest, "/")
		segment, _, _ := strings.Cut(rest, "/")
		rest = rest[len(segment):]
		name, _, _ := strings.Cut(segment, ";")
		if decoded, err := url.PathUnescape(name); err != nil || decoded != want {
			return false
		}
	}
	if rest == "" {
		rest = "/"
	}
	u.Path, _ = url.PathUnescape(rest)
	// As in net/url, RawPath is set only where Path does not imply it: routers
	// behind an http.Handler prefer it, and leave its values encoded.
	u.RawPath = ""
	if u.EscapedPath() != rest {
		u.RawPath = rest
	}
	return true
}
