package argresolve

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// FormOf returns the keys that fill a t, for the check of views. It returns nil
// if t is not a bound struct, or a pointer to one.
func (c *Compiler) FormOf(t reflect.Type) *plan.Form {
	t = reflectx.Pointee(t)
	if t.Kind() != reflect.Struct {
		return nil
	}
	r := c.loadedPlanOf(reflect.PointerTo(t)).boundStruct
	if r == nil {
		return nil
	}
	form := &plan.Form{Type: t, IsPosted: r.form != nil, Takes: r.takesKey}
	for _, k := range [...]*keyedFields{r.form, r.query} {
		if k != nil {
			form.Names = namesIn(&k.Plan, "", nil, form.Names)
		}
	}
	return form
}

// takesKey reports whether a key of a form or a query fills one of r's fields.
func (r *boundStruct) takesKey(key string) bool {
	return r.form.takes(key, r.limits.FormDepth) || r.query.takes(key, r.limits.FormDepth)
}

// warnOfRejected logs, once, a field that a handler rejects and that none of its structs has.
func warnOfRejected(f *frame.Frame, field string, structs []*boundStruct) {
	has := func(r *boundStruct) bool {
		i := r.fieldHolding("", field)
		return r.takesKey(field) || (i >= 0 && (r.hasParts || slices.Contains(r.others, r.plan.Fields[i])))
	}
	if field == "" || len(structs) == 0 || slices.ContainsFunc(structs, has) {
		return
	}
	const message = `a handler rejects a field that its form lacks; name it as the client does, or reject "" for the whole form`
	f.App.WarnOnce(f.Context(), message, f.Pattern(), withoutRows(field))
}
