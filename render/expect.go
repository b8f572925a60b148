package render

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
)

// Expect returns a component which says that a view of [Templates], or a block
// such as owners/list#row, is shown with data of type T. mvc.New checks the
// template against T, in place of the types that it finds in the handlers. Use it
// for a view that is named at run time, and repeat it for each further type.
//
// Expect[any] turns the checks off for the view.
func Expect[T any](view string) any {
	return &expectation{Origin: component.Origin{Site: diag.Caller("render.Expect")}, view: view, dot: reflect.TypeFor[T]()}
}

// expectation is the component of Expect.
type expectation struct {
	component.Origin
	view string
	dot  reflect.Type
}

// checkExpectations checks the application's own. A parent's may be for another of its applications.
func (r *renderer) checkExpectations(components []*component.Component) {
	// As an interface, it links nothing into a program without Expect.
	type expecter interface {
		checkView(*renderer, diag.Reporter)
	}
	for _, c := range components {
		if e, ok := component.As[expecter](c); ok && !c.Inherited {
			e.checkView(r, c.Report)
		}
	}
}

// checkView reports a view that is no template.
func (e *expectation) checkView(r *renderer, report diag.Reporter) {
	hasTemplate := func(t checkedResolver) bool { return len(r.expectedIn(t, e.view)) > 0 }
	switch found, err := r.has(e.view); {
	case (err != nil || !found) && !plan.IsRedirectOrForward(e.view):
		r.CheckView(e.view, report)
	case !slices.ContainsFunc(r.checkedResolvers(), hasTemplate):
		report.Addf("the view %q is in no render.Templates that is passed to mvc.New, so it cannot be checked%s",
			e.view, cmp.Or(r.hint(e.view), "; name a template, or remove the component"))
	}
}

// expectedIn returns the views of t that an Expect for name is about.
func (r *renderer) expectedIn(t checkedResolver, name string) []string {
	if found, _ := t.check(name); found {
		return []string{name}
	}
	return leadsTo(t, r.plainResolvers, name)
}
