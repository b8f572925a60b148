package mapping

import (
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

var usualMethods = [...]string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// Lookup returns the handler that Match would set, if the method and a plain
// path settle that, and else nil. path must have had no unusual escape. Lookup
// needs no frame, and leaves the path's segments in cuts.
func (t *Table) Lookup(method, path string, cuts *pattern.Cuts) *frame.Handler {
	first := t.index.Walk(path, cuts)
	if first == nil {
		return nil
	}
	switch byMethod := &first.byMethod; method { // in the order of usualMethods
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

// handlersByMethod precomputes what choose returns for g and each of the usual
// methods. An entry is nil if the choice depends on more than the method.
func handlersByMethod(g group) (byMethod [len(usualMethods)]*frame.Handler) {
	for i, method := range usualMethods {
		best := noMethod
		for _, e := range g {
			match := matchMethod(e.Value.route, method)
			if match != noMethod && !e.Value.route.Allows(plan.FastLookup) {
				byMethod[i] = nil
				break
			}
			if match > best {
				byMethod[i], best = e.Value.handler, match
			}
		}
	}
	return byMethod
}
