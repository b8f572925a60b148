package httpx

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// CanonicalHeader returns a copy of h with canonical keys. Users write
// http.Header{"ETag": …}, which Get would not find, and may share one header
// between requests.
func CanonicalHeader(h http.Header) http.Header {
	if h == nil {
		return nil
	}
	canonical := make(http.Header, len(h))
	for key, values := range h {
		key = http.CanonicalHeaderKey(key)
		canonical[key] = append(canonical[key], values...)
	}
	return canonical
}

// MergeHeader puts src into the response's header dst. A key replaces what dst had,
// except for those to which filters and handlers each add their own. Merging
// twice changes nothing.
func MergeHeader(dst, src http.Header) {
	for key, values := range src {
		switch key = http.CanonicalHeaderKey(key); key {
		case "Set-Cookie", "Vary", "Link":
			for _, value := range values {
				value = CleanHeaderValue(value)
				if !slices.Contains(dst[key], value) {
					dst[key] = append(dst[key], value)
				}
			}
		default:
			values = slices.Clone(values)
			for i, value := range values {
				values[i] = CleanHeaderValue(value)
			}
			dst[key] = values
		}
	}
}

// Slab makes the slices of header values that have one item. Each response needs
// its own, since a filter may edit one in place, and an allocation for each would
// be much of a small request's cost. So they are cut from a larger array, and no
// part of that is ever handed out twice. The zero Slab is ready for use.
type Slab struct{ free []string }

const (
	slabSize = 64
	// maxSlabbed keeps a long text, which a client may have chosen, from staying in
	// memory for as long as its neighbours do.
	maxSlabbed = 256
)

// Value returns a new slice that holds only text.
func (s *Slab) Value(text string) []string {
	if len(text) > maxSlabbed {
		return []string{text}
	}
	if len(s.free) == 0 {
		s.free = make([]string, slabSize)
	}
	value := s.free[:1:1]
	s.free = s.free[1:]
	value[0] = text
	return value
}

// VaryAccept notes in h that the response depends on Accept.
func (s *Slab) VaryAccept(h http.Header) {
	if len(h) == 0 || len(h["Vary"]) == 0 {
		h["Vary"] = s.Value("Accept")
		return
	}
	Vary(h, "Accept")
}

// Vary notes in h that the response depends on the request header name.
func Vary(h http.Header, name string) {
	for _, line := range h["Vary"] {
		for listed := range strings.SplitSeq(line, ",") {
			if strings.EqualFold(strings.TrimSpace(listed), name) {
				return
			}
		}
	}
	h["Vary"] = append(h["Vary"], name)
}

// NoStore reports whether h forbids caches to keep the response.
func NoStore(h http.Header) bool {
	return slices.ContainsFunc(h["Cache-Control"], func(line string) bool {
		return strings.Contains(strings.ToLower(line), "no-store")
	})
}

// FirstValue returns the first value of a canonical key, without the cost of
// making it canonical again.
func FirstValue(h http.Header, key string) string {
	if values := h[key]; len(values) > 0 {
		return values[0]
	}
	return ""
}

// StatusClientClosed is the status of a request whose client has left. Nobody
// receives it, but access logs and metrics should not count a 200 or a 500.
const StatusClientClosed = 499

// HasBody reports whether r may have a body.
func HasBody(r *http.Request) bool { return r.Body != nil && r.Body != http.NoBody }

// AwaitsContinue reports whether the client sends its body only after a 100
// Continue. The Body of such a request may be replaced only on a copy: if net/http
// found another Body on its own request, it would wait for the client's before
// it sent the response.
func AwaitsContinue(r *http.Request) bool { return HasBody(r) && r.Header["Expect"] != nil }

// RequestURL is the URL as the browser knows it, before anything stripped a prefix.
func RequestURL(r *http.Request) *url.URL {
	if u, err := url.ParseRequestURI(r.RequestURI); err == nil {
		return u
	}
	return r.URL
}
