package argresolve

import (
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

// located is a place in a form.
type located struct {
	field *field // the innermost
	shape *shape
	// value is invalid where a pointer or a row on the way is missing.
	value reflect.Value
}

// locate finds a named place in the first form that has it: in the dot, in one
// of the dot's fields or entries, or in what was bound.
func (c *Compiler) locate(name string, dot any, bound []any) (located, bool) {
	for _, v := range candidatesOf(dot, bound) {
		if at, ok := c.locateIn(name, v); ok {
			return at, true
		}
	}
	return located{}, false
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

// recordIn returns the struct that v holds or points to, and its plan if it has one.
func (c *Compiler) recordIn(v reflect.Value) (*record, reflect.Value) {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return nil, v
	}
	return c.loaded(reflect.PointerTo(v.Type())).record, v
}

func (c *Compiler) locateIn(name string, v reflect.Value) (located, bool) {
	r, v := c.recordIn(v)
	if r == nil {
		return located{}, false
	}
	for _, k := range [...]*keyed{r.form, r.query} {
		if k == nil {
			continue
		}
		if i := k.field(name); i >= 0 { // a flat field's name may have dots
			return descend(&k.shape, v, []step{{field: i}}), true
		}
		if steps, verdict := k.follow(name, c.limits.FormDepth); verdict == valueKey || verdict == shortKey {
			return descend(&k.shape, v, steps), true
		}
	}
	return located{}, false
}

func descend(s *shape, v reflect.Value, steps []step) located {
	at := located{shape: s, value: v}
	for _, step := range steps {
		outer, core := unwrap(at.shape, at.value), at.shape.core()
		at.shape, at.value = core.elem, reflect.Value{}
		if core.kind == structShape {
			at.field, at.shape = core.fields[step.field], core.fields[step.field].shape
		}
		switch {
		case !outer.IsValid():
		case core.kind == structShape:
			at.value, _ = outer.FieldByIndexErr(at.field.index)
		case core.kind == listShape:
			if i, err := strconv.Atoi(step.text); err == nil && i < outer.Len() {
				at.value = outer.Index(i)
			}
		default:
			if key := reflect.New(core.typ.Key()).Elem(); core.scalar.Parse(nil, step.text, key) == nil {
				at.value = outer.MapIndex(key)
			}
		}
	}
	return at
}

// unwrap returns what is inside v's pointers and Optionals, if anything.
func unwrap(s *shape, v reflect.Value) reflect.Value {
	for ; s != s.core() && v.IsValid(); s = s.elem {
		if s.kind == pointerShape {
			v = v.Elem()
		} else if inner, state := optional.Open(v); *state == optional.Set {
			v = inner
		} else {
			v = reflect.Value{}
		}
	}
	return v
}
