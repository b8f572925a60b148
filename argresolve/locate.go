package argresolve

import (
	"log/slog"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

// location is the field, row or entry of a form that a name in a template refers to.
type location struct {
	field *binding.Field // the innermost field on the way
	plan  *binding.Plan
	// value is invalid where a pointer or a row on the way is missing.
	value reflect.Value
}

// locate finds a name in the first form that has it. It tries the template's dot, then
// the dot's fields or entries, and then the structs that were bound.
func (p pageForms) locate(name string, dot any, bound []any) (location, bool) {
	for _, v := range candidatesOf(dot, bound) {
		if at, ok := p.locateIn(name, v); ok {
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
func (p pageForms) boundStructIn(v reflect.Value) (*boundStruct, reflect.Value) {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	v = reflect.Indirect(v)
	if v.Kind() != reflect.Struct {
		return nil, v
	}
	return p.compiler.loadedPlanOf(reflect.PointerTo(v.Type())).boundStruct, v
}

func (p pageForms) locateIn(name string, v reflect.Value) (location, bool) {
	r, v := p.boundStructIn(v)
	if r == nil {
		return location{}, false
	}
	for _, k := range [...]*keyedFields{r.form, r.query} {
		if k == nil {
			continue
		}
		if i := k.FieldIndex(name); i >= 0 { // a flat field's name may have dots
			return descend(&k.Plan, v, []keyPart{{field: i}}), true
		}
		if parts, kind := k.follow(nil, name, p.compiler.limits.FormDepth); kind == valueKey || kind == incompleteKey {
			return descend(&k.Plan, v, parts), true
		}
	}
	return location{}, false
}

// descend follows the parts of a key through a plan and its value together.
func descend(p *binding.Plan, v reflect.Value, parts []keyPart) location {
	at := location{plan: p, value: v}
	for _, part := range parts {
		outer, core := unwrap(at.plan, at.value), at.plan.Core()
		at.plan = core.Elem
		at.value = reflect.Value{}
		if core.Kind == binding.StructKind {
			at.field = core.Fields[part.field]
			at.plan = core.Fields[part.field].Plan
		}
		switch {
		case !outer.IsValid():
		case core.Kind == binding.StructKind:
			at.value, _ = outer.FieldByIndexErr(at.field.Index)
		case core.Kind == binding.ListKind:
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
func unwrap(p *binding.Plan, v reflect.Value) reflect.Value {
	for ; p != p.Core() && v.IsValid(); p = p.Elem {
		if p.Kind == binding.PointerKind {
			v = v.Elem()
		} else if inner, state := optional.Open(v); *state == optional.Set {
			v = inner
		} else {
			v = reflect.Value{}
		}
	}
	return v
}

// warnOfName logs, once, a name that none of a page's forms has. A page without any
// form gets no warning, since that is how an empty form is shown.
func (p pageForms) warnOfName(f *frame.Frame, name string, dot any) {
	var known []string
	for _, v := range candidatesOf(dot, f.Lazy().Bound().Values) {
		if r, _ := p.boundStructIn(v); r != nil && r.form != nil {
			known = namesIn(&r.form.Plan, "", nil, known)
		}
	}
	name = binding.ClipName(withoutRows(name))
	if name == "" || len(known) == 0 {
		return
	}
	const message = "a template asks for a field that the page's form lacks"
	if !f.App.IsFirstWarning(message, f.Pattern(), name) {
		return
	}
	f.App.Log().LogAttrs(f.Context(), slog.LevelWarn, message+diag.Hint(name, known),
		slog.String("app", f.App.Name), slog.String("pattern", f.Pattern()),
		slog.String("view", f.Result.ViewName), slog.String("field", name))
}

// warnOfOptions logs, once, that a template wants the options of a field which none of
// the page's forms has. Only the field's type could give them, so it returns none.
func warnOfOptions(f *frame.Frame, name string) []string {
	name = binding.ClipName(withoutRows(name))
	const message = "a template asks for the options of a field that no form of the page has; give the page the form's struct, even an empty one"
	if f.App.IsFirstWarning(message, f.Pattern(), name) {
		f.App.Log().LogAttrs(f.Context(), slog.LevelWarn, message,
			slog.String("app", f.App.Name), slog.String("pattern", f.Pattern()),
			slog.String("view", f.Result.ViewName), slog.String("field", name))
	}
	return nil
}

// withoutRows makes rooms[3].kind into rooms.kind.
func withoutRows(name string) string {
	levels := strings.Split(placeOf(name), ".")
	return strings.Join(slices.DeleteFunc(levels, func(level string) bool { return strings.Trim(level, "0123456789") == "" }), ".")
}

// namesIn appends the names of the fields of a plan, in the form that withoutRows
// gives. outer stops the recursion of a type that holds itself.
func namesIn(p *binding.Plan, prefix string, outer []*binding.Plan, names []string) []string {
	p = p.Innermost()
	if slices.Contains(outer, p) {
		return names
	}
	for _, f := range p.Fields {
		names = append(names, prefix+f.Name)
		names = namesIn(f.Plan, prefix+f.Name+".", append(outer, p), names)
	}
	return names
}
