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
//
// Write T just as it is passed, Owner or *Owner. A view that is no template stops
// start-up.
//
// With or without Expect, a warning is for what is sure to be wrong, so these pass:
//
//   - Anything below an interface, and any key of a map.
//   - A mistake under if, with, range, and or or, unless every type that gets there has
//     it.
//   - Blank fields in a partial without data, if another call hands that partial a map.
//   - Extra arguments of msg, the arguments for a message source of your own, and any
//     msg if there is no source.
//   - A literal name that reaches a partial through a function of yours, such as a
//     dict, or under a condition that hands the dot or a variable to a function. Other
//     literals are checked where they are written.
//   - An attr that is a key of any model attribute or bundle. Any attr, if a handler of
//     the view takes the Model, or if a ModelAndView, PostHandle or model attribute
//     could set it.
//   - Controls outside a POST form whose action is url, a literal path or absent, and
//     whose route binds a struct with form tags.
//   - Buttons, hidden and disabled inputs, those in a <template>, computed names, names
//     that begin with _, and the keys of params and of interceptors. If the route or a
//     PreHandle can read the request itself, any name that is not near to a field's.
//   - In such a form, a field with a name that a control may have. Elsewhere, any name
//     that some route binds, and any name on a page without a form.
//   - Translations of the codes of binding and of rules, of problem.*, and of keys with
//     a space. If a handler binds input, also what may be a code for Reject, as taken
//     or taken.name, unless it is near to a key that is left untranslated.
//
// If any handler names views at run time, a view may get types that start-up cannot
// see. Under a condition, a name that the dot lacks is then reported only if it looks
// like a typo: it is near to one that the dot has, is not its singular or plural, and
// is no name of another page's data. Where a PostHandle can replace the data, that
// holds outside conditions too. Expect makes the view's checks exact again. If such a
// name is right for an unseen type, expect both types.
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
