// Package mvctest sends requests to an [http.Handler] without a server and
// checks the responses.
//
//	c := mvctest.New(t, app)
//	c.Post("/users", mvctest.JSON(`{"name":"Ada"}`)).
//		WantStatus(201).
//		WantJSONAt("name", "Ada")
//
// The handler runs on the calling goroutine. It gets the request that a server
// would give it, and the test gets the response that a client would read, less
// the headers that a server adds for the transport: Date, Content-Length and
// Transfer-Encoding. A response is read whole, so a stream must end by itself or
// with the request's context.
package mvctest

import (
	"context"
	"net/http"
	"net/http/cookiejar"
	"runtime/debug"
	"slices"
	"testing"
)

// Client sends requests to one handler and keeps the cookies that it sets.
//
// A Client is safe for concurrent use. As with [testing.T.FailNow], a fatal
// failure must happen on the goroutine of the test that was given to [New], so
// a subtest needs a Client of its own.
type Client struct {
	t       testing.TB
	handler http.Handler
	jar     http.CookieJar
	options []Option
}

// New returns a client for h with an empty cookie jar. The options apply to
// every request, before the request's own.
func New(t testing.TB, h http.Handler, options ...Option) *Client {
	jar, _ := cookiejar.New(nil) // never fails
	return &Client{t: t, handler: h, jar: jar, options: slices.Clone(options)}
}

// With returns a client that shares c's cookie jar and applies further options
// to every request. It leaves c as it is.
func (c *Client) With(options ...Option) *Client {
	derived := *c
	derived.options = slices.Concat(c.options, options)
	return &derived
}

// Get sends a GET request. See [Client.Do].
func (c *Client) Get(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodGet, target, options...)
}

// Head sends a HEAD request, whose response never has a body. See [Client.Do].
func (c *Client) Head(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodHead, target, options...)
}

// Post sends a POST request. See [Client.Do].
func (c *Client) Post(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodPost, target, options...)
}

// Put sends a PUT request. See [Client.Do].
func (c *Client) Put(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodPut, target, options...)
}

// Patch sends a PATCH request. See [Client.Do].
func (c *Client) Patch(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodPatch, target, options...)
}

// Delete sends a DELETE request. See [Client.Do].
func (c *Client) Delete(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodDelete, target, options...)
}

// Options sends an OPTIONS request. See [Client.Do].
func (c *Client) Options(target string, options ...Option) *Response {
	c.t.Helper()
	return c.Do(http.MethodOptions, target, options...)
}

// Do sends a request and returns its response. It follows no redirect.
//
// The target is a path with an optional query, on http://example.com, or an
// absolute URL; under https the request has TLS state and gets Secure cookies.
// The path is not cleaned. The request's context is cancelled when the handler
// returns.
//
// Do stops the test where a real client would get no whole response: when the
// handler panics, aborts with [http.ErrAbortHandler], or writes less than its
// Content-Length.
func (c *Client) Do(method, target string, options ...Option) *Response {
	c.t.Helper()
	r, err := newRequest(method, target, slices.Concat(c.options, options))
	if err != nil {
		c.t.Fatalf("%s %s: cannot send the request: %v", method, target, err)
	}
	res := &Response{t: c.t, method: method, target: target, url: clientURL(r), options: slices.Clone(options)}
	addCookies(r, c.jar.Cookies(res.url))

	w := newRecorder(method)
	panicked, stack := serve(c.handler, w, r)
	if panicked != nil && w.status == 0 {
		c.t.Fatalf("%s %s: before it responded, %s", method, target, describePanic(panicked, stack))
	}
	res.Status, res.Header, res.Body = w.finish()
	if panicked != nil {
		res.fatalf("%s", describePanic(panicked, stack))
	}
	if w.cutShort() {
		res.fatalf("the handler wrote %d bytes under a Content-Length of %d", len(res.Body), w.declared)
	}
	c.jar.SetCookies(res.url, res.cookies())
	return res
}

// serve runs the handler, and returns what it panicked with and where.
func serve(h http.Handler, w http.ResponseWriter, r *http.Request) (panicked any, stack []byte) {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer func() {
		panicked = recover()
		if panicked != nil {
			stack = debug.Stack()
		}
	}()
	h.ServeHTTP(w, r.WithContext(ctx))
	return nil, nil
}
