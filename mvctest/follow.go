package mvctest

import (
	"net/http"
	"slices"
)

// Follow sends the request that a redirect asks for, to the same handler
// whatever its host, and stops the test if res is no redirect.
//
// It keeps the options of the request that was redirected. After 307 and 308
// that includes the method and the body; after 301, 302 and 303 the request is
// a GET, or a HEAD after a HEAD. Another host is sent no Authorization header,
// and no cookies but its own from the jar.
func (c *Client) Follow(res *Response) *Response {
	c.t.Helper()
	method := res.method
	options := slices.Clone(res.options)
	switch res.Status {
	case http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther:
		if method != http.MethodHead {
			method = http.MethodGet
		}
		options = append(options, Body("", ""))
	default:
		res.fatalf("want a redirect to follow, got status %d", res.Status)
	}

	location := res.Header.Get("Location")
	next, err := res.url.Parse(location)
	if location == "" || err != nil {
		res.fatalf("want a URL in header Location, got %q", location)
	}
	options = append(options, Header("Host", next.Host))
	if next.Host != res.url.Host {
		options = append(options, Header("Authorization", ""), Header("Cookie", ""))
	}
	for _, cookie := range res.cookies() {
		// What the redirect has set is newer than a Cookie option.
		options = append(options, func(r *http.Request) { removeCookie(r, cookie.Name) })
	}
	return c.Do(method, next.String(), options...)
}
