package input

import (
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/plan"
)

// FilterLimits bound what filters read of a body. They run before a route is
// known, so they get the most that any route would take.
type FilterLimits struct{ body, upload int64 }

// LimitsOfFilters returns the limits of an application with these routes.
func LimitsOfFilters(limits plan.Limits, routes []*plan.Route) FilterLimits {
	body := limits.BodyBytes
	for _, r := range routes {
		body = max(body, r.MaxBody)
	}
	return FilterLimits{body: body, upload: max(body, limits.UploadBytes)}
}

// ReplacesBody reports whether Serve gives r another body, and so needs a copy of r.
func (l FilterLimits) ReplacesBody(r *http.Request) bool {
	return httpx.HasBody(r) && (l.needsCap(r) || hasFormType(r))
}

// needsCap reports whether r's body needs a limit. The server reads no more than a Content-Length.
// A small multipart body gets one too, since the cap shows that a filter has read from it.
func (l FilterLimits) needsCap(r *http.Request) bool {
	return r.ContentLength <= 0 || r.ContentLength > min(l.body, inflight.Small) || hasMultipartType(r)
}

// Serve runs the filters on a request whose body is limited.
func (l FilterLimits) Serve(filtered *frame.Filtered, chain http.Handler) {
	r := filtered.R
	if httpx.HasBody(r) && r.MultipartForm == nil {
		defer removeParsedFiles(filtered)
	}
	if l.ReplacesBody(r) {
		l.capBody(filtered)
	}
	chain.ServeHTTP(filtered.Writer(), r)
}

// removeParsedFiles removes the files of a form that a filter has parsed. The
// server does not after a panic in HTTP/1.1, nor, in Go 1.27, in HTTP/2.
func removeParsedFiles(filtered *frame.Filtered) {
	form := filtered.R.MultipartForm
	if form == nil {
		return
	}
	if err := form.RemoveAll(); err != nil {
		f := filtered.NewFrame()
		defer f.Release()
		f.LogFailure("removing temporary files failed", err)
	}
}

// capBody limits the request's body for the filters, and charges what they keep to the memory in flight.
func (l FilterLimits) capBody(filtered *frame.Filtered) {
	f := filtered.App.NewFrame(nil, filtered.R) // only to ask about the request
	defer f.Release()
	if l.needsCap(f.R) {
		limit := l.body
		if hasMultipartType(f.R) {
			limit = l.upload
		}
		filtered.InFlight = &inflight.Share{Limit: f.App.Limits.InFlight}
		capped := &cappedBody{Reader: countedReader(f, f.R.Body, filtered.InFlight), limit: limit}
		// A form is kept by recordingBody, and the start of a multipart one by filter.HiddenMethod.
		capped.KeepsAll = IsForm(f) || (f.App.HiddenMethod && IsMultipart(f))
		f.R.Body = capped
	}
	f.R.Body = recordIfForm(f, f.R.Body)
}

// cappedBody is http.MaxBytesReader, except that it yields one byte more than
// its limit. If a filter drops the error and puts back what it got, that is
// still too large for every route, and does not pass for the whole body.
type cappedBody struct {
	inflight.Reader
	limit, read int64
}

func (b *cappedBody) Read(p []byte) (n int, err error) {
	if left := b.limit - b.read; left >= 0 {
		if left < int64(len(p)) {
			p = p[:left+1]
		}
		n, err = b.Reader.Read(p)
		b.read += int64(n)
	}
	if b.read > b.limit {
		err = &http.MaxBytesError{Limit: b.limit}
	}
	return n, err
}
