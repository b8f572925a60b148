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
}

// ParsePrefix reads Config.Prefix, and reports whether it is whole, plain segments.
func ParsePrefix(text string) (Prefix, bool) {
	text = strings.TrimSuffix(text, "/")
	if text == "" {
		return Prefix{}, true
	}
	p := Prefix{Segments: strings.Split(text, "/")[1:]}
	for _, segment := range p.Segments {
		p.Escaped += "/" + url.PathEscape(segment)
	}
	isEmptyOrDots := func(segment string) bool { return segment == "" || segment == "." || segment == ".." }
	return p, text[0] == '/' && !strings.ContainsAny(text, `?#;%*{}\`) && !slices.ContainsFunc(p.Segments, isEmptyOrDots)
}

// Strip returns a copy of u without the prefix, and whether its path had that.
// Segments are compared as routes compare them: decoded, without their parameters.
func (p *Prefix) Strip(u *url.URL) (*url.URL, bool) {
	rest := pattern.RawPath(u)
	for _, want := range p.Segments {
		rest = strings.TrimPrefix(rest, "/")
		segment, _, _ := strings.Cut(rest, "/")
		rest = rest[len(segment):]
		name, _, _ := strings.Cut(segment, ";")
		if decoded, err := url.PathUnescape(name); err != nil || decoded != want {
			return nil, false
		}
	}
	if rest == "" {
		rest = "/"
	}
	inner := *u
	inner.Path, _ = url.PathUnescape(rest)
	// As in net/url, RawPath is set only where Path does not imply it: routers
	// behind an http.Handler prefer it, and leave its values encoded.
	inner.RawPath = ""
	if inner.EscapedPath() != rest {
		inner.RawPath = rest
	}
	return &inner, true
}
