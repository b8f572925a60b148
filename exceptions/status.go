package exceptions

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

func (c *Chain) addStatus(s *component.Status, declared *component.Component) {
	for _, earlier := range c.statuses {
		if same(earlier.Sentinel, s.Sentinel) {
			declared.Report.Addf("the error has the status %d already, from %s; keep one", earlier.Status, earlier.Site)
		}
	}
	c.statuses = append(c.statuses, s)
}

// carried returns the status of the outermost error in err that has one, and that error.
func (c *Chain) carried(err error) (status int, carrier error) {
	walk(err, func(e error) bool {
		if own, ok := e.(interface{ ResponseStatus() int }); ok && !plan.IsNil(e) {
			if s := own.ResponseStatus(); s >= http.StatusMultipleChoices && s <= 599 {
				status, carrier = s, e
				return true
			}
		}
		is, _ := e.(interface{ Is(error) bool })
		for _, s := range c.statuses {
			if same(e, s.Sentinel) || is != nil && is.Is(s.Sentinel) {
				status, carrier = s.Status, e
				return true
			}
		}
		return false
	})
	return status, carrier
}

// CarriesStatus reports whether err has a status of its own.
func (c *Chain) CarriesStatus(err error) bool {
	status, _ := c.carried(err)
	return status != 0
}

// statusOf returns the status that err gets if no user code answers it, and
// the error within it that this is due to, if any.
func (c *Chain) statusOf(f *plan.Frame, err error) (int, error) {
	if status, carrier := c.carried(err); status != 0 {
		return status, carrier
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return http.StatusRequestEntityTooLarge, plan.TooLarge(tooLarge.Limit)
	}
	switch {
	case clientLeft(f, err):
		return plan.StatusClientClosed, nil
	case errors.Is(err, context.DeadlineExceeded) && f.R.Context().Err() != nil:
		return http.StatusServiceUnavailable, nil
	default:
		return http.StatusInternalServerError, nil
	}
}

func clientLeft(f *plan.Frame, err error) bool {
	return errors.Is(f.ClientContext().Err(), context.Canceled) && errors.Is(err, context.Canceled)
}

// ProblemOf returns the framework's own answer to err, which the caller may
// change. Only a problem's own text and field errors go into it: the text of
// any other error may hold secrets.
func (c *Chain) ProblemOf(f *plan.Frame, err error) *web.Problem {
	status, carrier := c.statusOf(f, err)
	p := new(web.Problem)
	switch e := carrier.(type) { //nolint:errorlint // statusOf has unwrapped it
	case *web.Problem:
		*p = *e
		p.Extensions, p.Header = maps.Clone(e.Extensions), plan.Canonical(e.Header)
	case *web.BindError:
		p.Errors = e.Errors
	}
	p.Status = status
	p.Errors = slices.Clone(p.Errors[:min(len(p.Errors), f.App.Limits.FieldErrors)])
	for i, e := range p.Errors {
		if e.Message == "" {
			p.Errors[i].Message = validate.Message(e.Code, e.Param)
		}
	}
	f.Complete(p)
	return p
}

// walk calls visit with err and each error that it wraps, outermost first, as
// errors.Is meets them, until visit returns true.
func walk(err error, visit func(error) bool) bool {
	for err != nil {
		if visit(err) {
			return true
		}
		switch wrapper := err.(type) { //nolint:errorlint // this is the unwrapping
		case interface{ Unwrap() error }:
			err = wrapper.Unwrap()
		case interface{ Unwrap() []error }:
			return slices.ContainsFunc(wrapper.Unwrap(), func(e error) bool { return walk(e, visit) })
		default:
			return false
		}
	}
	return false
}

// same is ==, but false for errors that cannot be compared.
func same(a, b error) bool {
	return reflect.TypeOf(a) == reflect.TypeOf(b) && reflect.ValueOf(a).Comparable() && a == b //nolint:errorlint // identity is meant
}
