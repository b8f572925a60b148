// Package exceptions answers a request that failed. Four resolvers are asked
// in turn: users' own, exception handler methods, errors that carry a status,
// and the framework's defaults, which answer anything.
package exceptions

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Chain is the resolvers of one application.
type Chain struct {
	resolvers []plan.Scoped[web.ExceptionResolver]
	statuses  []*component.Status
	local     map[int]*holder // by the controller's ID
	advice    []*holder
}

// New gathers the resolvers and statuses among the components. Exception
// handler methods follow by AddMethods.
func New(components []*component.Component) *Chain {
	c := &Chain{resolvers: component.Scoped[web.ExceptionResolver](components), local: map[int]*holder{}}
	for _, each := range components {
		if status, ok := component.As[*component.Status](each); ok {
			c.addStatus(status, each)
		}
	}
	return c
}

// Answer answers the request with what the resolvers make of err, and logs the
// failures that are the server's.
func (c *Chain) Answer(f *plan.Frame, err error) {
	c.answer(f, err, c.resolve)
}

// AnswerPlainly is Answer without user code, for failures outside the dispatcher.
func (c *Chain) AnswerPlainly(f *plan.Frame, err error) {
	c.answer(f, err, func(f *plan.Frame, err error) (error, error) { return err, c.byDefault(f, err) })
}

// resolver writes an answer. It returns the error that it answered, which an
// exception handler may have replaced, and its own failure.
type resolver func(f *plan.Frame, err error) (answered, failure error)

func (c *Chain) answer(f *plan.Frame, err error, resolve resolver) {
	f.Err = err
	switch {
	case f.Status != 0 || f.Abort:
		tooLate(f, err)
		return
	case errors.Is(err, plan.ErrNotModified):
		f.NotModified()
		return
	}
	dropFailedResult(f)
	answered := err
	failure := f.Run(func(f *plan.Frame) (failure error) {
		answered, failure = resolve(f, err)
		return failure
	})
	switch {
	case failure != nil && (f.Status != 0 || f.Abort):
		tooLate(f, fmt.Errorf("%w, while answering: %w", failure, err))
	case failure != nil:
		dropFailedResult(f)
		_ = f.Run(func(f *plan.Frame) error { return answerWith(f, &web.Problem{Status: http.StatusInternalServerError}) })
		f.LogFailure("answering an error failed", fmt.Errorf("%w, while answering: %w", failure, err))
	case f.Status >= http.StatusInternalServerError || isPanic(err):
		if !same(answered, err) {
			err = fmt.Errorf("%w, in place of: %w", answered, err)
		}
		f.LogFailure("request failed", err)
	}
}

// tooLate handles an error after the answer has begun, when no other can be
// given. After a panic the answer is cut short, so the connection is broken.
func tooLate(f *plan.Frame, err error) {
	f.Abort = f.Abort || isPanic(err)
	if !errors.Is(err, http.ErrAbortHandler) && !clientLeft(f, err) {
		f.LogFailure("request failed after its answer had begun", err)
	}
}

func isPanic(err error) bool {
	return walk(err, func(e error) bool {
		_, ok := e.(*web.PanicError) //nolint:errorlint // walk unwraps
		return ok
	})
}

// resolve runs the chain. An error that an exception handler returns takes the
// place of the first and runs the chain again, but only once.
func (c *Chain) resolve(f *plan.Frame, err error) (answered, failure error) {
	var failed *method
	for range 2 {
		if done, failure := c.byResolvers(f, err); done {
			return err, failure
		}
		outcome := c.byMethods(f, err, failed)
		if outcome.method == nil {
			break
		}
		if outcome.replacement == nil {
			return err, outcome.failure
		}
		dropFailedResult(f)
		err, failed = outcome.replacement, outcome.method
	}
	return err, c.byDefault(f, err)
}

func (c *Chain) byResolvers(f *plan.Frame, err error) (bool, error) {
	for _, r := range c.resolvers {
		if !r.Scope.Applies(f) {
			continue
		}
		if result := r.Value.ResolveException(f.Exchange(), err); result != nil || f.Status != 0 {
			f.Adopt(result, 0, 0)
			c.finish(f, err)
			return true, f.App.Render(f)
		}
	}
	return false, nil
}

func (c *Chain) byDefault(f *plan.Frame, err error) error { return answerWith(f, c.ProblemOf(f, err)) }

func answerWith(f *plan.Frame, p *web.Problem) error {
	f.Decide(web.Result{Status: p.Status, Body: p})
	return f.App.Render(f)
}

// finish gives a user's result the error's own status if it has none. While it
// keeps that status, it also gets the headers that belong to it, such as Allow.
func (c *Chain) finish(f *plan.Frame, err error) {
	result := &f.Result
	if p, ok := result.Body.(*web.Problem); ok && p != nil && result.Status == 0 {
		result.Status = p.Status
	}
	if _, ok := result.View.(plan.Redirect); ok && result.Status == 0 {
		result.Status = http.StatusSeeOther
	}
	status, carrier := c.statusOf(f, err)
	if result.Status == 0 {
		result.Status = status
	}
	if p, ok := carrier.(*web.Problem); ok && result.Status == status { //nolint:errorlint // statusOf has unwrapped it
		plan.Merge(f.W.Header(), p.Header)
	}
}
