package mvc

import (
	"net/http"
	"slices"
	"sync"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/mapping"
)

// misconfigured is the handler that a filter of web/filter returns when its
// options are wrong: a filter has no other way to return an error.
type misconfigured interface{ FilterMistakes() error }

// applyFilters returns the dispatcher inside the application's filters.
func (s *startup) applyFilters() http.Handler {
	keepsSlash := sync.OnceValue(func() func(*http.Request) bool {
		return mapping.KeepsSlash(s.routes, s.Prefix, s.DefaultHandler != nil && len(s.mappings) == 0)
	})
	var chain http.Handler = s.dispatcher
	for _, c := range slices.Backward(s.components) {
		filter, ok := asFilter(c.Value)
		if !ok {
			continue
		}
		chain = wrap(filter, chain, c.Report)
		if remover, ok := chain.(slashRemover); ok {
			remover.KeepSlashWhere(keepsSlash())
		}
		if searcher, ok := chain.(bodySearcher); ok {
			searcher.SearchUpTo(s.app.Limits.BodyBytes)
			s.app.HiddenMethod = true
		}
	}
	if _, unfiltered := chain.(*dispatcher); unfiltered {
		return chain
	}
	return s.dispatcher.aroundFilters(chain, input.LimitsOfFilters(s.app.Limits, s.routes))
}

// aroundFilters returns chain in a frame of its own, which refuses an ambiguous
// path, limits the body and recovers from a panic. Filters run outside the
// dispatcher, so their panic is resolved without resolvers or advice.
func (d *dispatcher) aroundFilters(chain http.Handler, limits input.FilterLimits) http.Handler {
	serve := func(f *frame.Frame) error {
		limits.Serve(f, chain)
		return nil
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f := d.app.NewFrame(w, r)
		defer f.Release()
		if !d.parsePath(f) {
			return
		}
		if err := f.Run(serve); err != nil {
			d.exceptions.ResolveByDefault(f, err)
		}
	})
}

// wrap returns next inside filter, or next alone if the filter is at fault.
func wrap(filter Filter, next http.Handler, report diag.Reporter) http.Handler {
	wrapped := filter(next)
	if isNilHandler(wrapped) {
		report.Addf("the filter returned no handler; return one that calls next")
		return next
	}
	if bad, ok := wrapped.(misconfigured); ok {
		report.Check(bad.FilterMistakes())
		return next
	}
	return wrapped
}

// slashRemover is the handler of a trailing-slash filter of web/filter, which
// has no other way to learn of the routes.
type slashRemover interface {
	KeepSlashWhere(meant func(*http.Request) bool)
}

// bodySearcher is the handler of a filter in web/filter that holds a body in
// memory while it searches it.
type bodySearcher interface{ SearchUpTo(bytes int64) }
