package filter

import (
	"net/http"
	"slices"
)

// serveCopy serves inner, a changed copy of r. Afterwards, even after a panic,
// it copies the matched pattern back to r for outer filters, and removes the
// temporary files of inner's multipart form.
func serveCopy(next http.Handler, w http.ResponseWriter, r, inner *http.Request) {
	defer func() {
		r.Pattern = inner.Pattern
		// The server removes only the files of the request that it made itself.
		if inner.MultipartForm != nil && inner.MultipartForm != r.MultipartForm {
			_ = inner.MultipartForm.RemoveAll() // the response is sent, and a filter has no log
		}
	}()
	next.ServeHTTP(w, inner)
}

// withHeader returns a copy of h in which name has values. It shares the values of
// the other fields, which http.Header's methods never change in place.
func withHeader(h http.Header, name string, values ...string) http.Header {
	changed := make(http.Header, len(h)+1)
	for key, kept := range h {
		changed[key] = slices.Clip(kept)
	}
	changed[name] = values
	return changed
}
