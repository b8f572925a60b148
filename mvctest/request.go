package mvctest

import (
	"bufio"
	"crypto/tls"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// The host and the peer are the ones that net/http/httptest uses.
const (
	defaultHost = "example.com"
	remoteAddr  = "192.0.2.1:1234"
)

// newRequest returns the request that a server would give its handler.
func newRequest(method, target string, options []Option) (*http.Request, error) {
	u, err := parseTarget(target)
	if err != nil {
		return nil, err
	}
	uri := u.RequestURI()
	if strings.Contains(u.RawPath, "%") { // RequestURI decodes %2F in a path that also has a letter unescaped
		uri = u.RawPath + uri[len(u.EscapedPath()):]
	}
	uri = strings.ReplaceAll(uri, " ", "%20")
	r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(method + " " + uri + " HTTP/1.1\r\n\r\n")))
	if err != nil {
		return nil, err
	}
	r.Host = u.Host
	r.RemoteAddr = remoteAddr
	if u.Scheme == "https" {
		r.TLS = &tls.ConnectionState{Version: tls.VersionTLS13, HandshakeComplete: true, ServerName: u.Hostname()}
	}
	for _, option := range options {
		option(r)
	}
	if body, ok := r.Body.(unencodable); ok {
		return nil, body.err
	}
	return r, nil
}

func parseTarget(target string) (*url.URL, error) {
	if target == "*" {
		return &url.URL{Scheme: "http", Host: defaultHost, Path: target}, nil
	}
	if strings.HasPrefix(target, "/") {
		target = "http://" + defaultHost + target
	}
	u, err := url.Parse(target)
	if err != nil {
		return nil, err
	}
	if (u.Scheme != "http" && u.Scheme != "https") || u.Host == "" {
		return nil, errors.New("the target must begin with /, http:// or https://")
	}
	return u, nil
}

// clientURL returns the absolute URL of r, on which cookies and redirects depend.
func clientURL(r *http.Request) *url.URL {
	u := *r.URL
	u.Scheme, u.Host = "http", r.Host
	if r.TLS != nil {
		u.Scheme = "https"
	}
	return &u
}

// addCookies adds those of the jar's cookies that no option has replaced.
func addCookies(r *http.Request, fromJar []*http.Cookie) {
	own := r.Cookies()
	for _, cookie := range fromJar {
		if !slices.ContainsFunc(own, func(c *http.Cookie) bool { return c.Name == cookie.Name }) {
			r.AddCookie(cookie)
		}
	}
}

func removeCookie(r *http.Request, name string) {
	if len(r.CookiesNamed(name)) == 0 {
		return
	}
	cookies := r.Cookies()
	r.Header.Del("Cookie")
	for _, cookie := range cookies {
		if cookie.Name != name {
			r.AddCookie(cookie)
		}
	}
}
