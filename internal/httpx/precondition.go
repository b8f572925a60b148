package httpx

import (
	"net/http"
	"strings"
	"time"
)

// This file evaluates conditional requests, as RFC 9110 section
// 13.2.2 orders them.

// IsGetOrHead reports whether method is GET or HEAD.
func IsGetOrHead(method string) bool { return method == http.MethodGet || method == http.MethodHead }

// QuoteETag puts a bare entity tag in quotes.
func QuoteETag(etag string) string {
	etag = CleanHeaderValue(etag)
	if etag == "" || (strings.HasSuffix(etag, `"`) && strings.HasPrefix(strings.TrimPrefix(etag, "W/"), `"`)) {
		return etag
	}
	return `"` + etag + `"`
}

// CheckPreconditions returns 304, 412, or 0 if the request may go on. A resource with
// neither a quoted etag nor a time is one that does not exist.
func CheckPreconditions(r *http.Request, etag string, modTime time.Time) int {
	exists := etag != "" || !modTime.IsZero()
	modTime = modTime.Truncate(time.Second)
	if tags := r.Header["If-Match"]; len(tags) > 0 {
		if !listed(tags, etag, exists, false) {
			return http.StatusPreconditionFailed
		}
	} else if since, ok := date(r, "If-Unmodified-Since"); ok && modTime.After(since) {
		return http.StatusPreconditionFailed
	}
	reads := IsGetOrHead(r.Method)
	if tags := r.Header["If-None-Match"]; len(tags) > 0 {
		switch {
		case !listed(tags, etag, exists, true):
			return 0
		case reads:
			return http.StatusNotModified
		default:
			return http.StatusPreconditionFailed
		}
	}
	if since, ok := date(r, "If-Modified-Since"); ok && reads && !modTime.IsZero() && !modTime.After(since) {
		return http.StatusNotModified
	}
	return 0
}

func date(r *http.Request, name string) (time.Time, bool) {
	values := r.Header[name]
	if len(values) != 1 {
		return time.Time{}, false
	}
	t, err := http.ParseTime(values[0])
	return t, err == nil
}

// listed reports whether the header's lines name etag. A comma may stand
// inside a tag, so the list is read tag by tag.
func listed(lines []string, etag string, exists, weakly bool) bool {
	current, currentWeak := strings.CutPrefix(etag, "W/")
	for _, rest := range lines {
		for {
			rest = strings.TrimLeft(rest, " \t,")
			if strings.HasPrefix(rest, "*") {
				return exists
			}
			tag, weak := strings.CutPrefix(rest, "W/")
			if !strings.HasPrefix(tag, `"`) {
				break
			}
			end := strings.IndexByte(tag[1:], '"') + 2
			if end < 2 {
				break
			}
			if tag[:end] == current && (weakly || (!weak && !currentWeak)) {
				return true
			}
			rest = tag[end:]
		}
	}
	return false
}
