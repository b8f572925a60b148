package plan

import (
	"net/url"
	"slices"
	"strings"
)

// Prefix is the segments that an application is served under.
type Prefix struct {
	Segments []string
	// Escaped is as a URL has it: "/shop", or "" for none.
	Escaped string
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
