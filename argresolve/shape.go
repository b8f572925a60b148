package argresolve

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/reflectx"
)

type shapeKind uint8

const (
	scalarShape shapeKind = iota
	pointerShape
	optionalShape
	listShape
	mapShape
	structShape
	opaqueShape // of a session's value that text could not fill
)

// shape is the plan for filling one type from text.
type shape struct {
	kind   shapeKind
	typ    reflect.Type
	scalar *scalar.Type // of a scalar, or of a map's keys
	elem   *shape       // of a pointer, an Optional, a list or a map
	fields []*field     // of a struct, with those of embedded ones
	// embedded are the paths of a struct's embedded pointers, outermost first.
	embedded [][]int
}

// core returns the shape inside any pointers and Optionals.
func (s *shape) core() *shape {
	for s.kind == pointerShape || s.kind == optionalShape {
		s = s.elem
	}
	return s
}

// size returns the bytes of a value, with what its pointers lead to.
func (s *shape) size() int64 {
	if s.kind == pointerShape || s.kind == optionalShape {
		return binding.SizeOf(s.typ) + s.elem.size()
	}
	return binding.SizeOf(s.typ)
}

// flat reports whether the values of one key fill s.
func (s *shape) flat() bool {
	s = s.core()
	return s.kind == scalarShape || s.kind == listShape && s.elem.core().kind == scalarShape
}

func (s *shape) field(name string) int {
	for i, f := range s.fields {
		if f.name == name {
			return i
		}
	}
	return -1
}

// field is a struct's field that has a source.
type field struct {
	in, name string
	goName   string // Type.Field
	index    []int
	shape    *shape
	split    string
	// fallback is the default, as the one value that the client would have sent.
	fallback []string

	header   string           // the canonical name of a header
	of       string           // the path variable whose segment has a matrix parameter
	variable pattern.Variable // of a route's path field
}

// within returns the field of the struct v, whose embedded pointers are made.
func (f *field) within(v reflect.Value) reflect.Value {
	if len(f.index) == 1 {
		return v.Field(f.index[0])
	}
	return v.FieldByIndex(f.index)
}

// shaper makes the shapes of one parameter.
type shaper struct {
	*Compiler
	report diag.Reporter
	// loaded allows rules on fields that no request fills.
	loaded  bool
	structs map[nestedType]*shape
	// refused are the fields whose rules are not worth a message of their own.
	refused []declared
}

// declared is a field of a struct type.
type declared struct {
	owner reflect.Type
	name  string
}

type nestedType struct {
	t  reflect.Type
	in string
}

func nests(in string) bool { return in == inQuery || in == inForm }

// shapeOf returns the shape of t, which lies within the lists, maps and pointers outer.
func (b *shaper) shapeOf(t reflect.Type, in string, outer []reflect.Type) (*shape, error) {
	s := &shape{typ: t, scalar: b.scalarFor(t)}
	if s.scalar != nil && (b.conversions[t] != nil || !nests(in) || !hasSourceTags(t)) {
		return s, nil
	}
	inner, isOptional := optional.Elem(t)
	switch {
	case slices.Contains(outer, t):
		return nil, fmt.Errorf("%s holds nothing but itself, so no key leads to a value; nest a struct that has a field of its own type", reflectx.TypeName(t))
	case isOptional:
		s.kind = optionalShape
	case t.Kind() == reflect.Pointer && t.Elem().Kind() != reflect.Pointer:
		s.kind, inner = pointerShape, t.Elem()
	case t.Kind() == reflect.Slice:
		s.kind, inner = listShape, t.Elem()
	case t.Kind() == reflect.Map && b.isScalar(t.Key()):
		s.kind, s.scalar, inner = mapShape, b.scalarFor(t.Key()), t.Elem()
	case t.Kind() == reflect.Struct && nests(in) && hasSourceTags(t):
		return b.structOf(t, in), nil
	default:
		return nil, b.explainUnconvertible(t, in)
	}
	var err error
	s.elem, err = b.shapeOf(inner, in, append(outer, t))
	return s, err
}

// structOf returns the shape of a struct whose fields all come from in, or, if
// in is empty, each from its own source.
func (b *shaper) structOf(t reflect.Type, in string) *shape {
	if s, ok := b.structs[nestedType{t, in}]; ok {
		return s
	}
	s := &shape{kind: structShape, typ: t}
	b.structs[nestedType{t, in}] = s
	b.addFields(s, t, nil, in)
	return s
}

func (b *shaper) addFields(s *shape, t reflect.Type, index []int, in string) {
	for sf := range t.Fields() {
		path, goName := slices.Concat(index, sf.Index), reflectx.ShortName(t)+"."+sf.Name
		report := b.report.In("field %s", goName)
		ft, err := readTags(sf)
		if err != nil || !sf.IsExported() && ft.in != "" {
			b.refused = append(b.refused, declared{t, sf.Name})
		}
		switch inner := reflectx.Pointee(sf.Type); {
		case !report.Check(err):
		case ft.in != "":
			f, err := b.fieldOf(sf, ft, in)
			if report.Check(err) && report.Check(checkUnique(s, f)) {
				f.index, f.goName, s.fields = path, goName, append(s.fields, f)
			}
		case !ft.flattens(sf):
			if !b.loaded {
				report.Check(checkUnbound(sf, ft))
			}
		case inner != sf.Type && holds(inner, t, nil):
			report.Addf("the embedded pointer leads back to %s, so the struct has no end; give the field a name and a tag", reflectx.ShortName(t))
		case inner != sf.Type && !sf.IsExported():
			report.Addf("an embedded pointer to an unexported struct cannot be set; embed it by value")
		default:
			if inner != sf.Type {
				s.embedded = append(s.embedded, path)
			}
			b.addFields(s, inner, path, in)
		}
	}
}

// holds reports whether binding a t always makes a target too: embedded
// pointers are made whether or not the request has anything for them.
func holds(t, target reflect.Type, outer []reflect.Type) bool {
	if t == target || t.Kind() != reflect.Struct || slices.Contains(outer, t) {
		return t == target
	}
	for sf := range t.Fields() {
		ft, _ := readTags(sf)
		if ft.in != "" && holds(sf.Type, target, append(outer, t)) || ft.flattens(sf) && holds(reflectx.Pointee(sf.Type), target, append(outer, t)) {
			return true
		}
	}
	return false
}

func (b *shaper) fieldOf(sf reflect.StructField, ft fieldTags, in string) (*field, error) {
	f := &field{in: ft.in, name: ft.name, split: ft.Get("split"), header: http.CanonicalHeaderKey(ft.name)}
	if err := (handlerrules.Field{In: ft.in, Name: ft.name, Option: ft.option}).CheckSource(sf.Name, in); err != nil {
		return nil, err
	}
	f.of = strings.TrimPrefix(ft.option, "of=")
	var err error
	switch f.shape, err = b.shapeOf(sf.Type, f.in, nil); {
	case f.in == inSession && err != nil && !readsJSON(sf.Type):
		return nil, fmt.Errorf("a session keeps JSON, which cannot fill %s; take the type that was stored", reflectx.TypeName(sf.Type))
	case f.in == inSession && (err != nil || !f.shape.flat()): // any JSON will do, but takes no default
		f.shape = &shape{kind: opaqueShape, typ: sf.Type}
		return f, b.readDefault(f, ft)
	case err != nil:
		return nil, err
	case f.in != inForm && f.shape.flat() && cmp.Or(f.shape.core().elem, f.shape).core().typ == fileType:
		return nil, fmt.Errorf("an upload comes only in a form; write form:%q", f.name)
	case !f.shape.flat() && !nests(f.in):
		return nil, fmt.Errorf("a %s value does not nest, so it cannot fill %s; take a scalar or a slice of scalars", f.in, reflectx.TypeName(sf.Type))
	case (in != "" || !f.shape.flat()) && strings.ContainsAny(f.name, ".[]"):
		return nil, fmt.Errorf("the name %q has a dot or a bracket, which separate the levels of a nested key; nest a struct for each level", f.name)
	default:
		return f, b.readDefault(f, ft)
	}
}
