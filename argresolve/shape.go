package argresolve

import (
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/typename"
)

type shapeKind uint8

const (
	scalarShape shapeKind = iota
	pointerShape
	optionalShape
	listShape
	mapShape
	structShape
)

// shape is the plan for filling one type from text.
type shape struct {
	kind   shapeKind
	typ    reflect.Type
	scalar *scalar  // of a scalar, or of a map's keys
	elem   *shape   // of a pointer, an Optional, a list or a map
	fields []*field // of a struct, with those of embedded ones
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
	goName   string
	index    []int
	shape    *shape
	split    string
	// fallback is the default, as the one value that the client would have sent.
	fallback []string

	header   string           // the canonical name of a header
	of       string           // the path variable whose segment has a matrix parameter
	variable pattern.Variable // of a route's path field
}

// shaper makes the shapes of one parameter.
type shaper struct {
	*Compiler
	report mistake.Reporter
	// loaded allows rules on fields that no request fills.
	loaded  bool
	structs map[nestedType]*shape
}

type nestedType struct {
	t  reflect.Type
	in string
}

func nests(in string) bool { return in == inQuery || in == inForm }

func (b *shaper) shapeOf(t reflect.Type, in string) (*shape, error) {
	s := &shape{typ: t, scalar: b.scalarFor(t)}
	if s.scalar != nil && (b.conversions[t] != nil || !hasSourceTags(t)) {
		return s, nil
	}
	inner, isOptional := optional.Elem(t)
	switch {
	case isOptional:
		s.kind = optionalShape
	case t.Kind() == reflect.Pointer && t.Elem().Kind() != reflect.Pointer:
		s.kind, inner = pointerShape, t.Elem()
	case t.Kind() == reflect.Slice && t.Elem() != t:
		s.kind, inner = listShape, t.Elem()
	case t.Kind() == reflect.Map && nests(in) && b.isScalar(t.Key()) && t.Elem() != t:
		s.kind, s.scalar, inner = mapShape, b.scalarFor(t.Key()), t.Elem()
	case t.Kind() == reflect.Struct && nests(in) && hasSourceTags(t):
		return b.structOf(t, in), nil
	case t.Kind() == reflect.Struct && nests(in):
		return nil, fmt.Errorf("%s has no %s tags and is not a scalar; tag its fields, give it UnmarshalText, or register a mvc.Convert for it", typename.Of(t), in)
	default:
		return nil, fmt.Errorf("text does not convert to %s; give it UnmarshalText, or register a mvc.Convert for it", typename.Of(t))
	}
	var err error
	s.elem, err = b.shapeOf(inner, in)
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
	b.addFields(s, t, nil, in, []reflect.Type{t})
	return s
}

func (b *shaper) addFields(s *shape, t reflect.Type, index []int, in string, outer []reflect.Type) {
	for sf := range t.Fields() {
		path := slices.Concat(index, sf.Index)
		report := b.report.In("field %s.%s", typename.Short(t), sf.Name)
		ft, err := readTags(sf)
		switch inner := indirect(sf.Type); {
		case !report.Check(err):
		case ft.in != "":
			f, err := b.fieldOf(sf, ft, in)
			if report.Check(err) && report.Check(checkUnique(s, f)) {
				f.index, s.fields = path, append(s.fields, f)
			}
		case !sf.Anonymous || !hasSourceTags(inner):
			report.Check(b.checkUnbound(sf, ft))
		case slices.Contains(outer, inner):
			report.Addf("the struct embeds itself; give the field a name and a form tag")
		case inner != sf.Type && !sf.IsExported():
			report.Addf("an embedded pointer to an unexported struct cannot be set; embed it by value")
		default:
			if inner != sf.Type {
				s.embedded = append(s.embedded, path)
			}
			b.addFields(s, inner, path, in, append(outer, inner))
		}
	}
}

// checkUnbound looks for signs that a field without a source was meant to have one.
func (b *shaper) checkUnbound(sf reflect.StructField, ft fieldTags) error {
	if b.loaded || slices.ContainsFunc(sources, ft.Has) {
		return nil
	}
	for _, key := range []string{"default", "split", "validate"} {
		if ft.Has(key) && ft.Get(key) != "-" {
			return fmt.Errorf("it has a %s tag but no source, so nothing fills it; add a tag such as query:%q", key, strings.ToLower(sf.Name))
		}
	}
	if sf.IsExported() && hasSourceTags(sf.Type) {
		return errors.New(`its own fields have sources, but it has none; embed it, name it with a query or form tag, or skip it with form:"-"`)
	}
	return nil
}

func checkUnique(s *shape, f *field) error {
	for _, other := range s.fields {
		if other.in == f.in && other.of == f.of && (other.name == f.name || f.in == inHeader && other.header == f.header) {
			return fmt.Errorf("field %s takes %s %q too; keep one", other.goName, f.in, f.name)
		}
	}
	return nil
}

func (b *shaper) fieldOf(sf reflect.StructField, ft fieldTags, in string) (*field, error) {
	f := &field{in: ft.in, name: ft.name, goName: sf.Name, split: ft.Get("split"), header: http.CanonicalHeaderKey(ft.name)}
	if err := checkName(sf, ft, in); err != nil {
		return nil, err
	}
	f.of = strings.TrimPrefix(ft.option, "of=")
	var err error
	if f.shape, err = b.shapeOf(sf.Type, f.in); err != nil {
		return nil, err
	}
	if !nests(f.in) && !f.shape.flat() {
		return nil, fmt.Errorf("a %s does not nest; take a scalar or a slice of scalars", f.in)
	}
	return f, b.readDefault(f, ft)
}

func checkName(sf reflect.StructField, ft fieldTags, in string) error {
	switch {
	case !sf.IsExported():
		return fmt.Errorf("it is not exported, so it cannot be set; name it %s", strings.ToUpper(sf.Name[:1])+sf.Name[1:])
	case ft.in == inSession:
		return errors.New("mvc has no sessions; remove the session tag")
	case strings.TrimSpace(ft.name) == "":
		return fmt.Errorf("its %s tag has no name; write %[1]s:%q", ft.in, strings.ToLower(sf.Name))
	case in != "" && ft.in != in:
		return fmt.Errorf("it is nested in a %s field, so it cannot come from %s; tag it %[1]s, or move it to the outer struct", in, ft.in)
	case ft.option != "" && (ft.in != inMatrix || !strings.HasPrefix(ft.option, "of=")):
		return fmt.Errorf("the %s tag has no option %q; write the name alone, and use the tags validate, default and split", ft.in, ft.option)
	case (ft.in == inHeader || ft.in == inCookie) && !mediatype.IsToken(ft.name):
		return fmt.Errorf("%q cannot be the name of a %s; use letters, digits and hyphens", ft.name, ft.in)
	case in != "" && strings.ContainsAny(ft.name, ".[]"):
		return fmt.Errorf("the name %q of a nested field has a dot or a bracket; nest a struct for it", ft.name)
	default:
		return nil
	}
}
