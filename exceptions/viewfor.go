package exceptions

import (
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/plan"
)

// ViewFor returns a component that gives a status to every error for which
// errors.Is(err, sentinel) holds, as mvc.StatusFor does, and shows it to
// browsers through the named view, whose dot is the *mvc.Problem.
func ViewFor(sentinel error, viewName string, status int) any {
	s := component.NewStatus(sentinel, status, diag.Caller("exceptions.ViewFor"))
	s.View = viewName
	if viewName == "" || plan.IsRedirectOrForward(viewName) {
		s.Refuse("%q is not the name of a view; name one, or redirect from an exception handler", viewName)
	}
	return s
}

// viewOf returns the view of the outermost error in err that ViewFor has given
// one for this status, or "".
func (c *chain) viewOf(err error, status int) (view string) {
	errtree.Walk(err, func(e error) bool {
		for _, s := range c.statuses {
			if s.View != "" && s.Status == status && errtree.Matches(e, s.Sentinel) {
				view = s.View
				return true
			}
		}
		return false
	})
	return view
}
