package exceptions

import (
	"reflect"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// ViewFor returns a component that gives a status to every error for which
// errors.Is(err, sentinel) holds, as mvc.StatusFor does, and shows it to
// browsers through the named view, whose dot is the *mvc.Problem.
func ViewFor(sentinel error, viewName string, status int) any {
	return withView(component.NewStatus(sentinel, status, diag.Caller("exceptions.ViewFor")), viewName)
}

// ViewForType is [ViewFor] for every error that is an E, or wraps one. E may be an interface.
func ViewForType[E error](viewName string, status int) any {
	t := reflect.TypeFor[E]()
	s := component.NewTypeStatus(t, status, diag.Caller("exceptions.ViewForType["+reflectx.TypeName(t)+"]"))
	if t.Kind() == reflect.Interface && errorType.Implements(t) {
		s.Refuse("it would hide the status of every error; name a narrower type, or add the view error, which is for all of them")
	}
	return withView(s, viewName)
}

func withView(s *component.Status, viewName string) *component.Status {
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
			if s.View != "" && s.Status == status && s.Matches(e) {
				view = s.View
				return true
			}
		}
		return false
	})
	return view
}
