package mapping

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

// table holds the routes of controllers and the simple URLs. They share one
// index, so that precedence and Allow hold across both: a mvc.Handle for
// /health wins over a controller's /{page}.
type table struct {
	index pattern.Index[entry]
}

type entry struct {
	route *plan.Route
	// fits has the route's fit for each of the usual methods.
	fits        [len(usualMethods)]methodFit
	conditional bool
	// varies says that Accept decides between this route and another.
	varies bool
	// plainPaths marks a handler that reads the decoded path itself, and so
	// would see other segments than its guards did.
	plainPaths bool
}

type group = []pattern.Entry[entry]

func (e *entry) reaches(path *pattern.Path) bool { return !e.plainPaths || path.Plain() }

// NewTable reports routes that cannot be told apart, and returns the mapping
// of all the routes. It sets the frame's handler, or leaves it nil for a path
// that it does not know.
func NewTable(routes []*plan.Route) plan.Step {
	checkConflicts(routes)
	t := new(table)
	for _, r := range routes {
		e := entry{route: r, conditional: isConditional(&r.Conditions), varies: varies(r, routes), plainPaths: r.Method == nil}
		for i, method := range usualMethods {
			e.fits[i] = fitMethod(r, method)
		}
		t.index.Add(r.Pattern, e)
	}
	return t.match
}

// varies reports whether a request that r would take may reach another route
// by its Accept header alone.
func varies(r *plan.Route, routes []*plan.Route) bool {
	return declares(r.Conditions.Produces) && slices.ContainsFunc(routes, func(other *plan.Route) bool {
		takes := func(method string) bool { return fitMethod(other, method) != noMethod }
		return other != r && r.Pattern.Overlaps(other.Pattern) && pattern.Compare(r.Pattern, other.Pattern) <= 0 &&
			(len(r.Methods) == 0 || slices.ContainsFunc(r.Methods, takes))
	})
}

func (t *table) match(f *plan.Frame) error {
	found, err := choose(t.index.First(&f.Path), f)
	if found == nil && err == nil {
		found, err = t.search(f)
	}
	switch {
	case err != nil:
		return err
	case found == nil:
		return t.explainMiss(f)
	default:
		f.SetHandler(&found.Handler)
		return nil
	}
}

// search returns the route of the best group that has one for the request.
func (t *table) search(f *plan.Frame) (found *plan.Route, err error) {
	t.index.Search(&f.Path, func(g group) bool {
		found, err = choose(g, f)
		return found != nil || err != nil
	})
	return found, err
}

// choose picks among routes whose patterns match and tie.
func choose(g group, f *plan.Frame) (*plan.Route, error) {
	var best *plan.Route
	bestFit, method := noMethod, usualIndex(f.R.Method)
	if method < 0 {
		return chooseByConditions(g, f)
	}
	for i := range g {
		e := &g[i].Value
		fit := e.fits[method]
		if fit != noMethod && e.conditional {
			return chooseByConditions(g, f)
		}
		if fit > bestFit && e.reaches(&f.Path) {
			best, bestFit = e.route, fit
		}
	}
	return best, nil
}

var usualMethods = [...]string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// usualIndex returns the position of method in usualMethods, or -1.
func usualIndex(method string) int {
	switch method {
	case http.MethodGet:
		return 0
	case http.MethodHead:
		return 1
	case http.MethodPost:
		return 2
	case http.MethodPut:
		return 3
	case http.MethodPatch:
		return 4
	case http.MethodDelete:
		return 5
	default:
		return -1
	}
}

func chooseByConditions(g group, f *plan.Frame) (*plan.Route, error) {
	var best fit
	for _, e := range g {
		if !e.Value.reaches(&f.Path) {
			continue
		}
		fit, err := try(e.Value.route, f)
		if err != nil {
			return nil, err
		}
		if e.Value.varies && fit.stage >= failsProduces {
			plan.VaryAccept(f.W.Header())
		}
		if fit.stage == passes && (best.route == nil || fit.beats(&best, f.R.Method == http.MethodHead)) {
			best = fit
		}
	}
	return best.route, nil
}
