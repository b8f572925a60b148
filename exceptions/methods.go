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

// handlerSet is the exception handler methods of one controller or advice, in
// field order.
type handlerSet struct {
	scope              *plan.Scope
	specific, catchAll []*method
}

// method is a compiled exception handler.
type method struct {
	frame.Steps
	name           string
	takes          reflect.Type // the type of its error parameter
	takesID        uintptr      // of takes
	takesInterface bool
	status         int // its status tag, or 0
}

// convertible is an error with the As method that errors.As asks.
type convertible interface{ As(any) bool }

// typeID returns t's address, which is cheaper to compare than the interface value.
func typeID(t reflect.Type) uintptr { return reflect.ValueOf(t).Pointer() }

// match returns the argument that m gets for e, or nil if it does not take e. It
// does not unwrap e. id is the typeID of e, and as is e if e has an As method.
func (m *method) match(e error, id uintptr, as convertible) error {
	if id == m.takesID || (m.takesInterface && reflect.TypeOf(e).Implements(m.takes)) {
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
	failure     error // a panic, or a response that could not be written
}

// search is the state of looking for the exception handler of one error.
type search struct {
	chain *chain
	f     *frame.Frame
	err   error
	tried []*method // those that have declined err, or returned it
}

// byMethods asks the controller's methods and then the advice's: all the
// specific ones before any catch-all. It reports whether one handled err.
// skip, unless nil, is not called.
func (c *chain) byMethods(f *frame.Frame, err error, skip *method, o *outcome) bool {
	s := search{chain: c, f: f, err: err}
	if skip != nil {
		s.tried = append(s.tried, skip)
	}
	var room [4]*handlerSet // keeps the usual list on the stack
	sets := room[:0]
	if f.Handler != nil && len(c.local) > 0 {
		if own := c.local[f.Handler.Owner]; own != nil {
			sets = append(sets, own)
		}
	}
	for _, h := range c.advice {
		if f.InScope(h.scope) {
			sets = append(sets, h)
		}
	}
	for _, h := range sets {
		if len(h.specific) > 0 && s.trySpecific(h.specific, o) {
			return true
		}
	}
	for _, h := range sets {
		for _, m := range h.catchAll {
			if s.call(m, err, o) {
				return true
			}
		}
	}
	return false
}

// trySpecific tries the methods on each error in the tree, outermost first, and
// reports whether one handled it.
func (s *search) trySpecific(methods []*method, o *outcome) bool {
	return errtree.Walk(s.err, func(e error) bool {
		id := typeID(reflect.TypeOf(e))
		as, _ := e.(convertible)
		for _, m := range methods {
			// Most methods do not match, and match is too large to be inlined, so
			// this cheap part of its test saves a call for each of them.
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
	errStatus, carrier := s.chain.carrierOf(f, s.err)
	if errStatus == 0 && m.status == 0 {
		errStatus = statusWithoutCarrier(f, s.err)
	}
	p, _ := carrier.(*web.Problem) //nolint:errorlint // statusOf has unwrapped it
	hasHeaders := p != nil && p.Header != nil
	beginHandler(f, caught, cmp.Or(m.status, errStatus), hasHeaders)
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
	// A *web.Problem is an error, so it arrives as the method's. But it is meant as the response.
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
		applyErrorStatus(f, cmp.Or(errStatus, m.status), carrier)
		if m.Advise != nil {
			o.failure = m.Advise(f)
		}
		if o.failure == nil {
			o.failure = m.Render(f)
		}
	}
	return true
}

// beginHandler prepares for the call of an exception handler method.
// caught is its argument, and status is sent if it chooses none. hasHeaders says
// that the error has headers for the response.
func beginHandler(f *frame.Frame, caught error, status int, hasHeaders bool) {
	f.Caught = caught
	f.DefaultStatus = status
	f.Guard.Lock()
	defer f.Guard.Unlock()
	switch {
	case f.Progress == frame.Ready: // a handler that declined has left the result of a failed redirect
	case hasHeaders:
		f.Progress = frame.PendingErrorHeaders
	default:
		f.Progress = frame.Pending
	}
}
