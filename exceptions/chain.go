package exceptions

import (
	"fmt"
	"net/http"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/requestlog"
	"github.com/mvc/mvc/internal/server"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/web"
)

// chain is the resolvers of one application.
type chain struct {
	links    []link
	statuses []*component.Status
	local    map[int]*holder // by the controller's ID
	advice   []*holder
	// findNearest, unless nil, finds the routes that a 404 lists.
	findNearest func(*frame.Frame) []plan.NearRoute
}

// link is a user's resolver, or else a built-in one.
type link struct {
	resolver web.ExceptionResolver
	scope    *plan.Scope
	stage    stage
}

// New is wiring for package mvc. It returns the step that asks the resolvers
// and statuses among the components.
func New(components []*component.Component) wiring.Exceptions {
	c := &chain{local: map[int]*holder{}}
	methods := component.Chosen[*methodsPlace](components, "exceptions.Methods")
	statuses := component.Chosen[*statusesPlace](components, "exceptions.Statuses")
	for _, each := range components {
		if status, ok := component.As[*component.Status](each); ok {
			c.addStatus(status, each)
		}
		if resolver, ok := component.As[web.ExceptionResolver](each); ok {
			c.links = append(c.links, link{resolver: resolver, scope: each.Scope})
		}
		switch each {
		case methods:
			c.links = append(c.links, link{stage: methodsStage})
		case statuses:
			c.links = append(c.links, link{stage: statusesStage})
		}
	}
	if methods == nil {
		c.links = append(c.links, link{stage: methodsStage})
	}
	return c
}

// Answer answers the request with what the resolvers make of err, and logs the
// failures that are the server's.
func (c *chain) Resolve(f *frame.Frame, err error) {
	c.answer(f, err, c.resolve)
}

// ResolveByDefault is Answer without user code, for failures outside the dispatcher.
func (c *chain) ResolveByDefault(f *frame.Frame, err error) {
	c.answer(f, err, func(f *frame.Frame, err error) (error, error) { return nil, c.byDefault(f, err) })
}

// resolver writes an answer. It returns the error that an exception handler
// put in the place of err, if any, and its own failure.
type resolver func(f *frame.Frame, err error) (replacement, failure error)

func (c *chain) answer(f *frame.Frame, err error, resolve resolver) {
	f.Err = err
	switch {
	case f.Status != 0 || f.Abort:
		tooLate(f, err)
		return
	case f.SawNotModified && errtree.Is(err, frame.ErrNotModified):
		httpx.MergeHeader(f.W.Header(), f.Result.Header)
		f.App.Renderer.NotModified(f)
		return
	}
	f.DropResult()
	var replacement error
	failure := f.Run(func(f *frame.Frame) (failure error) {
		replacement, failure = resolve(f, err)
		return failure
	})
	if replacement != nil {
		err = fmt.Errorf("%w, in place of: %w", replacement, err)
	}
	if failure == nil {
		logIfOurs(f, "request failed", err)
		return
	}
	err = fmt.Errorf("%w, while answering: %w", failure, err)
	if f.Status != 0 || f.Abort {
		tooLate(f, err)
		return
	}
	c.lastResort(f, failure)
	logIfOurs(f, "answering an error failed", err)
}

// lastResort answers the failure of an answer, with no resolver of the user's.
// That failure may have a status too, as a refused redirect has.
func (c *chain) lastResort(f *frame.Frame, failure error) {
	for _, err := range [...]error{failure, new(web.Problem)} {
		f.DropResult()
		if f.Run(func(f *frame.Frame) error { return c.byDefault(f, err) }) == nil {
			return
		}
		if f.Status != 0 || f.Abort {
			f.Abort = true
			return
		}
	}
	// What is left to fail is a message source or a filter's writer.
	f.DropResult()
	if f.Run(f.App.Renderer.RenderBareFailure) != nil {
		f.Abort = true
	}
}

// logIfOurs logs a failure that has been answered, if it is the server's.
func logIfOurs(f *frame.Frame, message string, err error) {
	if f.Panicked && isPanic(err) || f.Status >= http.StatusInternalServerError && !isExpected(f, err) {
		f.LogFailure(message, err)
	}
}

// tooLate handles an error after the answer has begun, when no other can be
// given. After a panic the answer is cut short, so the connection is broken.
func tooLate(f *frame.Frame, err error) {
	panicked := isPanic(err)
	f.Abort = f.Abort || panicked
	if panicked || !errtree.Is(err, http.ErrAbortHandler) && !isExpected(f, err) {
		f.LogFailure("request failed after its answer had begun", err)
	}
}

// isExpected reports whether err only says that one side is leaving.
func isExpected(f *frame.Frame, err error) bool {
	return clientLeft(f, err) || errtree.Is(err, server.ErrStopping)
}

func isPanic(err error) bool {
	_, ok := errtree.As[*web.PanicError](err)
	return ok
}

// resolve runs the chain. An error that an exception handler returns takes the
// place of the first and runs the chain again, but only once.
func (c *chain) resolve(f *frame.Frame, err error) (replacement, failure error) {
	var failed *method
	for range 2 {
		var outcome outcome
		if !c.ask(f, err, failed, &outcome) {
			break
		}
		if outcome.replacement == nil {
			return replacement, outcome.failure
		}
		f.DropResult()
		err, replacement, failed = outcome.replacement, outcome.replacement, outcome.method
	}
	return replacement, c.byDefault(f, err)
}

// ask runs the links until one takes err. skip is a method that has had its turn.
func (c *chain) ask(f *frame.Frame, err error, skip *method, o *outcome) bool {
	for i := range c.links {
		switch l := &c.links[i]; {
		case l.stage == methodsStage:
			if c.byMethods(f, err, skip, o) {
				return true
			}
		case l.stage == statusesStage:
			if status, carrier := c.statusOf(f, err); carrier != nil || status != http.StatusInternalServerError {
				o.failure = c.byDefault(f, err)
				return true
			}
		case f.InScope(l.scope) && c.byResolver(f, err, l.resolver):
			o.failure = f.App.Renderer.Render(f)
			return true
		}
	}
	return false
}

// byResolver sets the result, and reports whether the resolver gave one.
func (c *chain) byResolver(f *frame.Frame, err error, r web.ExceptionResolver) bool {
	status, carrier := c.statusOf(f, err)
	f.DefaultStatus = status
	result := r.ResolveException(f.Exchange(), err)
	if result == nil && f.Status == 0 {
		return false
	}
	if f.Verbose {
		requestlog.Resolved(f, err, reflectx.NameOf(r))
	}
	f.AdoptResult(result, 0, 0)
	finish(f, status, carrier)
	return true
}

func (c *chain) byDefault(f *frame.Frame, err error) error {
	if f.Verbose {
		requestlog.Resolved(f, err, "the framework")
	}
	p := c.ProblemOf(f, err)
	view := c.viewOf(err, p.Status)
	if f.App.ErrorPath != "" && (view == "" || !f.Accept().PrefersHTML()) {
		httpx.MergeHeader(f.W.Header(), p.Header)
		if f.App.Dispatcher.DispatchError(f, p.Status) {
			return nil
		}
	}
	f.SetResult(web.Result{Status: p.Status, Body: p, ViewName: view})
	return f.App.Renderer.Render(f)
}

// finish gives a user's result the error's own status if it has none. While it
// keeps that status, it also gets the headers that belong to it, such as Allow.
func finish(f *frame.Frame, status int, carrier error) {
	result := &f.Result
	if result.Status == 0 {
		result.Status = status
	}
	if p, ok := carrier.(*web.Problem); ok && result.Status == status { //nolint:errorlint // statusOf has unwrapped it
		httpx.MergeHeader(f.W.Header(), p.Header)
	}
}
