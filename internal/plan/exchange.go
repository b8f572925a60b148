package plan

import (
	"context"
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/web"
)

// Exchange returns the frame as user code sees it. The methods in this file
// are those that it delegates to, and are documented there.
func (f *Frame) Exchange() *web.Exchange {
	f.shared = true
	(*opaque.Exchange)(&f.exchange).Attach(f, f.App.Backend)
	return &f.exchange
}

// FrameOf is the way back from an Exchange.
func FrameOf(x *web.Exchange) *Frame { return (*opaque.Exchange)(x).Frame().(*Frame) }

type exchangeKey struct{}

// AttachExchange makes the request's Exchange reachable by ExchangeOf.
func (f *Frame) AttachExchange() {
	f.SetContext(context.WithValue(f.R.Context(), exchangeKey{}, f.Exchange()))
}

// ExchangeOf returns the Exchange attached to r, or nil.
func ExchangeOf(r *http.Request) *web.Exchange {
	x, _ := r.Context().Value(exchangeKey{}).(*web.Exchange)
	return x
}

// Request returns the request, with its path variables set and its body limited.
func (f *Frame) Request() *http.Request {
	if f.prepared {
		return f.R
	}
	f.prepared = true
	if f.AwaitsContinue() && f.R == f.Original() {
		f.SetContext(f.R.Context())
	}
	if h := f.Handler; h != nil {
		for name, value := range h.PathValues {
			f.R.SetPathValue(name, value)
		}
		if h.Pattern != nil {
			for _, v := range h.Pattern.Variables() {
				f.R.SetPathValue(v.Name, h.Pattern.Value(&f.Path, v))
			}
		}
	}
	f.prepareBody()
	return f.R
}

// AwaitsContinue reports whether the client sends its body only when asked to.
// net/http would wait for that body before it answers if it found another Body
// on its own request, so only a copy of the request may get one.
func (f *Frame) AwaitsContinue() bool { return f.HasBody() && f.R.Header["Expect"] != nil }

// Response returns a writer that tells the frame when the answer has begun.
func (f *Frame) Response() http.ResponseWriter {
	f.shared, f.writer.frame = true, f
	return &f.writer
}

// Context returns the request's context.
func (f *Frame) Context() context.Context { return f.R.Context() }

// SetContext replaces the request by one with ctx.
func (f *Frame) SetContext(ctx context.Context) {
	if m := f.extra(); m.original == nil {
		m.original = f.R
	}
	f.R = f.R.WithContext(ctx)
}

// ClientContext returns the context that the request arrived with.
func (f *Frame) ClientContext() context.Context { return f.Original().Context() }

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

// SharedResult returns the result for user code to read or change.
func (f *Frame) SharedResult() *web.Result {
	if !f.Decided {
		return nil
	}
	f.shared = true
	if f.Result.Header == nil {
		f.Result.Header = http.Header{}
	}
	if f.Result.Model == nil {
		f.Result.Model = f.Model()
	}
	return &f.Result
}

// Redirect answers 303.
func (f *Frame) Redirect(path string) error {
	// The headers of a result that is replaced may hold a cookie.
	f.Decide(web.Result{Status: http.StatusSeeOther, Header: f.Result.Header, View: Redirect{Target: path}})
	err := f.App.Renderer.Render(f)
	f.extra().failedRedirect = err
	return err
}

// FailedRedirect returns the error of the last Redirect, if nothing has been
// written since. User code that then gives no answer has meant that to be it.
func (f *Frame) FailedRedirect() error {
	if f.more == nil || f.Status != 0 || f.Err != nil {
		return nil
	}
	return f.more.failedRedirect
}

// ErrNotModified ends a request with 304. No resolver sees it.
var ErrNotModified error = notModified{}

type notModified struct{}

func (notModified) Error() string       { return "304 Not Modified" }
func (notModified) ResponseStatus() int { return http.StatusNotModified }

// CheckPreconditions evaluates the request's conditional headers.
func (f *Frame) CheckPreconditions(etag string, modTime time.Time) error {
	etag = httpx.QuoteETag(etag)
	if f.Reads() {
		if etag != "" {
			f.W.Header().Set("Etag", etag)
		}
		if !modTime.IsZero() {
			f.W.Header().Set("Last-Modified", modTime.UTC().Format(http.TimeFormat))
		}
	}
	switch httpx.CheckPreconditions(f.R, etag, modTime) {
	case http.StatusNotModified:
		f.Unchanged = true
		return ErrNotModified
	case http.StatusPreconditionFailed:
		return &web.Problem{Status: http.StatusPreconditionFailed, Detail: "The resource is not in the state that the request's conditions ask for."}
	default:
		return nil
	}
}

// Reads reports whether the request is a GET or a HEAD.
func (f *Frame) Reads() bool { return f.R.Method == http.MethodGet || f.R.Method == http.MethodHead }

// NotModified answers 304, with the headers that have been set so far.
func (f *Frame) NotModified() {
	delete(f.W.Header(), "Content-Type")
	delete(f.W.Header(), "Content-Length")
	f.Result.Status = http.StatusNotModified
	f.WriteHeader(http.StatusNotModified)
}
