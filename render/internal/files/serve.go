// Package files sends a [web.File], and finds the one that a static route asks for.
package files

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// maxRanges bounds the seeks that one request can ask for.
const maxRanges = 100

// Serve sends file from its start, under the status of f's result, whose
// headers must be on the writer already. It does not close the content, and
// does not touch it after returning.
//
// Ranges and conditions apply to a GET or HEAD that succeeded with 200; a 412
// or 416 is returned as a *web.Problem. An error before the first byte leaves
// the writer and its header as they were. A later one sets f.Abort. A client
// that leaves is no error.
func Serve(f *frame.Frame, file web.File) error {
	if !httpx.AllowsBody(f.Result.Status) {
		f.WriteHeader(f.Result.Status)
		return nil
	}
	if reflectx.IsNil(file.Content) {
		return errors.New("mvc: the File has no Content")
	}
	size, err := sizeOf(file.Content)
	if err != nil {
		return fmt.Errorf("mvc: finding the size of the File: %w", err)
	}
	severalRanges := strings.Contains(httpx.FirstValue(f.R.Header, "Range"), ",")
	src := &source{content: file.Content, isolated: severalRanges}
	defer func() { _ = src.detach() }() // for a writer that panics
	w := &deferredWriter{frame: f, header: f.W.Header().Clone(), source: src}
	setContentHeaders(w.header, f.ResultHeader(), file)
	if etag := w.header.Get("Etag"); etag != "" {
		w.header.Set("Etag", httpx.QuoteETag(etag))
	}
	modTime := file.ModTime
	if set, err := http.ParseTime(f.ResultHeader().Get("Last-Modified")); err == nil {
		modTime = set
	}
	http.ServeContent(w, requestToServe(f, size), "", modTime, src)
	return finish(f, w, size)
}

func sizeOf(content io.Seeker) (int64, error) {
	size, err := content.Seek(0, io.SeekEnd)
	if err == nil && size < 0 {
		err = errors.New("its end is at a negative offset")
	}
	return size, err
}

// isConditional reports whether ranges and conditions apply. After a method other
// than GET or HEAD, they would refuse a change that has already been made.
func isConditional(f *frame.Frame) bool {
	return f.Result.Status == http.StatusOK && httpx.IsGetOrHead(f.R.Method) && f.Err == nil
}

// requestToServe returns the request for http.ServeContent, without the ranges and conditions that do not apply.
func requestToServe(f *frame.Frame, size int64) *http.Request {
	if !isConditional(f) {
		return &http.Request{Method: f.R.Method}
	}
	r := &http.Request{Method: f.R.Method, Header: httpx.WithByteRanges(f.R.Header)}
	switch ranges := httpx.FirstValue(r.Header, "Range"); {
	case ranges != "" && size == 0:
		r.Header = r.Header.Clone()
		r.Header.Del("Range")
	case strings.Count(ranges, ",") >= maxRanges:
		// With an unsatisfiable range in their place, ServeContent checks the
		// conditions first and then refuses with 416.
		r.Header = r.Header.Clone()
		r.Header.Set("Range", "bytes="+strconv.FormatInt(size, 10)+"-")
	}
	return r
}

// finish runs after http.ServeContent. It returns as an error what that would have
// dropped or sent as plain text. Otherwise it sends the header, if no write has.
func finish(f *frame.Frame, w *deferredWriter, size int64) error {
	if err := w.source.detach(); err != nil {
		f.Abort = f.Abort || w.begun || errors.Is(err, http.ErrAbortHandler)
		return fmt.Errorf("mvc: reading the File: %w", err)
	}
	switch w.status {
	case http.StatusPreconditionFailed:
		return &web.Problem{Status: w.status, Detail: "The file is not in the state that the request's conditions ask for."}
	case http.StatusRequestedRangeNotSatisfiable:
		return &web.Problem{
			Status: w.status,
			Detail: fmt.Sprintf("The Range header must ask for bytes that the file has, in at most %d ranges.", maxRanges),
			Header: http.Header{"Content-Range": {"bytes */" + strconv.FormatInt(size, 10)}},
		}
	}
	w.begin()
	if f.WriteError() != nil {
		return nil // the client has left
	}
	return f.Work().CommitAfterBody()
}
