package sessions

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

const (
	flashPrefix   = "mvc.flash."
	flashLifetime = 3 * time.Minute
	// maxFlashes bounds a session whose client follows no redirects.
	maxFlashes = 16
)

// InSession is the default web.FlashMapManager. Each flash has a key of its
// own in the session, so that two tabs do not overwrite each other's.
type InSession struct{}

// flashMap is the stored form of a flash, which the session's version covers.
type flashMap struct {
	key     string
	Path    string                     `json:"path"`
	Query   url.Values                 `json:"query,omitempty"`
	Expires time.Time                  `json:"expires"`
	Order   int                        `json:"order"`
	Values  map[string]json.RawMessage `json:"values"`
}

// pending returns the session's flashes, oldest first, and deletes those that have expired.
func pending(s *web.Session) []flashMap {
	var maps []flashMap
	for _, key := range (*opaque.Session)(s).Values().Keys() {
		if !strings.HasPrefix(key, flashPrefix) {
			continue
		}
		m := flashMap{key: key}
		if _, err := s.Get(key, &m); err != nil || !time.Now().Before(m.Expires) {
			s.Delete(key)
			continue
		}
		maps = append(maps, m)
	}
	reflectx.Sort(maps, func(a, b flashMap) int { return cmp.Or(a.Order-b.Order, a.Expires.Compare(b.Expires)) })
	return maps
}

// SaveFlash adds a flash to the session.
func (InSession) SaveFlash(x *web.Exchange, target *url.URL, values map[string][]byte) error {
	s, err := x.Session()
	if err != nil {
		return err
	}
	m := flashMap{Path: target.Path, Query: queryOf(target), Expires: time.Now().Add(flashLifetime).UTC(), Values: map[string]json.RawMessage{}}
	for key, value := range values {
		m.Values[key] = value
	}
	earlier := pending(s)
	for i, old := range earlier {
		m.Order = old.Order + 1
		if len(earlier)-i >= maxFlashes {
			s.Delete(old.key)
		}
	}
	id := cmp.Or((*opaque.Flash)(x.Flash()).ID(), rand.Text())
	return s.Set(flashPrefix+id, m)
}

// TakeFlash takes the flash whose target matches the request best: the one with
// the most query parameters, then the oldest.
func (InSession) TakeFlash(x *web.Exchange) (map[string][]byte, error) {
	s, err := x.Session()
	if err != nil {
		return nil, err
	}
	here := httpx.RequestURL(frame.Of(x).Original())
	var best *flashMap
	for _, m := range pending(s) {
		if m.matches(here) && (best == nil || len(m.Query) > len(best.Query)) {
			best = &m
		}
	}
	if best == nil {
		return nil, nil
	}
	s.Delete(best.key)
	values := map[string][]byte{}
	for key, value := range best.Values {
		values[key] = value
	}
	return values, nil
}

// queryOf parses u's query. It keeps a pair that has a semicolon, as binding does.
func queryOf(u *url.URL) url.Values {
	parsed, _ := url.ParseQuery(strings.ReplaceAll(u.RawQuery, ";", "%3B"))
	query := url.Values{}
	for key, values := range parsed {
		for _, value := range values {
			query.Add(asStored(key), asStored(value))
		}
	}
	return query
}

// asStored returns text as it comes back from JSON, with U+FFFD for each byte that is not UTF-8.
func asStored(text string) string { return string([]rune(text)) }

// matches reports whether u has the target's path and all of its query.
func (m *flashMap) matches(u *url.URL) bool {
	if path := asStored(u.Path); path != m.Path && path != m.Path+"/" {
		return false
	}
	query := queryOf(u)
	for key, wanted := range m.Query {
		if slices.ContainsFunc(wanted, func(value string) bool { return !slices.Contains(query[key], value) }) {
			return false
		}
	}
	return true
}
