package mvc

import (
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/mapping"
)

// chainMappings lists users' mappings, then the routes, then what is left.
func (w *wiring) chainMappings(routes []*plan.Route, handlers []*frame.Handler) {
	mapping.CheckClaims(routes, w.components)
	w.app.Links = mapping.URLs(routes, w.components)
	notFound := w.notFound()
	if path := w.ErrorPath; path != "" {
		w.mappings = append(w.mappings, func(f *frame.Frame) error {
			if f.Path.String() == path && !f.Diversion().ToErrorPath {
				return notFound(f)
			}
			return nil
		})
	}
	mapping.CheckConflicts(routes)
	users, table := component.All[HandlerMapping](w.components), mapping.NewTable(handlers)
	last := []frame.Step{table.Match, w.lastMapping(notFound)}
	w.explainer.Mappings = slices.Concat(w.mappings, last)
	for _, m := range users {
		w.mappings = append(w.mappings, mapping.Custom(m, w.adapters.adapt, w.interceptors))
	}
	w.mappings = append(w.mappings, last...)
	w.allowShortcut(table, len(users))
}

// notFound returns the mapping of a request that has no handler.
func (w *wiring) notFound() frame.Step {
	noHandler := func(f *frame.Frame) error { return &NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path} }
	plainly := &frame.Handler{Endpoint: &plan.Endpoint{Name: "404"}, Steps: frame.Steps{Render: frame.Render, Handle: func(f *frame.Frame) error {
		w.exceptions.AnswerPlainly(f, noHandler(f))
		return nil
	}}}
	w.explainer.NotFound = plainly
	return func(f *frame.Frame) error {
		if w.ErrorIfNoHandlerFound || f.Diversion().ToErrorPath {
			return noHandler(f)
		}
		f.SetHandler(plainly)
		return nil
	}
}

func (w *wiring) lastMapping(notFound frame.Step) frame.Step {
	if w.DefaultHandler == nil {
		return notFound
	}
	fallback := &frame.Handler{Endpoint: &plan.Endpoint{Name: "Config.DefaultHandler", ReadsURL: true}}
	fallback.Steps, _ = w.adapters.adapt(w.DefaultHandler)
	fallback.Interceptors = mapping.Interceptors(w.interceptors, fallback.Endpoint)
	w.explainer.Default, w.explainer.DefaultHandler = fallback, w.DefaultHandler
	return func(f *frame.Frame) error {
		// A plain handler reads the decoded path, where an encoded slash is a
		// separator that the scopes of its guards did not see.
		if !f.Path.Plain() {
			return notFound(f)
		}
		f.SetHandler(fallback)
		return nil
	}
}
