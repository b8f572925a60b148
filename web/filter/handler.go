package filter

import (
	"net/http"
	"slices"
)

// link is the part that the handlers of all these filters have.
type link struct{ next http.Handler }

// ShowsPatternOf tells mvc.New that the handler calls next on its own goroutine, with a writer
// that has Unwrap, and then has the pattern in its own request. Others need help for that.
func (l link) ShowsPatternOf(next http.Handler) bool { return l.next == next }

// serveFunc is what a filter does with a request.
type serveFunc func(next http.Handler, w http.ResponseWriter, r *http.Request)

// handler is that of a filter which start-up has nothing to tell.
type handler struct {
	link
	serve serveFunc
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) { h.serve(h.next, w, r) }

// newHandler is called from a function literal in each filter's own constructor, because
// App.Explain names a filter after the function that contains its literal.
func newHandler(next http.Handler, serve serveFunc) http.Handler { return &handler{link{next}, serve} }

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
