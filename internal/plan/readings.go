package plan

import (
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/pattern"
)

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
