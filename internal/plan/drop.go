package plan

import (
	"strings"

	"github.com/mvc/mvc/web"
)

// DropResult forgets the result that will not be sent, and the headers
// that describe its body. Its other headers, such as cookies, stay.
func (f *Frame) DropResult() {
	header := f.W.Header()
	if f.Result.Header != nil {
		Merge(header, f.Result.Header)
		if _, own := f.Result.Header["Content-Encoding"]; own {
			// Otherwise it is that of a filter, which will compress the error too.
			delete(header, "Content-Encoding")
		}
	}
	f.forgetResult()
	if len(header) == 0 {
		return
	}
	for _, key := range [...]string{"Content-Type", "Content-Length", "Content-Disposition", "Content-Range", "Etag", "ETag", "Last-Modified", "Expires", "Location"} {
		delete(header, key)
	}
	// A ban on storing is as right for the error as for the result.
	if !strings.Contains(First(header, "Cache-Control"), "no-store") {
		delete(header, "Cache-Control")
	}
}

// forgetResult makes way for another method's result. The form that was bound
// is not that method's dot: its template would work only after some handlers.
func (f *Frame) forgetResult() {
	f.Result, f.Decided = web.Result{}, false
	if f.more != nil && f.more.bound != nil {
		f.more.bound.Dot = nil
	}
}
