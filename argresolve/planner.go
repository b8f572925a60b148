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
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// planner builds the bind plans of one parameter.
type planner struct {
	*Compiler
	report diag.Reporter
	// loaded is set for Exchange.Bind. It allows rules on fields that no request fills.
	loaded  bool
	structs map[nestedType]*binding.Plan
	// around is that of the fields that are being planned.
	around handlerrules.Surroundings
	// refused are the fields whose tags have a mistake. Mistakes in their rules are not
	// reported as well.
	refused []declaredField
	// route is nil if there is none, or it is not known.
	route *plan.Route
	// layout is the timeLayout of the field that is being planned, and nested says that
	// this field is not one of the outermost struct.
	layout declared.TimeLayout
	nested bool
	// parts are the fields that hold the structs of JSON parts.
	parts []declaredField
}

// declaredField is a field of a struct type.
type declaredField struct {
	owner reflect.Type
	name  string
}

// nestedType identifies the plan of a struct, which depends on the source that it is
// nested in.
type nestedType struct {
	t  reflect.Type
	in string
}

// nests reports whether a source has nested keys.
func nests(in string) bool { return in == inQuery || in == inForm }

// planOf returns the plan of t in the source in. outer are the lists, maps, pointers
// and Optionals around t, back to the nearest struct.
func (b *planner) planOf(t reflect.Type, in string, outer []reflect.Type) (*binding.Plan, error) {
	p := b.scalarPlanIn(t, b.layout)
	// A struct with UnmarshalText that also has source tags takes nested keys, where the source has them.
	if p.Scalar != nil && (p.Converted || p.Wire != nil || !nests(in) || !hasSourceTags(t)) {
		return p, nil
	}
	inner, isOptional := optional.Elem(t)
	switch {
	case b.types.Union(t) != nil:
		return nil, fmt.Errorf("%s is a mvc.OneOf, which only JSON can hold; "+
			"make it a field of a mvc.Body, or of a struct without form tags, which a form sends as a JSON part", reflectx.TypeName(t))
	case slices.Contains(outer, t):
		return nil, fmt.Errorf("%s holds nothing but itself, so no key leads to a value; nest a struct that has a field of its own type", reflectx.TypeName(t))
	case isOptional:
		p.Kind = binding.OptionalKind
	case t.Kind() == reflect.Pointer && t.Elem().Kind() != reflect.Pointer:
		p.Kind = binding.PointerKind
		inner = t.Elem()
	case t.Kind() == reflect.Slice:
		p.Kind = binding.ListKind
		inner = t.Elem()
	case t.Kind() == reflect.Map && b.isScalar(t.Key()):
		p.Kind = binding.MapKind
		p.Scalar = b.scalarFor(t.Key())
		inner = t.Elem()
	case t.Kind() == reflect.Struct && nests(in) && hasSourceTags(t):
		return b.structOf(t, in), nil
	case in == inForm && b.mayBePart(t):
		return b.partOf(t, outer)
	default:
		return nil, b.explainUnconvertible(t, in)
	}
	var err error
	p.Elem, err = b.planOf(inner, in, append(outer, t))
	return p, err
}

// structOf returns the plan of a struct whose fields all come from in or, if in is
// empty, each from its own source.
func (b *planner) structOf(t reflect.Type, in string) *binding.Plan {
	if p, ok := b.structs[nestedType{t, in}]; ok {
		return p
	}
	p := &binding.Plan{Kind: binding.StructKind, Type: t}
	b.structs[nestedType{t, in}] = p
	b.addFields(p, t, nil, in)
	return p
}

// addFields adds the fields of t to a struct's plan. t is that struct, or one that is
// embedded in it at index.
func (b *planner) addFields(p *binding.Plan, t reflect.Type, index []int, in string) {
	outer := b.around
	defer func() { b.around = outer }()
	around := outer.Inside(methodsOf(t))
	for sf := range t.Fields() {
		path := slices.Concat(index, sf.Index)
		goName := reflectx.ShortName(t) + "." + sf.Name
		report := b.report.In("field %s", goName)
		ft, err := b.readRuledTags(sf)
		if err != nil || (!sf.IsExported() && ft.in != "") {
			b.refused = append(b.refused, declaredField{t, sf.Name})
		}
		b.warnOfForeignTags(sf, ft, around, report)
		b.around = around.Within(ft.shared())
		switch inner := reflectx.Pointee(sf.Type); {
		case !report.Check(err):
		case ft.in != "":
			b.layout, err = declared.TimeLayoutOf(sf)
			if err != nil {
				report.Warnf("%w", err)
			}
			f, err := b.fieldOf(sf, ft, in)
			if report.Check(err) && report.Check(checkUnique(p, f)) {
				f.Index = path
				f.GoName = goName
				p.Fields = append(p.Fields, f)
				b.notePart(t, f, report)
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
				p.Embedded = append(p.Embedded, path)
			}
			b.addFields(p, inner, path, in)
		}
	}
}

// alwaysContains reports whether binding a t always allocates a target too. Embedded
// pointers are allocated whether or not the request has anything for them.
func alwaysContains(t, target reflect.Type, outer []reflect.Type) bool {
	if t == target || t.Kind() != reflect.Struct || slices.Contains(outer, t) {
		return t == target
	}
	for sf := range t.Fields() {
		ft, _ := readTags(sf)
		if ft.in != "" && alwaysContains(sf.Type, target, append(outer, t)) {
			return true
		}
		if ft.flattens(sf) && alwaysContains(reflectx.Pointee(sf.Type), target, append(outer, t)) {
			return true
		}
	}
	return false
}

// fieldOf plans a field that has a source tag. in is the source that its struct is
// nested in, or "".
func (b *planner) fieldOf(sf reflect.StructField, ft fieldTags, in string) (*binding.Field, error) {
	f := &binding.Field{Declared: sf, In: ft.in, Name: ft.name, Split: ft.Get("split"), Header: http.CanonicalHeaderKey(ft.name)}
	if err := ft.shared().CheckSource(sf.Name, in); err != nil {
		return nil, err
	}
	f.Of = strings.TrimPrefix(ft.option, "of=")
	b.nested = in != ""
	var err error
	f.Plan, err = b.planOf(sf.Type, f.In, nil)
	if err == nil {
		if err := readLocalized(f, ft); err != nil {
			return nil, err
		}
	}
	switch {
	case f.In == inSession && err != nil && !readsJSON(sf.Type):
		return nil, fmt.Errorf("a session keeps JSON, which cannot fill %s; take the type that was stored", reflectx.TypeName(sf.Type))
	case f.In == inSession && (err != nil || !f.Plan.Flat()): // the session decodes any JSON type, which then can have no default
		f.Plan = &binding.Plan{Kind: binding.OpaqueKind, Type: sf.Type}
		return f, b.readDefault(f, ft)
	case err != nil:
		return nil, err
	case f.In != inForm && isUpload(f.Plan):
		return nil, fmt.Errorf("an upload comes only in a form; write form:%q", f.Name)
	case !f.Plan.Flat() && !nests(f.In):
		return nil, fmt.Errorf("a %s value does not nest, so it cannot fill %s; take a scalar or a slice of scalars", f.In, reflectx.TypeName(sf.Type))
	case (in != "" || !f.Plan.Flat()) && strings.ContainsAny(f.Name, ".[]"):
		return nil, fmt.Errorf("the name %q has a dot or a bracket, which separate the levels of a nested key; nest a struct for each level", f.Name)
	default:
		return f, b.readDefault(f, ft)
	}
}

// isUpload reports whether p is that of a file or a list of files.
func isUpload(p *binding.Plan) bool {
	item := cmp.Or(p.Core().Elem, p)
	return p.Flat() && item.Core().Type == fileType
}
