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

// Selects reports whether e, which may be nil, has a tag that the scope asks for.
func (s *Scope) Selects(e *Endpoint) bool {
	if s == nil || len(s.Tags) == 0 {
		return true
	}
	return e != nil && slices.ContainsFunc(s.Tags, e.Tags.Has)
}

// Narrow settles at start-up as much of the scope as e's pattern and tags can.
// ever reports whether any request of e is in the scope. left is what each of its
// requests must still be checked against, or nil if all are in the scope.
func (s *Scope) Narrow(e *Endpoint) (left *Scope, ever bool) {
	switch {
	case s == nil:
		return nil, true
	case !s.Selects(e):
		return nil, false
	case e.Pattern == nil:
		return s, true
	}
	covers := func(p *pattern.Pattern) bool { return p.Covers(e.Pattern) }
	overlapping := func(list []*pattern.Pattern) []*pattern.Pattern {
		return slices.DeleteFunc(slices.Clone(list), func(p *pattern.Pattern) bool { return !p.Overlaps(e.Pattern) })
	}
	left = &Scope{Exclude: overlapping(s.Exclude)}
	if len(s.Paths) > 0 && !slices.ContainsFunc(s.Paths, covers) {
		left.Paths = overlapping(s.Paths)
		if len(left.Paths) == 0 {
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

// holdsAsRead reports whether the scope holds the path as the handler may read it.
// Some handlers get the path as one decoded string. There, an encoded slash or a
// backslash looks like a separator, and a matrix parameter like part of a name. Two
// paths that such a handler cannot tell apart must have the same guards.
func (s *Scope) holdsAsRead(e *Endpoint, parsed *pattern.Path, u *url.URL) bool {
	switch {
	case e == nil:
		return false
	case e.ReadsURL:
		return s.holdsURL(parsed, u)
	case e.Pattern != nil && e.Pattern.HasCatchAll() && !parsed.Plain():
		var decoded pattern.Path
		if !ReadAsCatchAll(parsed, &decoded) {
			return len(s.Paths) == 0 || slices.ContainsFunc(s.Paths, e.Pattern.Overlaps)
		}
		return s.Holds(&decoded)
	default:
		return false
	}
}

// ReadAsCatchAll sets decoded to parsed as the handler of a catch-all may read it, with
// encoded slashes and backslashes as separators. It reports false if that has a dot
// segment or an empty one: the catch-all's value may then stand for any path of its route.
func ReadAsCatchAll(parsed, decoded *pattern.Path) bool {
	return decoded.ParseDecoded(strings.ReplaceAll(parsed.String(), `\`, "/")) == nil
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
		// The errors do not matter: a path that would be refused is split all the same.
		var with, without pattern.Path
		_ = with.ParseDecoded(text)
		_ = without.Parse(&url.URL{Path: text})
		return s.Holds(&with) || s.Holds(&without)
	})
}
