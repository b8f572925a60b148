package validate

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
)

// reference is another field that a rule names, by a Go path from the struct
// that has the tag: Password, Period.Start, Rows[0].ID or Prices[eur].
type reference struct {
	hops []hop
	// name is the path as the client writes it.
	name string
	// in is the source of the field.
	in string
	// plain is the type at the end, out of its wrappers; any if only the value
	// will tell.
	plain reflect.Type
	// holders lead from the field to plain. presence, unless nil, is the view for a condition.
	holders  []*holder
	presence view
	// looksThrough is set if the way leads through a type that validator would not open.
	looksThrough bool
	engine       *Engine
}

// hop is one field or subscript of a reference, and the wrappers of its value.
type hop struct {
	// follow returns an invalid value if there is nothing there.
	follow   func(reflect.Value) reflect.Value
	wrappers wrappers
}

var (
	pathSyntax = regexp.MustCompile(`^[^.\[\]]+(\.[^.\[\]]+|\[[^\]]*\])*$`)
	pathPart   = regexp.MustCompile(`\[[^\]]*\]|[^.\[\]]+`)
)

func (c *compiler) reference(path string, d *declaration) (*reference, error) {
	if !pathSyntax.MatchString(path) {
		return nil, fmt.Errorf("%q is not a field; write a Go name, or a path such as Period.Start or Rows[0].ID", path)
	}
	ref := &reference{plain: d.owner, engine: c.engine}
	in := d.in
	for _, part := range pathPart.FindAllString(path, -1) {
		var h hop
		var next reflect.Type
		if part[0] == '[' {
			h.follow = subscript(ref.plain, part[1:len(part)-1])
			if h.follow == nil {
				return nil, fmt.Errorf("%s has no element %s; correct the path %q", reflectx.TypeName(ref.plain), part, path)
			}
			next = ref.plain.Elem()
		} else {
			f, err := fieldNamed(ref.plain, part)
			if err != nil {
				return nil, err
			}
			// reflect reads an unexported scalar, but hands over nothing more.
			if !f.IsExported() && (!kindClass(f.Type).has(text|number|boolean) || c.engine.hasStandIn(f.Type) || c.engine.Types.Wire(f.Type) != nil) {
				return nil, unexportedField(ref.plain, f)
			}
			h.follow = func(v reflect.Value) reflect.Value {
				v, _ = v.FieldByIndexErr(f.Index)
				return v
			}
			next = f.Type
			part, in = c.nameIndex(ref.plain, f.Index, in)
		}
		h.wrappers, ref.plain = c.engine.unwrap(next, tag{end: "structonly"})
		ref.looksThrough = ref.looksThrough || h.wrappers.has(byOptional)
		if c.engine.hasStandIn(ref.plain) {
			ref.plain = anyType
		}
		ref.hops = append(ref.hops, h)
		ref.name = binding.JoinPath(ref.name, part)
	}
	ref.in = in
	ref.presence = c.engine.presenceView(ref.plain)
	for h := c.engine.holderOf(ref.plain); h != nil; h = c.engine.holderOf(ref.plain) {
		ref.holders = append(ref.holders, h)
		ref.plain = h.plain
	}
	ref.looksThrough = ref.looksThrough || len(ref.holders) > 0 || isExact(ref.plain)
	return ref, nil
}

func fieldNamed(t reflect.Type, name string) (reflect.StructField, error) {
	var names []string
	if t.Kind() == reflect.Struct {
		if f, ok := t.FieldByName(name); ok {
			return f, nil
		}
		for _, f := range reflect.VisibleFields(t) {
			names = append(names, f.Name)
		}
	}
	fix := diag.Hint(name, names)
	if fix == "" {
		fix = "; name one of its fields, by its Go name"
	}
	return reflect.StructField{}, fmt.Errorf("%s has no field %q%s", reflectx.ShortName(t), name, fix)
}

func unexportedField(t reflect.Type, f reflect.StructField) error {
	return fmt.Errorf("%s.%s is unexported, so a rule cannot read it; export it", reflectx.ShortName(t), f.Name)
}

// nameIndex returns the client's name and the source of a field of t, which
// may be promoted.
func (c *compiler) nameIndex(t reflect.Type, index []int, in string) (name, source string) {
	for _, i := range index {
		f := reflectx.Pointee(t).Field(i)
		compiled := field{name: f.Name, in: in}
		if visible(f) {
			compiled = c.nameField(reflectx.Pointee(t), f, in)
		}
		name = binding.JoinPath(name, compiled.name)
		in = compiled.in
		t = f.Type
	}
	return name, in
}

// subscript returns the function that takes element [text] from a t, or nil if
// no t can have one.
func subscript(t reflect.Type, text string) func(reflect.Value) reflect.Value {
	switch kindClass(t) {
	case list:
		if i, err := strconv.Atoi(text); err == nil && i >= 0 {
			return func(v reflect.Value) reflect.Value {
				if i >= v.Len() {
					return reflect.Value{}
				}
				return v.Index(i)
			}
		}
	case table:
		k := reflect.New(t.Key())
		if t.Key().Kind() == reflect.String {
			k.Elem().SetString(text)
		} else if _, err := fmt.Sscan(text, k.Interface()); err != nil {
			return nil
		}
		return func(v reflect.Value) reflect.Value { return v.MapIndex(k.Elem()) }
	}
	return nil
}

// given reports whether the field that ref names in parent would keep required.
func (ref *reference) given(parent reflect.Value) bool {
	if ref.presence != nil {
		return ref.presence(ref.field(parent)).given()
	}
	if len(ref.holders) > 0 {
		return ref.field(parent).given()
	}
	return ref.from(parent).given()
}

// field returns the field that ref names in parent.
func (ref *reference) field(parent reflect.Value) subject {
	s := subject{v: parent}
	for _, h := range ref.hops {
		if s.v.IsValid() {
			s.v = h.follow(s.v)
		}
		if !s.v.IsValid() {
			if s.waived() {
				return s
			}
			return subject{gap: unreachable}
		}
		s, _ = h.wrappers.open(subject{v: s.v})
	}
	return s
}

// from returns the value that rules judge in the field that ref names in parent.
func (ref *reference) from(parent reflect.Value) subject {
	s := ref.field(parent)
	for _, h := range ref.holders {
		s = h.open(s)
	}
	if ref.plain.Kind() != reflect.Interface {
		return s
	}
	// The bound is for an interface that holds a pointer to itself.
	for range 100 {
		if !s.v.IsValid() || (s.v.Kind() != reflect.Interface && !ref.engine.hasStandIn(s.v.Type())) {
			break
		}
		s = ref.engine.content(s)
		if s.v.IsValid() {
			ws, _ := peel(s.v.Type())
			s, _ = ws.open(s)
		}
	}
	return s
}

// buildFieldComparison returns the builder of eqfield, gtfield and the like. The
// csfield forms differ, as in validator, in how they order strings: by their
// text, where the others go by length.
//
//go:noinline // or each row of the catalog has its own copy of the closures
func buildFieldComparison(rel relation, byText bool) builder {
	return func(c *compiler, r rule, on target, cl *clause) error {
		ref, err := c.reference(r.param, on.decl)
		if err != nil {
			return err
		}
		cl.param = ref.name
		cl.looksThrough = ref.looksThrough
		if !on.class.has(unknown) && ref.plain.Kind() != reflect.Interface && !alike(on.plain, ref.plain) {
			return fmt.Errorf("%s cannot compare %s with %s, which is %s; give both the same type",
				r.name, reflectx.TypeName(on.plain), r.param, reflectx.TypeName(ref.plain))
		}
		isEquality := rel == equal || rel == notEqual
		// As in validator, plain lists are compared by their length. Those in nullables are compared whole.
		byContent := isEquality && on.class.has(collection) && len(ref.holders) > 0
		cl.holds = func(s subject) bool {
			other := ref.from(s.parent)
			if other.waived() {
				// A PATCH may send one end of a range, but a password is not
				// confirmed by leaving the confirmation out.
				return rel != equal
			}
			if !other.v.IsValid() || !alike(s.v.Type(), other.v.Type()) {
				return rel == notEqual
			}
			if byContent {
				return reflect.DeepEqual(s.v.Interface(), other.v.Interface()) == (rel == equal)
			}
			return relateValues(s.v, rel, other.v, byText)
		}
		cl.holdsIfNil = func(s subject) bool {
			if ref.from(s.parent).v.IsValid() {
				return rel == notEqual
			}
			return relate(0, rel, 0) // two absent values are equal
		}
		if isEquality {
			cl.holdsIfInvalid = cl.holdsIfNil
		}
		return nil
	}
}

func alike(a, b reflect.Type) bool {
	if k := a.Kind(); a != b && (k == reflect.Struct || k == reflect.Array) {
		return kindClass(a) == moment && kindClass(b) == moment
	}
	return a.Kind() == b.Kind()
}

func relateValues(a reflect.Value, rel relation, b reflect.Value, byText bool) bool {
	ordering := rel != equal && rel != notEqual
	switch k := a.Kind(); {
	case k == reflect.String && (byText || !ordering):
		return relate(a.String(), rel, b.String())
	case k == reflect.String, k == reflect.Slice, k == reflect.Map, k == reflect.Array && ordering:
		return relate(a.Len(), rel, b.Len())
	case a.CanInt():
		return relate(a.Int(), rel, b.Int())
	case a.CanUint():
		return relate(a.Uint(), rel, b.Uint())
	case a.CanFloat():
		return relate(a.Float(), rel, b.Float())
	case k == reflect.Bool:
		return (a.Bool() == b.Bool()) == (rel == equal)
	case kindClass(a.Type()) == moment:
		return relate(timeOf(a).Compare(timeOf(b)), rel, 0)
	case isExact(a.Type()):
		return relateDecimals(a, rel, b)
	default:
		// validator finds any two structs or arrays of a type equal, two UUIDs among them.
		return reflect.DeepEqual(a.Interface(), b.Interface()) == (rel == equal)
	}
}

// buildTextRelation returns the builder of a rule between two strings. missing
// is its verdict if the other field holds none.
func buildTextRelation(holds func(e *Engine, own, other string) bool, missing bool) builder {
	return func(c *compiler, r rule, on target, cl *clause) error {
		ref, err := c.reference(r.param, on.decl)
		if err != nil {
			return err
		}
		cl.param = ref.name
		cl.looksThrough = ref.looksThrough
		if !classOf(ref.plain).has(text | unknown) {
			return fmt.Errorf("%s needs a string, and %s is %s; name another field", r.name, r.param, reflectx.TypeName(ref.plain))
		}
		cl.holds = func(s subject) bool {
			if other := ref.from(s.parent).v; other.Kind() == reflect.String {
				return holds(c.engine, s.v.String(), other.String())
			}
			return missing
		}
		return nil
	}
}

var (
	buildFieldContains = buildTextRelation(func(_ *Engine, own, other string) bool { return strings.Contains(own, other) }, false)
	buildFieldExcludes = buildTextRelation(func(_ *Engine, own, other string) bool { return !strings.Contains(own, other) }, true)
	// The country is the client's text, so it must not become part of a tag:
	// validator parses those, and caches them for ever.
	buildPostcodeField = buildTextRelation(func(e *Engine, code, country string) bool {
		return e.validator.VarWithValue(code, struct{ Country string }{country}, "postcode_iso3166_alpha2_field=Country") == nil
	}, false)
)
