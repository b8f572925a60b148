package mvctest

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/httpx"
)

// Follow sends the request that a redirect asks for, to the same handler
// whatever its host, and stops the test if res is no redirect.
//
// It keeps the options of the request that was redirected, and treats the method
// as the Fetch standard does. After 303, anything but a HEAD becomes a GET without
// a body. After 301 and 302 only a POST does, so a DELETE is sent again. Another
// host is sent no Authorization header, and no cookies but its own from the jar.
func (c *Client) Follow(res *Response) *Response {
	c.t.Helper()
	method := res.method
	options := slices.Clone(res.options)
	becomesGet := false
	switch res.Status {
	case http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
	case http.StatusMovedPermanently, http.StatusFound:
		becomesGet = method == http.MethodPost
	case http.StatusSeeOther:
		becomesGet = !httpx.IsGetOrHead(method)
	default:
		res.fatalf("want a redirect to follow, got status %d", res.Status)
	}
	if becomesGet {
		method = http.MethodGet
		options = append(options, Body("", ""))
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
