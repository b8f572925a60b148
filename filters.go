package mvc

import (
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/roles"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/mapping"
)

// applyFilters returns the dispatcher inside the application's filters.
func (s *startup) applyFilters() http.Handler {
	keepsSlash := sync.OnceValue(func() func(*http.Request) bool {
		return mapping.KeepsSlash(s.routes, s.Prefix, s.DefaultHandler != nil && len(s.mappings) == 0)
	})
	var chain http.Handler = s.dispatcher
	hasUserFilter := false
	for _, c := range slices.Backward(s.components) {
		filter, ok := roles.AsFilter(c.Value)
		if !ok {
			continue
		}
		handler := wrap(filter, chain, c.Report)
		if handler == chain {
			continue
		}
		if shower, ok := handler.(patternShower); ok && shower.ShowsPatternOf(chain) {
			chain = handler
		} else {
			chain = &filterLink{s.app, handler}
			hasUserFilter = true
		}
		if remover, ok := handler.(slashRemover); ok {
			remover.KeepSlashWhere(keepsSlash())
		}
		if searcher, ok := handler.(bodySearcher); ok {
			searcher.SearchUpTo(s.app.Limits.BodyBytes)
			s.app.HiddenMethod = true
		}
		if shedder, ok := handler.(loadShedder); ok {
			shedder.ShedWithin(s.app.Limits.BodyBytes, s.app.Log, s.neverShed())
			shedder.RefuseWithPageIf(s.app.IsPageClient)
		}
	}
	if chain == s.dispatcher {
		return chain
	}
	if link, ok := chain.(*filterLink); ok { // the firstLink does its job
		chain = link.filter
	}
	s.dispatcher.hasFilters = true
	return &firstLink{s.dispatcher, chain, input.LimitsOfFilters(s.app.Limits, s.routes), hasUserFilter}
}

// neverShed returns the paths, as a filter sees them, of the handlers that have the method NeverShed.
func (s *startup) neverShed() (paths []string) {
	for _, r := range s.routes {
		entry, ok := r.Target.(*component.URL)
		if !ok {
			continue
		}
		if _, exempt := entry.Handler.(interface{ NeverShed() }); !exempt {
			continue
		}
		if strings.ContainsAny(r.PatternText, "{*") || !r.TakesGet() {
			r.Report.Addf("its handler has NeverShed, which holds only for GET at a plain path; map it to one such as \"GET /metrics\"")
		}
		paths = append(paths, strings.TrimSuffix(s.Prefix, "/")+r.PatternText)
	}
	return paths
}

// filterLink stands before a user's filter. When that has returned, the link sets
// r.Pattern in the request that it was given, whatever the filter passed on in its
// place. It does so on its caller's goroutine, so a filter outside an
// http.TimeoutHandler can read the pattern without a race.
type filterLink struct {
	app    *frame.App
	filter http.Handler
}

func (l *filterLink) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	defer l.app.FilteredOf(w, r).ShowPattern(r, r.Pattern)
	l.filter.ServeHTTP(w, r)
}

// firstLink stands before the first filter. It refuses an ambiguous path, limits the
// body, and recovers from a panic. Filters run outside the dispatcher, so their panic
// is resolved without resolvers or advice.
type firstLink struct {
	dispatcher *dispatcher
	filter     http.Handler
	limits     input.FilterLimits
	// hasUserFilter says that some filter is not a ready-made one. It may change its request
	// or hide its writer, so it gets a copy of the request, whose context has the Filtered.
	hasUserFilter bool
}

func (l *firstLink) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	app := l.dispatcher.app
	if pattern.Check(r.URL) != nil {
		f := app.NewFrame(w, r)
		defer f.Release()
		l.dispatcher.parsePath(f) // which responds
		return
	}
	filtered := app.NewFiltered(w, r, l.hasUserFilter || l.limits.ReplacesBody(r))
	before, returned := r.Pattern, false
	defer func() {
		filtered.ShowPattern(filtered.R, before)
		filtered.Close(r)
		if !returned {
			l.recovered(filtered, recover())
		}
	}()
	l.limits.Serve(filtered, l.filter)
	returned = true
}

// recovered responds to what recover has returned. It runs while the panic is on the stack, for the log to show.
func (l *firstLink) recovered(filtered *frame.Filtered, value any) {
	f := filtered.NewFrame()
	defer f.Release()
	err := f.Recovered(value)
	if value != nil { // else it is runtime.Goexit, after which no response can be sent
		l.dispatcher.exceptions.ResolveByDefault(f, err)
	}
}

// wrap returns next inside filter, or next alone if the filter has a mistake, which it reports.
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

// A filter is only a function, so the filters of package web/filter talk to start-up
// through optional methods of the handlers that they return.
type (
	// misconfigured is the handler of a filter whose options are wrong.
	misconfigured interface{ FilterMistakes() error }
	// patternShower is that of any of them. It needs no filterLink, unless a user's
	// filter has put something of its own between it and next.
	patternShower interface{ ShowsPatternOf(next http.Handler) bool }
	// slashRemover is that of a trailing-slash filter, which needs to know the routes.
	slashRemover interface {
		KeepSlashWhere(meant func(*http.Request) bool)
	}
	// bodySearcher is that of filter.HiddenMethod, which holds a body in memory while it searches it.
	bodySearcher interface{ SearchUpTo(bytes int64) }
	// loadShedder is that of filter.Shed, which holds the body of a waiting request, warns when it
	// refuses one, and lets probes pass.
	loadShedder interface {
		ShedWithin(bodyLimit int64, logger func() *slog.Logger, except []string)
		RefuseWithPageIf(isPageClient func(request, response http.Header) bool)
	}
)
