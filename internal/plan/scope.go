package plan

import (
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/pattern"
)

// Scope limits an interceptor or advice to some requests. A nil Scope is all.
type Scope struct {
	Paths, Exclude []*pattern.Pattern
	Tags           []string // the handler must carry one of these keys
}

// Applies reports whether a request for u is in the scope. path is u's parsed
// path, and e is what the request is mapped to, or nil.
func (s *Scope) Applies(e *Endpoint, path *pattern.Path, u *url.URL) bool {
	return s.Selects(e) && (s.Holds(path) || s.holdsAsRead(e, path, u))
}

// Holds reports whether path is among the scope's paths and not excluded.
func (s *Scope) Holds(path *pattern.Path) bool {
	matches := func(p *pattern.Pattern) bool { return p.Matches(path) }
	return (len(s.Paths) == 0 || slices.ContainsFunc(s.Paths, matches)) && !slices.ContainsFunc(s.Exclude, matches)
}

// Selects reports whether h, which may be nil, has the tag that the scope asks for.
func (s *Scope) Selects(h *Endpoint) bool {
	return s == nil || len(s.Tags) == 0 || h != nil && slices.ContainsFunc(s.Tags, h.Tags.Has)
}

// Narrow settles at start-up as much of the scope as h's pattern and tags can.
// It reports whether any request of h is in the scope, and returns what is
// left to ask of each: nil if all are.
func (s *Scope) Narrow(h *Endpoint) (*Scope, bool) {
	if s == nil || !s.Selects(h) {
		return nil, s == nil
	}
	if h.Pattern == nil {
		return s, true
	}
	covers := func(p *pattern.Pattern) bool { return p.Covers(h.Pattern) }
	apart := func(p *pattern.Pattern) bool { return !p.Overlaps(h.Pattern) }
	left := &Scope{Exclude: slices.DeleteFunc(slices.Clone(s.Exclude), apart)}
	if len(s.Paths) > 0 && !slices.ContainsFunc(s.Paths, covers) {
		if left.Paths = slices.DeleteFunc(slices.Clone(s.Paths), apart); len(left.Paths) == 0 {
			return nil, false
		}
	}
	switch {
	case slices.ContainsFunc(left.Exclude, covers):
		return nil, false
	case len(left.Paths)+len(left.Exclude) == 0:
		return nil, true
	default:
		return left, true
	}
}

// holdsAsRead reports whether the scope holds the path as the handler may read
// it. Some handlers get it as one decoded string, in which an encoded slash and
// a backslash look like separators, and a parameter like part of a name. Two
// spellings that such a handler cannot tell apart must have the same guards.
func (s *Scope) holdsAsRead(h *Endpoint, parsed *pattern.Path, u *url.URL) bool {
	switch {
	case h == nil:
		return false
	case h.ReadsURL:
		return s.holdsURL(parsed, u)
	case h.Pattern != nil && h.Pattern.HasCatchAll() && !parsed.Plain():
		var reading pattern.Path
		if reading.ParseDecoded(strings.ReplaceAll(parsed.String(), `\`, "/")) != nil {
			// With "..", the catch-all's value may stand for any path of the route.
			return len(s.Paths) == 0 || slices.ContainsFunc(s.Paths, h.Pattern.Overlaps)
		}
		return s.Holds(&reading)
	default:
		return false
	}
}

// holdsURL reports whether the scope holds URL.Path, as it is or cleaned, with
// or without its parameters.
func (s *Scope) holdsURL(parsed *pattern.Path, u *url.URL) bool {
	plain := parsed.Plain()
	if plain && parsed.Parameters() == nil {
		return false
	}
	texts := []string{u.Path}
	if !plain {
		texts = append(texts, path.Clean("/"+strings.ReplaceAll(texts[0], `\`, "/")))
	}
	return slices.ContainsFunc(texts, func(text string) bool {
		// A path that would be refused still has its segments.
		var with, without pattern.Path
		_, _ = with.ParseDecoded(text), without.Parse(&url.URL{Path: text})
		return s.Holds(&with) || s.Holds(&without)
	})
}
