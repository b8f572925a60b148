package appcheck

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/wiring"
)

// formIndex finds the bound structs of types and of methods.
type formIndex struct {
	app *wiring.Application
	// all are the structs that any route binds. They are found when they are first needed.
	all forms
}

// forms are the bound structs that a name may belong to.
type forms []*plan.Form

func (all forms) takes(key string) bool {
	return slices.ContainsFunc(all, func(f *plan.Form) bool { return f.Takes(key) })
}

func (all forms) anyPosted() bool {
	return slices.ContainsFunc(all, func(f *plan.Form) bool { return f.IsPosted })
}

// hint suggests the name that key was meant to be, or is "".
func (all forms) hint(key string) string {
	var names []string
	for _, f := range all {
		names = append(names, f.Names...)
	}
	// Names have no rows: lines[0].qty is among them as lines.qty.
	levels := strings.FieldsFunc(key, func(r rune) bool { return strings.ContainsRune(".[]", r) })
	levels = slices.DeleteFunc(levels, func(level string) bool { return strings.Trim(level, "0123456789") == "" })
	return diag.Hint(strings.Join(levels, "."), names)
}

// typeName names the structs for a message: those that are posted, if any is.
func (all forms) typeName() string {
	var names []string
	for _, f := range all {
		if f.IsPosted || !all.anyPosted() {
			names = append(names, reflectx.TypeName(f.Type))
		}
	}
	return strings.Join(names, " or ")
}

func (x *formIndex) add(to forms, t reflect.Type) forms {
	if t == nil || slices.ContainsFunc(to, func(f *plan.Form) bool { return f.Type == reflectx.Pointee(t) }) {
		return to
	}
	if f := x.app.Forms(t); f != nil {
		return append(to, f)
	}
	return to
}

// addBound adds the structs among the parameters of m, which may be nil.
func (x *formIndex) addBound(to forms, m *plan.Method) forms {
	if m != nil {
		for _, a := range m.Arguments {
			if a.Source == plan.FromFields {
				to = x.add(to, a.Type)
			}
		}
	}
	return to
}

func (x *formIndex) ofApplication() forms {
	if x.all == nil {
		x.all = forms{}
		for _, h := range x.app.Handlers {
			x.all = x.addBound(x.all, h.Route.Compiled)
		}
	}
	return x.all
}

// ofPage returns the structs in which the function field looks: the dots, their fields,
// and what the handlers have bound. isAll is false if a dot or its field can hold any struct.
func (x *formIndex) ofPage(u *use) (all forms, isAll bool) {
	isAll = true
	for _, d := range u.dots {
		all = x.add(all, d.Type)
		if d.Type == nil || reflectx.Pointee(d.Type).Kind() != reflect.Struct {
			continue
		}
		for field := range reflectx.Pointee(d.Type).Fields() {
			if field.IsExported() && field.Tag.Get("form") == "" && field.Tag.Get("query") == "" {
				all = x.add(all, field.Type)
				isAll = isAll && field.Type.Kind() != reflect.Interface
			}
		}
	}
	for _, shown := range u.showings {
		all = x.addBound(all, shown.method)
	}
	return all, isAll
}

// receiver is what takes a posted form.
type receiver struct {
	forms forms
	// keys are those that conditions and interceptors read.
	keys []string
	// readsMore says that code which is handed the request may read keys that no struct has.
	readsMore bool
}

// receiverOf returns the receiver of a <form>, or nil if no struct is known to take it.
func (c *checker) receiverOf(form *formElement) *receiver {
	r := &receiver{keys: slices.Clone(c.Settings.OwnKeys)}
	for _, route := range form.targets {
		r.forms = c.forms.addBound(r.forms, route.Compiled)
		for _, condition := range route.Conditions.Params {
			r.keys = append(r.keys, condition.Name)
		}
		isUsers := func(i plan.Interceptor) bool { return i.Pre != nil && !isOurs(i.Pre) }
		r.readsMore = r.readsMore || readsRequest(route.Compiled) || slices.ContainsFunc(route.Interceptors, isUsers)
	}
	if !r.forms.anyPosted() {
		return nil
	}
	for _, m := range c.attributeMethods {
		r.forms = c.forms.addBound(r.forms, m)
	}
	return r
}

// readsRequest reports whether a route's method can read a form by other means than a bound
// struct. m is nil for an http.Handler. A forward hands the form on to another route.
func readsRequest(m *plan.Method) bool {
	return m == nil || strings.HasPrefix(m.View, plan.ForwardPrefix) || slices.ContainsFunc(m.Arguments, func(a plan.Argument) bool {
		return a.Source == plan.FromResolver || a.Source == plan.FromBody || a.Type == exchangeType || a.Type == reflect.TypeFor[*http.Request]()
	})
}

// lacks reports whether a key is sure to be lost. Where other code may read it, only a
// name that is near to a field's is taken to be a mistake.
func (c *checker) lacks(r *receiver, form *formElement, key string) bool {
	switch {
	case strings.HasPrefix(key, "_"), slices.Contains(r.keys, key), r.forms.takes(key):
		return false
	case form.postsToItself && c.namesViews && c.forms.ofApplication().takes(key):
		return false // the view may be shown at the URL of another form too
	default:
		return !r.readsMore || r.forms.hint(key) != ""
	}
}

// endWalk judges the controls and the calls of field in the walk that has just ended, if there was one.
func (c *checker) endWalk() {
	if c.use == nil {
		return
	}
	view, elements := c.markup.page.View, c.formElements()
	receivers := make([]*receiver, len(elements))
	for i, form := range elements {
		receivers[i] = c.receiverOf(form)
		for _, control := range form.controls {
			if key, ok := controlName(control); ok {
				c.verdicts.judge(c.markup.subjectAt(control.start), view, c.checkControl(receivers[i], form, key))
			}
		}
	}
	if len(c.markup.fields) == 0 {
		return
	}
	own, isAll := c.forms.ofPage(c.use)
	for _, call := range c.markup.fields {
		i := slices.IndexFunc(elements, func(form *formElement) bool { return form.start < call.start && call.start <= form.end })
		var err error
		switch {
		case call.name == "" || own.takes(call.name) || !isAll:
		case i >= 0 && receivers[i] != nil:
			if c.lacks(receivers[i], elements[i], call.name) {
				err = errNoField(receivers[i].forms, call.name)
			}
		case c.isStray(own, call.name):
			err = errNoField(own, call.name)
		}
		c.verdicts.judge(call.written, view, err)
	}
}

func (c *checker) checkControl(r *receiver, form *formElement, key string) error {
	if r == nil || !c.lacks(r, form, key) {
		return nil
	}
	return fmt.Errorf("the control %q fills no field of %s, which its form is posted to%s", key, r.forms.typeName(),
		cmp.Or(r.forms.hint(key), fmt.Sprintf("; add a field with the tag form:%q, or remove the name", key)))
}

// isStray judges the argument of a call of field, which none of the page's own structs has, outside any
// form with known targets. Without a struct, field gives what was sent, so that is no mistake by itself.
func (c *checker) isStray(own forms, name string) bool {
	isMeantForOwn := own.anyPosted() || own.hint(name) != ""
	return isMeantForOwn && !slices.Contains(c.Settings.OwnKeys, name) && !c.forms.ofApplication().takes(name)
}

func errNoField(all forms, name string) error {
	return fmt.Errorf("field: %s has no field %q%s", all.typeName(), name,
		cmp.Or(all.hint(name), fmt.Sprintf("; add one with the tag form:%q, or name another", name)))
}
