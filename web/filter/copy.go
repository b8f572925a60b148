package filter

import "net/http"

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

// withHeader returns a copy of h in which name has the one value.
func withHeader(h http.Header, name, value string) http.Header {
	h = h.Clone()
	if h == nil {
		h = http.Header{}
	}
	h.Set(name, value)
	return h
}
