package exceptions

import (
	"reflect"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

var errorType = reflect.TypeFor[error]()

// AddMethods compiles the exception handler methods that the components declare.
func (c *chain) AddMethods(components []*component.Component, compile func(*plan.Method) frame.Steps) {
	for _, each := range components {
		if len(each.Catches) == 0 {
			continue
		}
		h := handlerSetOf(each, compile)
		if each.IsController {
			c.local[each.ID] = h
		}
		if each.IsAdvice {
			c.advice = append(c.advice, h)
		}
	}
}

// handlerSetOf compiles c's exception handlers.
func handlerSetOf(c *component.Component, compile func(*plan.Method) frame.Steps) *handlerSet {
	h := &handlerSet{scope: c.Scope}
	taken := map[reflect.Type]string{} // the types that a method takes and cannot decline
	for i := range c.Catches {
		d := &c.Catches[i]
		planned := planMethod(c, d)
		if planned == nil {
			continue
		}
		d.Compiled = planned
		t := planned.Type()
		m := &method{Steps: compile(planned), name: d.Site.Name, takes: t.In(planned.Caught + 1), status: planned.Status}
		m.takesID = typeID(m.takes)
		m.takesInterface = m.takes.Kind() == reflect.Interface
		if earlier, ok := taken[m.takes]; ok {
			d.Report.Addf("it is never called, as %s takes %s first and cannot decline; remove one, or give the first an error result and return mvc.ErrDecline",
				earlier, reflectx.TypeName(m.takes))
		} else if t.NumOut() == 0 || t.Out(t.NumOut()-1) != errorType {
			taken[m.takes] = d.Site.Name
		}
		if m.takes == errorType {
			h.catchAll = append(h.catchAll, m)
		} else {
			h.specific = append(h.specific, m)
		}
	}
	return h
}

// planMethod reads an exception handler's declaration. It returns nil after a
// mistake that leaves nothing to compile.
func planMethod(c *component.Component, d *component.Declaration) *plan.Method {
	d.RefuseTagsBut(plan.RouteTagKeys(plan.OnExceptionHandler))
	status, err := tags.Value(d.Tags, "status", tags.Status)
	d.Report.Check(err)
	produces := plan.ParseMedia(d.Tags, "produces", d.Report)
	if len(produces.Not) > 0 {
		d.Report.Addf("produces: !%s has no effect, as an exception handler is chosen by its error alone; list the types that it writes",
			produces.Not[0])
	}
	m := &plan.Method{
		Public: d.HandlerMethod(d.Tags.Over(c.Tags)), Receiver: reflect.ValueOf(c.Value), Report: d.Report,
		Status: status, Produces: produces.Types, Page: c.Pages, View: d.Tags.Get("view"), Variables: c.Variables(),
	}
	if m.Public == nil || d.Broken || !findCaught(m) {
		return nil
	}
	return m
}

// findCaught finds the one parameter that takes the error.
func findCaught(m *plan.Method) bool {
	var parameters []handlerrules.Candidate
	for i := 1; i < m.Type().NumIn(); i++ {
		t := m.Type().In(i)
		parameters = append(parameters, handlerrules.Candidate{
			Name: reflectx.TypeName(t), IsError: t.Implements(errorType), PointerIsError: reflect.PointerTo(t).Implements(errorType),
		})
	}
	var err error
	m.Caught, err = handlerrules.Caught(parameters)
	return m.Report.Check(err)
}
