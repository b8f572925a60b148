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
	key   any // of its memo, which attributes of one name share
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
		public, name := d.HandlerMethod(d.Tags.Over(c.Tags)), d.Tags.Get("name")
		if public == nil || d.Broken {
			continue
		}
		if name != "" && slices.ContainsFunc(list, func(a *attribute) bool { return a.name == name }) {
			d.Report.Addf("another model attribute of the same component has the name %q; rename one", name)
		}
		m := &plan.Method{Public: public, Receiver: reflect.ValueOf(c.Value), Report: d.Report, Caught: -1, Variables: c.Variables()}
		d.Compiled = m
		a := &attribute{name, c.Scope, compile(m, name), nameKey(name)}
		if name == "" {
			a.key = a
		}
		list = append(list, a)
	}
	return list
}

// Run implements the interface of the frame.
func (all attributes) Run(f *frame.Frame) error {
	for _, a := range all.advice {
		if f.InScope(a.scope) {
			if err := a.runOnce(f); err != nil {
				return err
			}
		}
	}
	// What a controller knows is not for the error page of one who was kept from it.
	if f.Handler == nil || f.Entered < len(f.Handler.Interceptors) && !f.Dispatch().ToErrorPath {
		return nil
	}
	for _, a := range all.local[f.Handler.Owner] {
		if err := a.runOnce(f); err != nil {
			return err
		}
	}
	return nil
}

// runOnce runs a once in each dispatch, as a forward's target has other path
// variables, but not if a handler has filled its name first. An error page does
// without an attribute that fails, since it is the last thing that can be shown.
func (a *attribute) runOnce(f *frame.Frame) error {
	memo, depth := f.Memo(a.key), f.Dispatch().Depth
	ranAt, ran := memo.Value.(int)
	if _, filled := f.Model()[a.name]; f.Status != 0 || ran && ranAt >= depth || !ran && filled && a.name != "" {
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
