package mapping

import (
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

var usualMethods = [...]string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// Lookup returns the handler that Match would set, if the method and a plain
// path settle that, and else nil. It needs no frame, and leaves the path's
// segments in cuts.
func (t *Table) Lookup(r *http.Request, cuts *pattern.Cuts) *frame.Handler {
	if r.URL.RawPath != "" {
		return nil
	}
	first := t.index.Walk(r.URL.Path, cuts)
	if first == nil {
		return nil
	}
	switch byMethod := &first.byMethod; r.Method { // in the order of usualMethods
	case http.MethodGet:
		return byMethod[0]
	case http.MethodHead:
		return byMethod[1]
	case http.MethodPost:
		return byMethod[2]
	case http.MethodPut:
		return byMethod[3]
	case http.MethodPatch:
		return byMethod[4]
	case http.MethodDelete:
		return byMethod[5]
	default:
		return nil
	}
}

// handlersByMethod returns what choose makes of g for each of the usual methods, where
// nothing else of the request has a say.
func handlersByMethod(g group) (byMethod [len(usualMethods)]*frame.Handler) {
	for i, method := range usualMethods {
		best := noMethod
		for _, e := range g {
			fit := fitMethod(e.Value.route, method)
			if fit != noMethod && !e.Value.route.Allows(plan.FastLookup) {
				byMethod[i] = nil
				break
			}
			if fit > best {
				byMethod[i], best = e.Value.handler, fit
			}
		}
	}
	return byMethod
}
