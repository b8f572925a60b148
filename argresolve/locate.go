package argresolve

import (
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

// location is a place in a form.
type location struct {
	field *boundField // the innermost
	shape *bindPlan
	// value is invalid where a pointer or a row on the way is missing.
	value reflect.Value
}

// locate finds a named place in the first form that has it: in the dot, in one
// of the dot's fields or entries, or in what was bound.
func (c *Compiler) locate(name string, dot any, bound []any) (location, bool) {
	for _, v := range candidatesOf(dot, bound) {
		if at, ok := c.locateIn(name, v); ok {
			return at, true
		}
	}
	return location{}, false
}

func candidatesOf(dot any, bound []any) []reflect.Value {
	candidates := append([]reflect.Value{reflect.ValueOf(dot)}, partsOf(dot)...)
	for _, form := range bound {
		candidates = append(candidates, reflect.ValueOf(form))
	}
	return candidates
}

// partsOf returns the values in a page's data that may be forms of their own.
func partsOf(dot any) []reflect.Value {
	var parts []reflect.Value
	if plain, ok := dot.(map[string]any); ok {
		dot = web.Model(plain)
	}
	if model, ok := dot.(web.Model); ok {
		for _, key := range slices.Sorted(maps.Keys(model)) {
			parts = append(parts, reflect.ValueOf(model[key]))
		}
	} else if v := reflect.Indirect(reflect.ValueOf(dot)); v.Kind() == reflect.Struct {
		for sf, part := range v.Fields() {
			if sf.IsExported() && sf.Tag.Get(inForm) == "" && sf.Tag.Get(inQuery) == "" {
				parts = append(parts, part)
			}
		}
	}
	return parts
}

// boundStructIn returns the struct that v holds or points to, and its plan if it has one.
func (c *Compiler) boundStructIn(v reflect.Value) (*boundStruct, reflect.Value) {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return nil, v
	}
	return c.loadedPlanOf(reflect.PointerTo(v.Type())).boundStruct, v
}

func (c *Compiler) locateIn(name string, v reflect.Value) (location, bool) {
	r, v := c.boundStructIn(v)
	if r == nil {
		return location{}, false
	}
	for _, k := range [...]*keyedFields{r.form, r.query} {
		if k == nil {
			continue
		}
		if i := k.FieldIndex(name); i >= 0 { // a flat field's name may have dots
			return descend(&k.bindPlan, v, []keyPart{{field: i}}), true
		}
		if parts, kind := k.follow(name, c.limits.FormDepth); kind == valueKey || kind == incompleteKey {
			return descend(&k.bindPlan, v, parts), true
		}
	}
	return location{}, false
}

func descend(s *bindPlan, v reflect.Value, parts []keyPart) location {
	at := location{shape: s, value: v}
	for _, part := range parts {
		outer, core := unwrap(at.shape, at.value), at.shape.Core()
		at.shape, at.value = core.Elem, reflect.Value{}
		if core.Kind == structKind {
			at.field, at.shape = core.Fields[part.field], core.Fields[part.field].Plan
		}
		switch {
		case !outer.IsValid():
		case core.Kind == structKind:
			at.value, _ = outer.FieldByIndexErr(at.field.Index)
		case core.Kind == listKind:
			if i, err := strconv.Atoi(part.text); err == nil && i < outer.Len() {
				at.value = outer.Index(i)
			}
		default:
			if key := reflect.New(core.Type.Key()).Elem(); core.Scalar.Parse(nil, part.text, key) == nil {
				at.value = outer.MapIndex(key)
			}
		}
	}
	return at
}

// unwrap returns what is inside v's pointers and Optionals, if anything.
func unwrap(s *bindPlan, v reflect.Value) reflect.Value {
	for ; s != s.Core() && v.IsValid(); s = s.Elem {
		if s.Kind == pointerKind {
			v = v.Elem()
		} else if inner, state := optional.Open(v); *state == optional.Set {
			v = inner
		} else {
			v = reflect.Value{}
		}
	}
	return v
}
