package mvc

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/mapping"
)

// misconfigured is the handler that a filter of web/filter returns when its
// options are wrong: a filter has no other way to return an error.
type misconfigured interface{ FilterMistakes() error }

// filtered puts the filters among the components around d. They run outside the
// dispatcher, so a panic of theirs is answered without resolvers or advice.
func (d *dispatcher) filtered(components []*component.Component, slashes func() *mapping.Slashes, limits input.FilterLimits) http.Handler {
	var chain http.Handler = d
	for _, c := range slices.Backward(components) {
		if filter, ok := asFilter(c.Value); ok {
			chain = wrap(filter, chain, c.Report)
			if remover, ok := chain.(slashRemover); ok {
				remover.KeepSlashWhere(slashes().Meant)
			}
			if searcher, ok := chain.(bodySearcher); ok {
				searcher.SearchUpTo(d.app.Limits.BodyBytes)
				d.app.HiddenMethod = true
			}
		}
	}
	if direct, ok := chain.(*dispatcher); ok {
		return direct
	}
	serve := func(f *frame.Frame) error {
		limits.Serve(f, chain)
		return nil
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f := d.app.NewFrame(w, r)
		defer f.Release()
		if !d.admit(f) {
			return
		}
		if err := f.Run(serve); err != nil {
			d.exceptions.AnswerPlainly(f, err)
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
