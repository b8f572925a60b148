package mapping

import (
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
)

var usualMethods = [...]string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// Shortcut returns the handler that Match would set, if the method and a plain
// path settle that, and else nil. It needs no frame, and leaves the path's
// segments in cuts.
func (t *Table) Shortcut(r *http.Request, cuts *pattern.Cuts) *frame.Handler {
	if r.URL.RawPath != "" {
		return nil
	}
	first := t.index.Walk(r.URL.Path, cuts)
	if first == nil {
		return nil
	}
	switch sure := &first.sure; r.Method { // in the order of usualMethods
	case http.MethodGet:
		return sure[0]
	case http.MethodHead:
		return sure[1]
	case http.MethodPost:
		return sure[2]
	case http.MethodPut:
		return sure[3]
	case http.MethodPatch:
		return sure[4]
	case http.MethodDelete:
		return sure[5]
	default:
		return nil
	}
}

// sureOf returns what choose makes of g for each of the usual methods, where
// nothing else of the request has a say.
func sureOf(g group) (sure [len(usualMethods)]*frame.Handler) {
	for i, method := range usualMethods {
		best := noMethod
		for _, e := range g {
			fit := fitMethod(e.Value.route, method)
			if fit != noMethod && (e.Value.conditional || e.Value.plainPaths) {
				sure[i] = nil
				break
			}
			if fit > best {
				sure[i], best = e.Value.handler, fit
			}
		}
	}
	return sure
}
