package exceptions

import (
	"fmt"
	"net/http"
	"sync"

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
	entries  []entry
	statuses []*component.Status
	// warned has each *component.Status that warnOfNearMiss has logged.
	warned sync.Map
	local  map[int]*handlerSet // by the controller's ID
	advice []*handlerSet
	// findNearest, unless nil, finds the routes that a 404 lists.
	findNearest func(*frame.Frame) []plan.NearRoute
}

// entry is one resolver of the chain.
type entry struct {
	kind resolverKind
	// resolver and scope are set for a userResolver.
	resolver web.ExceptionResolver
	scope    *plan.Scope
}

// New is wiring for package mvc. It returns the step that asks the resolvers
// and statuses among the components.
func New(components []*component.Component) wiring.Exceptions {
	c := &chain{local: map[int]*handlerSet{}}
	methods := component.Chosen[*methodsPlace](components, "exceptions.Methods")
	statuses := component.Chosen[*statusesPlace](components, "exceptions.Statuses")
	for _, each := range components {
		if status, ok := component.As[*component.Status](each); ok {
			c.addStatus(status, each)
		}
		if resolver, ok := component.As[web.ExceptionResolver](each); ok {
			c.entries = append(c.entries, entry{kind: userResolver, resolver: resolver, scope: each.Scope})
		}
		switch each {
		case methods:
			c.entries = append(c.entries, entry{kind: methodsResolver})
		case statuses:
			c.entries = append(c.entries, entry{kind: statusesResolver})
		}
	}
	if methods == nil {
		c.entries = append(c.entries, entry{kind: methodsResolver})
	}
	return c
}

// Resolve sends the response that the resolvers give for err, and logs the
// failures that are the server's.
func (c *chain) Resolve(f *frame.Frame, err error) {
	c.respond(f, err, c.resolve)
}

// ResolveByDefault is Resolve without user code, for failures outside the dispatcher.
func (c *chain) ResolveByDefault(f *frame.Frame, err error) {
	c.respond(f, err, func(f *frame.Frame, err error) (error, error) { return nil, c.byDefault(f, err) })
}

// resolveFunc writes the response to err. It returns the error that an exception
// handler returned in place of err, if any, and its own failure.
type resolveFunc func(f *frame.Frame, err error) (replacement, failure error)

// respond runs resolve if a response can still be sent, and falls back on lastResort if that fails.
func (c *chain) respond(f *frame.Frame, err error, resolve resolveFunc) {
	f.SetErr(err)
	switch {
	case f.Status != 0 || f.Abort:
		handleLateError(f, err)
		return
	case f.SawNotModified && errtree.Is(err, frame.ErrNotModified):
		httpx.MergeHeader(f.W.Header(), f.ResultHeader())
		f.App.Renderer.NotModified(f)
		return
	}
	f.DropResult()
	f.App.PageClients.AcceptErrorPage(f)
	var replacement error
	failure := f.Run(func(f *frame.Frame) (failure error) {
		replacement, failure = resolve(f, err)
		return failure
	})
	if replacement != nil {
		err = fmt.Errorf("%w, in place of: %w", replacement, err)
	}
	if failure == nil {
		logServerError(f, "request failed", err)
		return
	}
	err = fmt.Errorf("%w, while resolving: %w", failure, err)
	if f.Status != 0 || f.Abort {
		handleLateError(f, err)
		return
	}
	c.lastResort(f, failure)
	logServerError(f, "resolving an error failed", err)
}

// lastResort responds when writing an error response has failed, and asks no user's
// resolver. It tries the failure's own status, which a refused redirect has, then
// an ordinary 500, and then a bare one.
func (c *chain) lastResort(f *frame.Frame, failure error) {
	for _, err := range [...]error{failure, new(web.Problem)} {
		f.DropResult()
		failed := f.Run(func(f *frame.Frame) error { return c.byDefault(f, err) })
		if failed == nil {
			return
		}
		if f.Status != 0 || f.Abort {
			f.Abort = true
			return
		}
	}
	// Only a message source or a filter's writer can make an ordinary 500 fail.
	f.DropResult()
	if err := f.Run(f.App.Renderer.RenderBareFailure); err != nil {
		f.Abort = true
	}
}

// logServerError logs a resolved error if it is a panic or led to an unexpected 5xx.
func logServerError(f *frame.Frame, message string, err error) {
	if (f.Panicked && isPanic(err)) || (f.Status >= http.StatusInternalServerError && !isExpected(f, err)) {
		f.LogFailure(message, err)
	}
}

// handleLateError handles an error after the response has begun, when no other can be
// sent. A panic leaves the response incomplete, so the connection is broken.
func handleLateError(f *frame.Frame, err error) {
	panicked := isPanic(err)
	f.Abort = f.Abort || panicked
	if panicked || (!errtree.Is(err, http.ErrAbortHandler) && !isExpected(f, err)) {
		f.LogFailure("request failed after its response had begun", err)
	}
}

// isExpected reports whether err only says that the client has left or the server is stopping.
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
		if handled := c.tryResolvers(f, err, failed, &outcome); !handled {
			break
		}
		if outcome.replacement == nil {
			return replacement, outcome.failure
		}
		f.DropResult()
		replacement = outcome.replacement
		err = replacement
		failed = outcome.method
	}
	return replacement, c.byDefault(f, err)
}

// tryResolvers runs the resolvers in order, and reports whether one handled err.
// skip, unless nil, is the exception handler that returned err.
func (c *chain) tryResolvers(f *frame.Frame, err error, skip *method, o *outcome) bool {
	for i := range c.entries {
		switch e := &c.entries[i]; e.kind {
		case methodsResolver:
			if c.byMethods(f, err, skip, o) {
				return true
			}
		case statusesResolver:
			if status, carrier := c.statusOf(f, err); carrier != nil || status != http.StatusInternalServerError {
				o.failure = c.byDefault(f, err)
				return true
			}
		case userResolver:
			if f.InScope(e.scope) && c.byResolver(f, err, e.resolver) {
				o.failure = f.App.Renderer.Render(f)
				return true
			}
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
	applyErrorStatus(f, status, carrier)
	return true
}

// byDefault sends the framework's own response to err: that of Config.ErrorPath, or a problem.
func (c *chain) byDefault(f *frame.Frame, err error) error {
	if f.Verbose {
		requestlog.Resolved(f, err, "the framework")
	}
	p := c.ProblemOf(f, err)
	if p.Status == http.StatusInternalServerError {
		c.warnOfNearMiss(f, err)
	}
	view := c.viewOf(err, p.Status)
	if f.App.ErrorPath != "" && (view == "" || !f.Accept().PrefersHTML()) {
		httpx.MergeHeader(f.W.Header(), p.Header)
		if responded := f.App.Dispatcher.DispatchError(f, p.Status); responded {
			return nil
		}
	}
	f.SetResult(web.Result{Status: p.Status, Body: p, ViewName: view})
	return f.App.Renderer.Render(f)
}

// applyErrorStatus gives a user's result the error's status if it has none. A result
// with that status also gets the error's headers, such as Allow.
func applyErrorStatus(f *frame.Frame, status int, carrier error) {
	result := &f.Result
	if result.Status == 0 {
		result.Status = status
	}
	if p, ok := carrier.(*web.Problem); ok && result.Status == status { //nolint:errorlint // statusOf has unwrapped it
		httpx.MergeHeader(f.W.Header(), p.Header)
	}
}
