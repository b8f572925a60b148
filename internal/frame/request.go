package frame

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

// Context returns the request's context.
func (f *Frame) Context() context.Context { return f.R.Context() }

// SetContext replaces the request by one with ctx.
func (f *Frame) SetContext(ctx context.Context) {
	if m := f.Lazy(); m.original == nil {
		m.original = f.R
	}
	f.R = f.R.WithContext(ctx)
}

// ClientContext returns the context that the request arrived with.
func (f *Frame) ClientContext() context.Context { return f.Original().Context() }

// Original returns the request as it arrived, before any forward or SetContext.
func (f *Frame) Original() *http.Request {
	if f.more != nil && f.more.original != nil {
		return f.more.original
	}
	return f.R
}

// Reads reports whether the request is a GET or a HEAD.
func (f *Frame) Reads() bool { return f.R.Method == http.MethodGet || f.R.Method == http.MethodHead }

// PathValue returns the value of a path variable.
func (f *Frame) PathValue(name string) string {
	switch h := f.Handler; {
	case h == nil:
	case h.Pattern == nil:
		return h.PathValues[name]
	default:
		if v, ok := h.Pattern.Variable(name); ok {
			return h.Pattern.Value(&f.Path, v)
		}
	}
	return ""
}

// Pattern returns the pattern that matched.
func (f *Frame) Pattern() string {
	if f.Handler == nil {
		return ""
	}
	return f.Handler.PatternText
}

// Endpoint returns what the request is mapped to, or nil before it is.
func (f *Frame) Endpoint() *plan.Endpoint {
	if f.Handler == nil {
		return nil
	}
	return f.Handler.Endpoint
}

// InScope reports whether the request is in s. Every request is in a nil scope.
func (f *Frame) InScope(s *plan.Scope) bool {
	return s == nil || s.Applies(f.Endpoint(), &f.Path, f.R.URL)
}

// StripPrefix replaces the request by one without the application's prefix, and
// reports whether it had that. Segments are compared as routes compare them.
func (f *Frame) StripPrefix() bool {
	rest := pattern.Sent(f.R.URL)
	for _, want := range f.App.Prefix.Segments {
		segment, _, _ := strings.Cut(strings.TrimPrefix(rest, "/"), "/")
		rest = strings.TrimPrefix(rest, "/")[len(segment):]
		segment, _, _ = strings.Cut(segment, ";")
		if decoded, err := url.PathUnescape(segment); err != nil || decoded != want {
			return false
		}
	}
	if rest == "" {
		rest = "/"
	}
	f.SetContext(f.R.Context()) // for its copy of the request
	inner := *f.R.URL
	inner.Path, _ = url.PathUnescape(rest)
	// As in net/url, RawPath is set only where Path does not imply it: routers
	// behind a plain handler prefer it, and leave its values encoded.
	if inner.RawPath = ""; inner.EscapedPath() != rest {
		inner.RawPath = rest
	}
	f.R.URL = &inner
	return true
}

// Cancelable makes the request's context one that ends with the request, and
// returns the function that ends it sooner. A handler that may return a stream
// gets such a context, since whatever feeds the stream is watching it.
func (f *Frame) Cancelable() context.CancelCauseFunc {
	m := f.Lazy()
	if m.cancel == nil {
		var ctx context.Context
		ctx, m.cancel = context.WithCancelCause(f.R.Context())
		f.SetContext(ctx)
	}
	return m.cancel
}

// SetTimeout gives the request's context a deadline.
func (f *Frame) SetTimeout(timeout time.Duration) {
	ctx, cancel := context.WithTimeout(f.R.Context(), timeout)
	f.SetContext(ctx)
	f.more.timers = append(f.more.timers, cancel)
}
