package render

import (
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/web"
)

// handleConditional checks a GET's or HEAD's conditional headers against the
// result's ETag and Last-Modified. It reports whether the request ends here,
// either with a 304 that it has sent or with the error for a 412.
func handleConditional(f *frame.Frame) (bool, error) {
	if own := f.ResultHeader(); len(own) == 0 || !hasValidator(own) {
		return false, nil
	}
	header := f.W.Header()
	etag := httpx.QuoteETag(httpx.FirstValue(header, "Etag"))
	modTime, _ := http.ParseTime(httpx.FirstValue(header, "Last-Modified"))
	if etag != "" {
		header["Etag"] = []string{etag}
	}
	hasNeither := etag == "" && modTime.IsZero()
	if hasNeither || f.Result.Status != http.StatusOK || !f.IsGetOrHead() || f.Err != nil {
		return false, nil
	}
	err := f.App.Renderer.CheckPreconditions(f, etag, modTime)
	if err == frame.ErrNotModified { //nolint:errorlint // returned as it is
		f.App.Renderer.NotModified(f)
		return true, nil
	}
	return err != nil, err
}

// hasValidator reports whether h has an ETag or a Last-Modified. It ignores case,
// since an interceptor may have put a key that is not canonical in the map.
func hasValidator(h http.Header) bool {
	for key := range h {
		if strings.EqualFold(key, "Etag") || strings.EqualFold(key, "Last-Modified") {
			return true
		}
	}
	return false
}

// CheckPreconditions evaluates the request's conditional headers.
func (*renderer) CheckPreconditions(f *frame.Frame, etag string, modTime time.Time) error {
	etag = httpx.QuoteETag(etag)
	if f.IsGetOrHead() {
		if etag != "" {
			f.W.Header().Set("Etag", etag)
		}
		if !modTime.IsZero() {
			f.W.Header().Set("Last-Modified", modTime.UTC().Format(http.TimeFormat))
		}
	}
	switch httpx.CheckPreconditions(f.R, etag, modTime) {
	case http.StatusNotModified:
		f.SawNotModified = true
		return frame.ErrNotModified
	case http.StatusPreconditionFailed:
		return &web.Problem{
			Status: http.StatusPreconditionFailed,
			Detail: "The resource is not in the state that the request's conditions ask for.",
		}
	default:
		return nil
	}
}

// NotModified sends 304, with the headers that have been set so far.
func (*renderer) NotModified(f *frame.Frame) {
	delete(f.W.Header(), "Content-Type")
	delete(f.W.Header(), "Content-Length")
	f.Result.Status = http.StatusNotModified
	f.WriteHeader(http.StatusNotModified)
}
