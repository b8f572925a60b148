package argresolve

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// planner makes the shapes of one parameter.
type planner struct {
	*Compiler
	report diag.Reporter
	// loaded allows rules on fields that no request fills.
	loaded  bool
	structs map[nestedType]*binding.Plan
	// refused are the fields whose rules are not worth a message of their own.
	refused []declaredField
}

// declaredField is a field of a struct type.
type declaredField struct {
	owner reflect.Type
	name  string
}

type nestedType struct {
	t  reflect.Type
	in string
}

func nests(in string) bool { return in == inQuery || in == inForm }

// planOf returns the shape of t, which lies within the lists, maps and pointers outer.
func (b *planner) planOf(t reflect.Type, in string, outer []reflect.Type) (*binding.Plan, error) {
	s := b.scalarPlan(t)
	if s.Scalar != nil && (s.Converted || !nests(in) || !hasSourceTags(t)) {
		return s, nil
	}
	inner, isOptional := optional.Elem(t)
	switch {
	case slices.Contains(outer, t):
		return nil, fmt.Errorf("%s holds nothing but itself, so no key leads to a value; nest a struct that has a field of its own type", reflectx.TypeName(t))
	case isOptional:
		s.Kind = binding.OptionalKind
	case t.Kind() == reflect.Pointer && t.Elem().Kind() != reflect.Pointer:
		s.Kind, inner = binding.PointerKind, t.Elem()
	case t.Kind() == reflect.Slice:
		s.Kind, inner = binding.ListKind, t.Elem()
	case t.Kind() == reflect.Map && b.isScalar(t.Key()):
		s.Kind, s.Scalar, inner = binding.MapKind, b.scalarFor(t.Key()), t.Elem()
	case t.Kind() == reflect.Struct && nests(in) && hasSourceTags(t):
		return b.structOf(t, in), nil
	default:
		return nil, b.explainUnconvertible(t, in)
	}
	var err error
	s.Elem, err = b.planOf(inner, in, append(outer, t))
	return s, err
}

// structOf returns the shape of a struct whose fields all come from in, or, if
// in is empty, each from its own source.
func (b *planner) structOf(t reflect.Type, in string) *binding.Plan {
	if s, ok := b.structs[nestedType{t, in}]; ok {
		return s
	}
	s := &binding.Plan{Kind: binding.StructKind, Type: t}
	b.structs[nestedType{t, in}] = s
	b.addFields(s, t, nil, in)
	return s
}

func (b *planner) addFields(s *binding.Plan, t reflect.Type, index []int, in string) {
	for sf := range t.Fields() {
		path, goName := slices.Concat(index, sf.Index), reflectx.ShortName(t)+"."+sf.Name
		report := b.report.In("field %s", goName)
		ft, err := readTags(sf)
		if err != nil || !sf.IsExported() && ft.in != "" {
			b.refused = append(b.refused, declaredField{t, sf.Name})
		}
		switch inner := reflectx.Pointee(sf.Type); {
		case !report.Check(err):
		case ft.in != "":
			f, err := b.fieldOf(sf, ft, in)
			if report.Check(err) && report.Check(checkUnique(s, f)) {
				f.Index, f.GoName, s.Fields = path, goName, append(s.Fields, f)
			}
		case !ft.flattens(sf):
			if !b.loaded {
				report.Check(checkUnbound(sf, ft))
			}
		case inner != sf.Type && alwaysContains(inner, t, nil):
			report.Addf("the embedded pointer leads back to %s, so the struct has no end; give the field a name and a tag", reflectx.ShortName(t))
		case inner != sf.Type && !sf.IsExported():
			report.Addf("an embedded pointer to an unexported struct cannot be set; embed it by value")
		default:
			if inner != sf.Type {
				s.Embedded = append(s.Embedded, path)
			}
			b.addFields(s, inner, path, in)
		}
	}
}

// alwaysContains reports whether binding a t always makes a target too: embedded
// pointers are made whether or not the request has anything for them.
func alwaysContains(t, target reflect.Type, outer []reflect.Type) bool {
	if t == target || t.Kind() != reflect.Struct || slices.Contains(outer, t) {
		return t == target
	}
	for sf := range t.Fields() {
		ft, _ := readTags(sf)
		if ft.in != "" && alwaysContains(sf.Type, target, append(outer, t)) || ft.flattens(sf) && alwaysContains(reflectx.Pointee(sf.Type), target, append(outer, t)) {
			return true
		}
	}
	return false
}

func (b *planner) fieldOf(sf reflect.StructField, ft fieldTags, in string) (*binding.Field, error) {
	f := &binding.Field{Declared: sf, In: ft.in, Name: ft.name, Split: ft.Get("split"), Header: http.CanonicalHeaderKey(ft.name)}
	if err := (handlerrules.Field{In: ft.in, Name: ft.name, Option: ft.option}).CheckSource(sf.Name, in); err != nil {
		return nil, err
	}
	f.Of = strings.TrimPrefix(ft.option, "of=")
	var err error
	switch f.Plan, err = b.planOf(sf.Type, f.In, nil); {
	case f.In == inSession && err != nil && !readsJSON(sf.Type):
		return nil, fmt.Errorf("a session keeps JSON, which cannot fill %s; take the type that was stored", reflectx.TypeName(sf.Type))
	case f.In == inSession && (err != nil || !f.Plan.Flat()): // any JSON will do, but takes no default
		f.Plan = &binding.Plan{Kind: binding.OpaqueKind, Type: sf.Type}
		return f, b.readDefault(f, ft)
	case err != nil:
		return nil, err
	case f.In != inForm && f.Plan.Flat() && cmp.Or(f.Plan.Core().Elem, f.Plan).Core().Type == fileType:
		return nil, fmt.Errorf("an upload comes only in a form; write form:%q", f.Name)
	case !f.Plan.Flat() && !nests(f.In):
		return nil, fmt.Errorf("a %s value does not nest, so it cannot fill %s; take a scalar or a slice of scalars", f.In, reflectx.TypeName(sf.Type))
	case (in != "" || !f.Plan.Flat()) && strings.ContainsAny(f.Name, ".[]"):
		return nil, fmt.Errorf("the name %q has a dot or a bracket, which separate the levels of a nested key; nest a struct for each level", f.Name)
	default:
		return f, b.readDefault(f, ft)
	}
}
