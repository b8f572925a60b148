package plan

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/pattern"
)

// Prefix is the segments that an application is served under.
type Prefix struct {
	Segments []string
	// Escaped is as a URL has it: "/shop", or "" for none.
	Escaped string
}

// StripPrefix replaces the request by one without the application's prefix, and
// reports whether it had that. Segments are compared as routes compare them.
func (f *Frame) StripPrefix() bool {
	rest := pattern.Sent(f.R.URL)
	for _, want := range f.App.Prefix.Segments {
		segment, _, _ := strings.Cut(strings.TrimPrefix(rest, "/"), "/")
		rest = strings.TrimPrefix(rest, "/")[len(segment):]
		segment, _, _ = strings.Cut(segment, ";")
		if decoded, err := url.PathUnescape(segment); err != nil || decoded != want {
			return false
		}
	}
	if rest == "" {
		rest = "/"
	}
	f.SetContext(f.R.Context()) // for its copy of the request
	inner := *f.R.URL
	inner.Path, _ = url.PathUnescape(rest)
	// As in net/url, RawPath is set only where Path does not imply it: routers
	// behind a plain handler prefer it, and leave its values encoded.
	if inner.RawPath = ""; inner.EscapedPath() != rest {
		inner.RawPath = rest
	}
	f.R.URL = &inner
	return true
}

// ParsePrefix reads Config.Prefix, and reports whether it is whole, plain segments.
func ParsePrefix(text string) (Prefix, bool) {
	var p Prefix
	if text = strings.TrimSuffix(text, "/"); text == "" {
		return p, true
	}
	p.Segments = strings.Split(text, "/")[1:]
	for _, segment := range p.Segments {
		p.Escaped += "/" + url.PathEscape(segment)
	}
	odd := func(segment string) bool { return segment == "" || segment == "." || segment == ".." }
	return p, text[0] == '/' && !strings.ContainsAny(text, `?#;%*{}\`) && !slices.ContainsFunc(p.Segments, odd)
}
