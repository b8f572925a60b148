package exceptions

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

func (c *chain) addStatus(s *component.Status, declared *component.Component) {
	for _, earlier := range c.statuses {
		addsView := earlier.Status == s.Status && (earlier.View == "") != (s.View == "")
		if earlier.SameErrors(s) && !addsView {
			declared.Report.Addf("%s has the status %d already, from %s; keep one", s.Subject(), earlier.Status, earlier.Site)
		}
	}
	c.statuses = append(c.statuses, s)
}

// carriedStatus returns the status of the outermost error in err that has one, and that error.
func (c *chain) carriedStatus(err error) (status int, carrier error) {
	errtree.Walk(err, func(e error) bool {
		if own, ok := e.(interface{ ResponseStatus() int }); ok {
			if s := own.ResponseStatus(); s >= http.StatusMultipleChoices && s <= 599 {
				status, carrier = s, e
				return true
			}
		}
		for _, s := range c.statuses {
			if s.Matches(e) {
				status, carrier = s.Status, e
				return true
			}
		}
		return false
	})
	return status, carrier
}

// CarriesStatus reports whether err has a status of its own.
func (c *chain) CarriesStatus(err error) bool {
	status, _ := c.carriedStatus(err)
	return status != 0
}

// statusOf returns the status that err gets if no user code handles it, and
// the carrier: the error within err that has this status, if any.
func (c *chain) statusOf(f *frame.Frame, err error) (int, error) {
	if status, carrier := c.carrierOf(f, err); status != 0 {
		return status, carrier
	}
	return statusWithoutCarrier(f, err), nil
}

// carrierOf is statusOf for an error that has a carrier. For any other its status is 0.
func (c *chain) carrierOf(f *frame.Frame, err error) (int, error) {
	status, carrier := c.carriedStatus(err)
	if status == 0 && bodyFailed(f, err) {
		p := input.ReadFailure(f, err)
		return p.Status, p
	}
	return status, carrier
}

func statusWithoutCarrier(f *frame.Frame, err error) int {
	switch {
	case clientLeft(f, err):
		return httpx.StatusClientClosed
	case timedOut(f, err):
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// ProblemOf returns the framework's own response to err, which the caller may
// change. Only a problem's own text and field errors go into it: the text of
// any other error may hold secrets.
func (c *chain) ProblemOf(f *frame.Frame, err error) *web.Problem {
	status, carrier := c.statusOf(f, err)
	p := new(web.Problem)
	switch e := carrier.(type) { //nolint:errorlint // statusOf has unwrapped it
	case *web.Problem:
		*p = *e
		p.Extensions = maps.Clone(e.Extensions)
		p.Header = httpx.CanonicalHeader(e.Header)
	case *web.BindError:
		p.Errors = e.Errors
	case *web.NoHandlerError:
		p.Extensions = c.nearest(f, e)
	}
	p.Status = status
	p.Errors = slices.Clone(p.Errors[:min(len(p.Errors), f.App.Limits.FieldErrors)])
	for i, e := range p.Errors {
		if e.Message == "" {
			p.Errors[i].Message = validate.Message(e.Code, e.Param)
		}
	}
	translate.CompleteProblem(f, p)
	return p
}

// warnOfNearMiss logs, once for each, a StatusFor or ViewFor whose sentinel has the
// type of an error in err, and seems to have been meant for all errors of that type.
func (c *chain) warnOfNearMiss(f *frame.Frame, err error) {
	errtree.Walk(err, func(e error) bool {
		for _, s := range c.statuses {
			if s.Matches(e) || !s.MayBeMeantFor(e) {
				continue
			}
			if _, logged := c.warned.LoadOrStore(s, true); !logged {
				text := fmt.Sprintf("mvc: %s: a request failed with another %s than its own, which errors.Is does not match; "+
					"match the type with exceptions.ViewForType or an exception handler", s.Site, reflectx.TypeName(s.Type))
				f.App.Log().WarnContext(f.Context(), text, "app", f.App.Name)
			}
		}
		return false
	})
}
