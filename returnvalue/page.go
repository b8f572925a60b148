package returnvalue

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// DefaultView returns the view of a route that names none: its pattern without
// the variables.
func DefaultView(p *pattern.Pattern) string {
	name := strings.Join(p.Literals(), "/")
	return cmp.Or(strings.TrimSuffix(name, ".html"), "index")
}

// NamesView reports whether m returns a web.ModelAndView or web.Fragments, which
// is a page whatever its controller's marker.
func NamesView(m *plan.Method) bool {
	if m.Type().NumOut() == 0 {
		return false
	}
	t := reflectx.Pointee(m.Type().Out(0))
	return t == reflect.TypeFor[web.ModelAndView]() || t == reflect.TypeFor[web.Fragments]()
}

// ShowsDefaultView reports whether the usual response of m, a route's method
// without a view tag, is its default view: it returns a page's data, or returns
// nothing and has no way to write a response itself.
func ShowsDefaultView(m *plan.Method, body plan.Body) bool {
	t := m.Type()
	switch {
	case !m.Page || m.Status == http.StatusNoContent || m.Status == http.StatusResetContent:
		return false
	case t.NumOut() > 0 && !t.Out(0).Implements(errorType):
		return body.Dot != nil
	default:
		return !slices.ContainsFunc(slices.Collect(t.Ins()), func(in reflect.Type) bool {
			return in == reflect.TypeFor[http.ResponseWriter]() || in == reflect.TypeFor[*web.Exchange]()
		})
	}
}

// ownView returns the view of a result that names none, or "" for an exception
// handler without a view tag.
func (c *compiler) ownView(f *frame.Frame) (string, error) {
	if c.method.View != "" || c.method.Route == nil {
		return c.method.View, nil
	}
	name := c.defaultView
	if c.translator != nil {
		name = c.translator.ViewName(f.Exchange())
	}
	if plan.IsRedirectOrForward(name) {
		return "", &web.Problem{Status: http.StatusBadRequest, Detail: "The path cannot name a view."}
	}
	return name, nil
}

// show sets a page result, under the method's own view if it names none.
func (c *compiler) show(f *frame.Frame, result web.Result) error {
	if result.ViewName == "" && f.Status == 0 {
		var err error
		result.ViewName, err = c.ownView(f)
		if err != nil {
			return err
		}
		if result.ViewName == "" && (result.Data != nil || result.Model != nil || c.method.Route != nil) {
			return fmt.Errorf("mvc: %s gave data for a page, but no view; name one, or give it a view tag", c.method.Public.Name())
		}
	}
	c.adopt(f, &result)
	return nil
}

// nothing is the result of a method that returns none, or a nil.
func (c *compiler) nothing(f *frame.Frame) error {
	if err := f.FailedRedirect(); err != nil {
		return err
	}
	if c.method.Page {
		return c.show(f, web.Result{})
	}
	c.setBody(f, nil)
	return nil
}

func (c *compiler) viewName(f *frame.Frame, v reflect.Value) error {
	return c.show(f, web.Result{ViewName: v.String()})
}

// dot shows the method's own view, with v as its data.
func (c *compiler) dot(f *frame.Frame, v reflect.Value) error {
	return c.show(f, web.Result{Data: v.Interface()})
}

func (c *compiler) modelAndView(f *frame.Frame, v reflect.Value) error {
	mv, _ := reflect.TypeAssert[web.ModelAndView](reflect.Indirect(v))
	return c.show(f, web.Result{ViewName: mv.Name, Data: mv.Data, Model: mv.Model, Status: mv.Status})
}

// fragments shows several views. One that has no name is the method's own.
func (c *compiler) fragments(f *frame.Frame, v reflect.Value) error {
	views, _ := reflect.TypeAssert[web.Fragments](reflect.Indirect(v))
	views = slices.Clone(views) // the method may return the same slice again
	status := 0
	for i := range views {
		status = cmp.Or(status, views[i].Status)
		if views[i].Name != "" {
			continue
		}
		own, err := c.ownView(f)
		if err != nil {
			return err
		}
		views[i].Name = own
	}
	c.adopt(f, &web.Result{View: &frame.Fragments{Views: views}, Status: status})
	return nil
}

// pageHandler returns the handler of a page method's result that is of no
// special type.
func (c *compiler) pageHandler(t reflect.Type) (h handler, body plan.Body) {
	if t == reflect.TypeFor[string]() {
		return c.viewName, body
	}
	body.Dot = t
	return c.dot, body
}

// Attribute returns the function that puts a model attribute's result into the
// model under name.
func Attribute(m *plan.Method, name string) call.Read {
	value, fails, ok := (&compiler{method: m}).split()
	switch {
	case !ok:
	case value != nil && name == "":
		m.Report.Addf("its result %s needs a name in the model; add the tag name:\"…\"", reflectx.TypeName(value))
	case value == nil && name != "":
		m.Report.Addf("it returns nothing to put under the name %q; return the value, or remove the name tag and fill a mvc.Model", name)
	}
	return func(f *frame.Frame, results []reflect.Value) error {
		if fails {
			if err := errorOf(results[len(results)-1]); err != nil {
				return err
			}
		}
		if value != nil {
			f.Model()[name] = results[0].Interface()
		}
		return nil
	}
}
