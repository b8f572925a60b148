package mvc

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/crossorigin"
	"github.com/mvc/mvc/internal/fielderr"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/plan"
)

// admit parses the path. It answers 400 to one that other software might read
// as another path, before any user code sees it.
func (d *dispatcher) admit(f *plan.Frame) bool {
	err := f.Path.Parse(f.R.URL)
	if err != nil {
		d.exceptions.AnswerPlainly(f, fielderr.BadRequest("The request is refused: %v.", err))
	}
	return err == nil
}

// crossOrigin reports whether r is a write that a browser sends on behalf of another site.
func (d *dispatcher) crossOrigin(r *http.Request) bool {
	if r.Method == http.MethodGet || r.Header["Sec-Fetch-Site"] == nil && r.Header["Origin"] == nil {
		return false
	}
	return d.origins.Check(r) != nil && !crossorigin.Permitted(r)
}

func errCrossOrigin() error {
	return &Problem{Status: http.StatusForbidden, Detail: "Cross-origin writes are refused, unless Config.TrustedOrigins lists the origin or filter.CORS allows the request."}
}

func trust(origins []string, report mistake.Reporter) *http.CrossOriginProtection {
	protection := http.NewCrossOriginProtection()
	for _, origin := range origins {
		if bare, ok := crossorigin.WithoutDefaultPort(origin); ok {
			report.Addf("TrustedOrigins: %q matches nothing, as browsers leave out that port; write %s", origin, bare)
		} else if strings.Contains(origin, "*") {
			report.Addf("TrustedOrigins: %q has a wildcard, which matches nothing; list each origin, such as https://app.example.com", origin)
		} else if err := protection.AddTrustedOrigin(strings.ToLower(origin)); err != nil {
			report.Addf("TrustedOrigins: %w; write a scheme and a host, such as https://app.example.com", err)
		}
	}
	return protection
}

// misconfigured is the handler that a filter of web/filter returns when its
// options are wrong: a filter has no other way to return an error.
type misconfigured interface{ FilterMistakes() error }

// filtered puts the filters among the components around d. They run outside the
// dispatcher, so a panic of theirs is answered without resolvers or advice.
func (d *dispatcher) filtered(components []*component.Component, slashes func() *slashes, limits filterLimits) http.Handler {
	var chain http.Handler = d
	for _, c := range slices.Backward(components) {
		if filter, ok := asFilter(c.Value); ok {
			chain = wrap(filter, chain, c.Report)
			if remover, ok := chain.(slashRemover); ok {
				remover.KeepSlashWhere(slashes().meant)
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
	serve := func(f *plan.Frame) error {
		limits.serve(f, chain)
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
func wrap(filter Filter, next http.Handler, report mistake.Reporter) http.Handler {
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
