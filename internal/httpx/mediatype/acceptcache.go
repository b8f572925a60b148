package mediatype

import (
	"strings"
	"sync/atomic"
)

// Clients send few different Accept headers, each with every request, so the
// latest are kept in their parsed form. A header's length picks its set, which
// spares hashing it, and a newcomer evicts the oldest of that set.

const (
	cacheSets = 64
	cacheWays = 4
	// maxCachedLength and maxCachedCommas bound the memory of one header. Chrome's,
	// the longest that is common, has 135 bytes and 7 commas.
	maxCachedLength = 512
	maxCachedCommas = 23
)

var cache [cacheSets]struct {
	ways   [cacheWays]atomic.Pointer[Accept]
	stored atomic.Uint32 // how many headers the set has ever taken
}

// ParseAccept returns the Accept header with that text.
func ParseAccept(text string) *Accept {
	set := &cache[len(text)%cacheSets]
	for i := range set.ways {
		if a := set.ways[i].Load(); a != nil && a.text == text {
			return a
		}
	}
	if len(text) > maxCachedLength || strings.Count(text, ",") > maxCachedCommas {
		return &Accept{text: text}
	}
	a := digest(strings.Clone(text)) // a copy, so that the cache pins nothing of the request
	set.ways[set.stored.Add(1)%cacheWays].Store(a)
	return a
}

// digest parses a header, and answers the questions that most requests ask of it.
func digest(text string) *Accept {
	a := &Accept{text: text, list: make([]rated, 0, strings.Count(text, ",")+1)}
	for entry, p := range a.parse {
		a.list = append(a.list, rated{entry, p})
	}
	a.usual = &ratings{json: a.rate(JSON), text: a.rate(Text), html: a.rate(HTML), prefersHTML: a.ranksHTMLFirst()}
	return a
}

// rated is one entry of a header.
type rated struct {
	entry      Type
	preference Preference
}

// ratings are what Rate and PrefersHTML return for a header.
type ratings struct {
	json, text, html Preference
	prefersHTML      bool
}
