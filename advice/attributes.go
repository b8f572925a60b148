package advice

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
)

// attribute is one compiled model attribute.
type attribute struct {
	name  string
	scope *plan.Scope
	run   frame.Step
	key   any // key of its memo in the frame; attributes of one name share it
}

type nameKey string

type attributes struct {
	advice []*attribute
	local  map[int][]*attribute // by the controller's ID
}

// Attributes compiles the model attributes that the components declare, and
// returns the step that runs those which apply to a request and have not run:
// the advice's, then the controller's. Of two with one name, the first counts.
func Attributes(components []*component.Component, compile func(m *plan.Method, name string) frame.Step) frame.Attributes {
	all := attributes{local: map[int][]*attribute{}}
	for _, c := range components {
		list := attributesOf(c, compile)
		if c.IsAdvice {
			all.advice = append(all.advice, list...)
		}
		if c.IsController {
			all.local[c.ID] = list
		}
	}
	return all
}

func attributesOf(c *component.Component, compile func(*plan.Method, string) frame.Step) []*attribute {
	var list []*attribute
	for i := range c.Attributes {
		d := &c.Attributes[i]
		d.RefuseTagsBut(plan.RouteTagKeys(plan.OnModelAttribute))
		public := d.HandlerMethod(d.Tags.Over(c.Tags))
		name := d.Tags.Get("name")
		if public == nil || d.Broken {
			continue
		}
		if name != "" && slices.ContainsFunc(list, func(a *attribute) bool { return a.name == name }) {
			d.Report.Addf("another model attribute of the same component has the name %q; rename one", name)
		}
		m := &plan.Method{Public: public, Receiver: reflect.ValueOf(c.Value), Report: d.Report, Caught: -1, Variables: c.Variables()}
		d.Compiled = m
		a := &attribute{name: name, scope: c.Scope, run: compile(m, name), key: nameKey(name)}
		if name == "" {
			a.key = a
		}
		list = append(list, a)
	}
	return list
}

// Run implements frame.Attributes.
func (all attributes) Run(f *frame.Frame) error {
	for _, a := range all.advice {
		if f.InScope(a.scope) {
			if err := a.runOnce(f); err != nil {
				return err
			}
		}
	}
	if f.Handler == nil {
		return nil
	}
	// If an interceptor refused the request, its error page must not show the controller's data.
	if f.Entered < len(f.Handler.Interceptors) && !f.Dispatch().ToErrorPath {
		return nil
	}
	for _, a := range all.local[f.Handler.Owner] {
		if err := a.runOnce(f); err != nil {
			return err
		}
	}
	return nil
}

// runOnce runs a once in each dispatch, since a forward's target has other path
// variables. It does not replace a value that a handler put in the model first.
// For an error page a failure is only logged, since no other page could follow.
func (a *attribute) runOnce(f *frame.Frame) error {
	memo := f.Memo(a.key)
	depth := f.Dispatch().Depth
	ranAt, ran := memo.Value.(int)
	_, filled := f.Model()[a.name]
	ranInThisDispatch := ran && ranAt >= depth
	setByHandler := !ran && filled && a.name != ""
	if f.HasResponded() || ranInThisDispatch || setByHandler {
		return nil
	}
	memo.Value = depth
	if f.Err == nil {
		return a.run(f)
	}
	if err := f.Run(a.run); err != nil {
		f.LogFailure("a model attribute of an error page failed", err)
	}
	return nil
}
