package mvc

import (
	"io"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/plan"
)

// filterLimits bound what filters read of a body. They run before a route is
// known, so they get the most that any route would take.
type filterLimits struct{ body, upload int64 }

func limitsOfFilters(limits plan.Limits, routes []*plan.Route) filterLimits {
	body := limits.BodyBytes
	for _, r := range routes {
		body = max(body, r.MaxBody)
	}
	return filterLimits{body: body, upload: max(body, limits.UploadBytes)}
}

// bodySearcher is the handler of a filter in web/filter that holds a body in
// memory while it searches it.
type bodySearcher interface{ SearchUpTo(bytes int64) }

// serve runs the filters on a request whose body is limited.
func (l filterLimits) serve(f *frame.Frame, chain http.Handler) {
	if own := f.R; input.AwaitsContinue(f) {
		f.R = own.WithContext(own.Context())
		defer func() { own.Pattern = f.R.Pattern }()
	}
	if f.R.MultipartForm == nil && input.HasBody(f) {
		defer removeParsedFiles(f)
	}
	l.impose(f)
	chain.ServeHTTP(f.Response(), f.R)
}

// removeParsedFiles removes the files of a form that a filter has parsed. The
// server does not after a panic in HTTP/1.1, nor, in Go 1.27, in HTTP/2.
func removeParsedFiles(f *frame.Frame) {
	if form := f.R.MultipartForm; form != nil {
		if err := form.RemoveAll(); err != nil {
			f.LogFailure("removing temporary files failed", err)
		}
	}
}

// impose prepares the request's body for the filters. The server sees to it
// that one with a declared length has no more.
func (l filterLimits) impose(f *frame.Frame) {
	if !input.HasBody(f) {
		return
	}
	if length := f.R.ContentLength; length <= 0 || length > l.body {
		limit := l.body
		if t, _ := input.ContentType(f); mediatype.Multipart.Includes(t) {
			limit = l.upload
		}
		f.R.Body = &cappedBody{ReadCloser: f.R.Body, limit: limit}
	}
	f.R.Body = input.Recorded(f, f.R.Body)
}

// cappedBody is http.MaxBytesReader, except that it yields one byte more than
// its limit. If a filter drops the error and puts back what it got, that is
// still too large for every route, and does not pass for the whole body.
type cappedBody struct {
	io.ReadCloser
	limit, read int64
}

func (b *cappedBody) Read(p []byte) (n int, err error) {
	if left := b.limit - b.read; left >= 0 {
		if left < int64(len(p)) {
			p = p[:left+1]
		}
		n, err = b.ReadCloser.Read(p)
		b.read += int64(n)
	}
	if b.read > b.limit {
		err = &http.MaxBytesError{Limit: b.limit}
	}
	return n, err
}
