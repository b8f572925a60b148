package frame

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"time"

	"github.com/mvc/mvc/internal/httpx/mediatype"
)

// Request returns R, for code that may run on another goroutine. It may read the
// request's method, URL, header and context, but not its body.
func (f *Frame) Request() *http.Request {
	f.Guard.Lock()
	r := f.R
	f.Guard.Unlock()
	return r
}

// Context returns the request's context.
func (f *Frame) Context() context.Context { return f.Request().Context() }

// SetContext replaces R by a copy with ctx.
func (f *Frame) SetContext(ctx context.Context) {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	f.replaceRequest(f.R.WithContext(ctx))
}

// replaceRequest makes r, a copy of R, the request. The caller holds the Guard.
func (f *Frame) replaceRequest(r *http.Request) {
	old := f.R
	if f.original == nil {
		f.original = old
	}
	f.R = r
	switch f.UserRequest {
	case nil:
	case old:
		f.UserRequest = r
	default:
		f.UserRequest = f.UserRequest.WithContext(r.Context())
	}
}

// requestCopy is a copy of a request, in one allocation with the URL that a prefix
// gives it and the context that a timeout does.
type requestCopy struct {
	request http.Request
	url     url.URL
	timeout timeoutContext // its parent is nil if there is none
	earlier *requestCopy   // that of a dispatch before this one
}

// Original returns the request as it arrived, before any forward or SetContext.
func (f *Frame) Original() *http.Request {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return cmp.Or(f.original, f.R)
}

// ClientContext returns the context that the request arrived with. Unlike
// Context, it has no route's timeout, and so tells whether the client has left.
func (f *Frame) ClientContext() context.Context { return f.Original().Context() }

// SetTimeout gives the request's context a deadline.
func (f *Frame) SetTimeout(timeout time.Duration) {
	deadline := time.Now().Add(timeout)
	f.Guard.Lock()
	defer f.Guard.Unlock()
	// The copy that StripPrefix has made can be changed, unless user code may have it.
	c := f.copied
	if c == nil || f.R != &c.request || f.Guard.shared || f.UserRequest != nil {
		c = &requestCopy{earlier: c}
	}
	c.timeout.parent, c.timeout.deadline = f.R.Context(), deadline
	c.request = *f.R.WithContext(&c.timeout)
	f.copied = c
	f.replaceRequest(&c.request)
}

// cancelTimeouts ends the contexts that SetTimeout has made, in c and the copies before it. c may be nil.
func (c *requestCopy) cancelTimeouts() {
	for ; c != nil; c = c.earlier {
		if c.timeout.parent != nil {
			c.timeout.cancel()
		}
	}
}

// Cancelable gives the request a context that ends with the request, and returns
// the function that ends it sooner. A handler that may return a stream gets such
// a context, since whatever feeds the stream is watching it.
func (f *Frame) Cancelable() context.CancelCauseFunc {
	lazy := f.Lazy()
	if lazy.cancel == nil {
		ctx, cancel := context.WithCancelCause(f.R.Context())
		lazy.cancel = cancel
		f.SetContext(ctx)
	}
	return lazy.cancel
}

// Accept returns the request's Accept header.
func (f *Frame) Accept() *mediatype.Accept {
	if f.accept == nil {
		f.accept = mediatype.AcceptOf(f.R.Header)
	}
	return f.accept
}

// PathValue returns the value of a path variable, or "".
func (f *Frame) PathValue(name string) string {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	h := f.Handler
	if h == nil {
		return ""
	}
	if h.Pattern == nil {
		return h.PathValues[name]
	}
	if v, ok := h.Pattern.Variable(name); ok {
		return h.Pattern.Value(&f.Path, v)
	}
	return ""
}

// Pattern returns the pattern that matched, or "".
func (f *Frame) Pattern() string {
	if e := f.Endpoint(); e != nil {
		return e.PatternText
	}
	return ""
}

// StripPrefix replaces R by a copy whose path lacks the application's prefix. If
// the path does not begin with that, it changes nothing and reports false.
func (f *Frame) StripPrefix() bool {
	c := &requestCopy{request: *f.R, url: *f.R.URL}
	if !f.App.Prefix.Strip(&c.url) {
		return false
	}
	c.request.URL = &c.url
	f.Guard.Lock()
	defer f.Guard.Unlock()
	f.copied = c
	f.replaceRequest(&c.request)
	return true
}
