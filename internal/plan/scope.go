package plan

import (
	"net/url"
	"slices"

	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/web"
)

// Scope limits an interceptor or advice to some requests. A nil Scope is all.
type Scope struct {
	Paths, Exclude []*pattern.Pattern
	Tags           []string // the handler must carry one of these keys
}

// Applies reports whether a request for u is in the scope. path is u's parsed
// path, and e is what the request is mapped to, or nil.
func (s *Scope) Applies(e *Endpoint, path *pattern.Path, u *url.URL) bool {
	return s.Selects(e) && (s.Holds(path) || s.holdsAsRead(e, path, u))
}

// InScope reports whether the request is in s. Every request is in a nil scope.
func (f *Frame) InScope(s *Scope) bool {
	return s == nil || s.Applies(f.Endpoint(), &f.Path, f.R.URL)
}

// Endpoint returns what the request is mapped to, or nil before it is.
func (f *Frame) Endpoint() *Endpoint {
	if f.Handler == nil {
		return nil
	}
	return f.Handler.Endpoint
}

// Holds reports whether path is among the scope's paths and not excluded.
func (s *Scope) Holds(path *pattern.Path) bool {
	matches := func(p *pattern.Pattern) bool { return p.Matches(path) }
	return (len(s.Paths) == 0 || slices.ContainsFunc(s.Paths, matches)) && !slices.ContainsFunc(s.Exclude, matches)
}

// Selects reports whether h, which may be nil, has the tag that the scope asks for.
func (s *Scope) Selects(h *Endpoint) bool {
	return s == nil || len(s.Tags) == 0 || h != nil && slices.ContainsFunc(s.Tags, h.Tags.Has)
}

// Narrow settles at start-up as much of the scope as h's pattern and tags can.
// It reports whether any request of h is in the scope, and returns what is
// left to ask of each: nil if all are.
func (s *Scope) Narrow(h *Endpoint) (*Scope, bool) {
	if s == nil || !s.Selects(h) {
		return nil, s == nil
	}
	if h.Pattern == nil {
		return s, true
	}
	covers := func(p *pattern.Pattern) bool { return p.Covers(h.Pattern) }
	apart := func(p *pattern.Pattern) bool { return !p.Overlaps(h.Pattern) }
	left := &Scope{Exclude: slices.DeleteFunc(slices.Clone(s.Exclude), apart)}
	if len(s.Paths) > 0 && !slices.ContainsFunc(s.Paths, covers) {
		if left.Paths = slices.DeleteFunc(slices.Clone(s.Paths), apart); len(left.Paths) == 0 {
			return nil, false
		}
	}
	switch {
	case slices.ContainsFunc(left.Exclude, covers):
		return nil, false
	case len(left.Paths)+len(left.Exclude) == 0:
		return nil, true
	default:
		return left, true
	}
}

// The methods of an interceptor, of which it may have any.
type (
	// PreHandler runs before the handler.
	PreHandler interface {
		PreHandle(*web.Exchange) (bool, error)
	}
	// PostHandler runs after the handler, before its result is written.
	PostHandler interface {
		PostHandle(*web.Exchange, *web.Result) error
	}
	// AsyncStarter runs before a stream begins.
	AsyncStarter interface {
		AsyncStarted(*web.Exchange)
	}
	// Completer runs after the answer.
	Completer interface {
		AfterCompletion(*web.Exchange, error)
	}
)

// Interceptor is an interceptor and its scope. The methods it lacks are nil.
type Interceptor struct {
	Scope *Scope
	Pre   PreHandler
	Post  PostHandler
	Async AsyncStarter
	After Completer
}

// InterceptorOf reports whether v is an interceptor.
func InterceptorOf(v any, scope *Scope) (Interceptor, bool) {
	i := Interceptor{Scope: scope}
	i.Pre, _ = v.(PreHandler)
	i.Post, _ = v.(PostHandler)
	i.Async, _ = v.(AsyncStarter)
	i.After, _ = v.(Completer)
	return i, i.Pre != nil || i.Post != nil || i.Async != nil || i.After != nil
}
