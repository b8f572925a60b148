package exceptions

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/requestlog"
	"github.com/mvc/mvc/web"
)

// holder is the exception handler methods of one controller or advice, in
// field order.
type holder struct {
	scope              *plan.Scope
	specific, catchAll []*method
}

type method struct {
	frame.Steps
	name           string
	takes          reflect.Type
	takesID        uintptr // of takes
	takesInterface bool
	status         int // its status tag, or 0
}

// convertible is an error with the As method that errors.As asks.
type convertible interface{ As(any) bool }

// typeID stands for a type in a comparison, which then needs no call.
func typeID(t reflect.Type) uintptr { return reflect.ValueOf(t).Pointer() }

// match returns what the method's parameter gets of e itself, not of what e
// wraps, or nil. id is that of e's type, and as is e if it is convertible.
func (m *method) match(e error, id uintptr, as convertible) error {
	if id == m.takesID || m.takesInterface && reflect.TypeOf(e).Implements(m.takes) {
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
	chain *chain
	f     *frame.Frame
	err   error
	tried []*method
}

// byMethods asks the controller's methods and then the advice's: all the
// specific ones before any catch-all. skip has had its turn. It reports whether
// one took err.
func (c *chain) byMethods(f *frame.Frame, err error, skip *method, o *outcome) bool {
	s := search{chain: c, f: f, err: err}
	if skip != nil {
		s.tried = append(s.tried, skip)
	}
	var room [4]*holder
	holders := room[:0]
	if f.Handler != nil && c.local[f.Handler.Owner] != nil {
		holders = append(holders, c.local[f.Handler.Owner])
	}
	for _, h := range c.advice {
		if f.InScope(h.scope) {
			holders = append(holders, h)
		}
	}
	for _, h := range holders {
		if len(h.specific) > 0 && s.askSpecific(h.specific, o) {
			return true
		}
	}
	for _, h := range holders {
		for _, m := range h.catchAll {
			if s.call(m, err, o) {
				return true
			}
		}
	}
	return false
}

func (s *search) askSpecific(methods []*method, o *outcome) bool {
	return errtree.Walk(s.err, func(e error) bool {
		id := typeID(reflect.TypeOf(e))
		as, _ := e.(convertible)
		for _, m := range methods {
			if id != m.takesID && !m.takesInterface && as == nil {
				continue
			}
			if caught := m.match(e, id, as); caught != nil && s.call(m, caught, o) {
				return true
			}
		}
		return false
	})
}

// call calls m, unless it has been tried, and reports whether the search is over.
func (s *search) call(m *method, caught error, o *outcome) bool {
	if slices.Contains(s.tried, m) {
		return false
	}
	f := s.f
	own, carrier := s.chain.statusOf(f, s.err)
	p, _ := carrier.(*web.Problem) //nolint:errorlint // statusOf has unwrapped it
	f.BeginExceptionHandler(caught, cmp.Or(m.status, own), p != nil && p.Header != nil)
	err := m.Handle(f)
	if f.Progress == frame.WrittenDirectly { // err is then that of encoding the result
		o.method, o.failure = m, err
		return true
	}
	if err != nil && errtree.Is(err, web.ErrDecline) && f.Status == 0 {
		s.tried = append(s.tried, m)
		return false
	}
	o.method = m
	if f.Verbose {
		requestlog.Resolved(f, s.err, m.name)
	}
	// A problem is an answer already, though Go makes it the method's error.
	if p, ok := err.(*web.Problem); ok && f.Status == 0 { //nolint:errorlint // a wrapped one is resolved anew
		f.AdoptResult(&web.Result{Body: p}, m.status, 0)
		err = nil
	}
	switch {
	case err != nil && f.Status != 0:
		o.failure = err
	case err != nil:
		o.replacement = err
	default:
		finish(f, own, carrier)
		if m.Advise != nil {
			o.failure = m.Advise(f)
		}
		if o.failure == nil {
			o.failure = m.Render(f)
		}
	}
	return true
}
