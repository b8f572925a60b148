package exceptions

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// holder is the exception handler methods of one controller or advice, in
// field order.
type holder struct {
	scope              *plan.Scope
	specific, catchAll []*method
}

type method struct {
	plan.Steps
	name           string
	takes          reflect.Type
	takesInterface bool
	status         int // its status tag, or 0
}

// convertible is an error with the As method that errors.As asks.
type convertible interface{ As(any) bool }

// match returns what the method's parameter gets of e itself, not of what e
// wraps, or nil. t is the type of e, and as is e if it is convertible.
func (m *method) match(e error, t reflect.Type, as convertible) error {
	if t == m.takes || m.takesInterface && t.Implements(m.takes) {
		return e
	}
	if as == nil {
		return nil
	}
	target := reflect.New(m.takes)
	if !as.As(target.Interface()) {
		return nil
	}
	caught, _ := reflect.TypeAssert[error](target.Elem())
	return caught
}

// outcome is what came of calling exception handlers. Its method is nil if
// none took the error.
type outcome struct {
	method      *method
	replacement error // the error that the method returned
	failure     error // a panic, or an answer that could not be written
}

// search is one error's way through the methods.
type search struct {
	chain *Chain
	f     *plan.Frame
	err   error
	tried []*method
	outcome
}

// byMethods asks the controller's methods and then the advice's: all the
// specific ones before any catch-all. skip has had its turn.
func (c *Chain) byMethods(f *plan.Frame, err error, skip *method) outcome {
	s := search{chain: c, f: f, err: err}
	if skip != nil {
		s.tried = append(s.tried, skip)
	}
	var local *holder
	if f.Handler != nil {
		local = c.local[f.Handler.Owner]
	}
	for _, specific := range [...]bool{true, false} {
		if local != nil && s.ask(local, specific) {
			break
		}
		for _, h := range c.advice {
			if h.scope.Applies(f) && s.ask(h, specific) {
				return s.outcome
			}
		}
	}
	return s.outcome
}

func (s *search) ask(h *holder, specific bool) bool {
	if !specific {
		for _, m := range h.catchAll {
			if s.call(m, s.err) {
				return true
			}
		}
		return false
	}
	return len(h.specific) > 0 && errtree.Walk(s.err, func(e error) bool {
		t := reflect.TypeOf(e)
		as, _ := e.(convertible)
		for _, m := range h.specific {
			if caught := m.match(e, t, as); caught != nil && s.call(m, caught) {
				return true
			}
		}
		return false
	})
}

// call calls m, unless it has been tried, and reports whether the search is over.
func (s *search) call(m *method, caught error) bool {
	if slices.Contains(s.tried, m) {
		return false
	}
	f := s.f
	own, carrier := s.chain.statusOf(f, s.err)
	f.Caught, f.Implied = caught, cmp.Or(m.status, own)
	err := m.Handle(f)
	if err != nil && errtree.Is(err, web.ErrDecline) && f.Status == 0 {
		s.tried = append(s.tried, m)
		return false
	}
	s.method = m
	if f.Verbose {
		f.LogResolved(s.err, m.name)
	}
	// A problem is an answer already, though Go makes it the method's error.
	if p, ok := err.(*web.Problem); ok && f.Status == 0 { //nolint:errorlint // a wrapped one is resolved anew
		f.Adopt(&web.Result{Body: p}, m.status, 0)
		err = nil
	}
	switch {
	case err != nil && f.Status != 0:
		s.failure = err
	case err != nil:
		s.replacement = err
	default:
		finish(f, own, carrier)
		if m.Advise != nil {
			s.failure = m.Advise(f)
		}
		if s.failure == nil {
			s.failure = m.Render(f)
		}
	}
	return true
}
