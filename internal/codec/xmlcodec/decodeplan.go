package xmlcodec

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// kind is how a value is filled.
type kind uint8

const (
	// These pass the input on to their elem.
	kindPointer kind = iota
	kindOptional
	kindList // each element or attribute adds an item

	// These consume it.
	kindItems // a root, whose children go to the list in elem
	kindStruct
	kindText
	kindUnmarshaler
	kindName // xml.Name
	kindAttr // xml.Attr
)

// decodePlan says how one type is filled from an element, an attribute or text.
type decodePlan struct {
	kind   kind
	typ    reflect.Type
	elem   *decodePlan
	object *structPlan
	text   *xmlvalue.Text
	number scalar.BigNumber // of a kindUnmarshaler
	// wire is set for a kindText that is a mvc.WireType. text is then that of what it travels as.
	wire *declared.Wire
}

// wraps reports whether the plan passes its input on to elem.
func (plan *decodePlan) wraps() bool { return plan.kind <= kindList }

// takesNullWire reports whether the plan is of a wire type that travels as a pointer.
func (plan *decodePlan) takesNullWire() bool {
	return plan.wire != nil && plan.wire.As.Kind() == reflect.Pointer
}

// core returns the plan that consumes n's input.
func (plan *decodePlan) core() *decodePlan {
	for plan.wraps() {
		plan = plan.elem
	}
	return plan
}

// structPlan is the plan for a struct. Those of recursive types form cycles.
type structPlan struct {
	name      xml.Name // the name or the namespace that the element must have, if any
	nameIndex []int    // the XMLName field that gets the element's name
	fields    []*field
	children  branch
	attrs     []*field

	anyElement, anyAttr, text, comment, innerXML *field

	// weight is what the struct's embedded pointers and its defaults allocate.
	weight int64
}

type field struct {
	member
	position   int    // in structPlan.fields
	pathName   string // its part of a path, after the wrappers
	plan       *decodePlan
	repeats    bool // takes every element of its name, not only the first
	setDefault binding.DefaultSetter
}

// branch holds the fields inside a struct's element, or inside one of the
// wrappers that a tag such as a>b puts around them.
type branch struct {
	fields   map[string][]*field
	wrappers map[string]*branch
	all      []*field // at any depth
}

func (b *branch) add(f *field, path []string) {
	if b.all == nil {
		b.fields = map[string][]*field{}
		b.wrappers = map[string]*branch{}
	}
	b.all = append(b.all, f)
	name := path[0]
	if len(path) == 1 {
		b.fields[name] = append(b.fields[name], f)
		return
	}
	if b.wrappers[name] == nil {
		b.wrappers[name] = new(branch)
	}
	b.wrappers[name].add(f, path[1:])
}

// child returns the field or else the wrapper that takes a child of b, if any.
func (r *structPlan) child(b *branch, name xml.Name) (*field, *branch) {
	var taker *field
	for _, f := range b.fields[name.Local] {
		if f.accepts(name) && (taker == nil || f.space != "") { // one that names the namespace goes first
			taker = f
		}
	}
	if taker != nil {
		return taker, nil
	}
	if wrapper := b.wrappers[name.Local]; wrapper != nil || b != &r.children {
		return nil, wrapper
	}
	return r.anyElement, nil
}

// takes reports whether f is a field for the attribute of that name.
func (f *field) takes(name xml.Name) bool {
	// Without the last test, xmlns:id would fill the attribute id.
	return f.path[0] == name.Local && f.accepts(name) && (name.Space != "xmlns" || f.space == "xmlns")
}

// attr calls visit for each field that takes an attribute, and reports whether
// there was one.
func (r *structPlan) attr(name xml.Name, visit func(*field)) (taken bool) {
	for _, f := range r.attrs {
		if f.takes(name) {
			visit(f)
			taken = true
		}
	}
	if !taken && r.anyAttr != nil {
		visit(r.anyAttr)
		taken = true
	}
	return taken
}

type planner struct {
	parse   binding.DefaultParser
	types   *declared.Types
	structs map[reflect.Type]*structPlan
}

// planRoot plans a whole body, and lists the names that it looks for.
func planRoot(t reflect.Type, parse binding.DefaultParser, types *declared.Types) (*decodePlan, vocabulary, error) {
	p := planner{parse: parse, types: types, structs: map[reflect.Type]*structPlan{}}
	root, _, err := p.value(t, modeElement, "")
	if err != nil {
		return nil, nil, err
	}
	known := vocabulary{}
	known.add("xmlns", "xsi", "nil")
	for t, r := range p.structs {
		known.add(r.name.Local)
		for _, f := range r.fields {
			known.add(f.path...)
		}
		r.weight = embeddedSize(t) + r.defaultsWeight()
	}
	for plan := root; plan.wraps(); plan = plan.elem {
		if plan.kind == kindList {
			list := *plan
			*plan = decodePlan{kind: kindItems, typ: list.typ, elem: &list}
			break
		}
	}
	return root, known, nil
}

// unmarshals reports whether t has the method that reads it in mode m.
func unmarshals(t reflect.Type, m mode) bool {
	return (m.isElement() && implements[xml.Unmarshaler](t)) || (m.isAttr() && implements[xml.UnmarshalerAttr](t))
}

func (p *planner) value(t reflect.Type, m mode, layout declared.TimeLayout) (plan *decodePlan, list bool, err error) {
	core, list, err := unwrap(t, func(t reflect.Type) bool {
		return p.types.Wire(t) != nil || unmarshals(t, m) || xmlvalue.TextOf(t) != nil || t.Kind() == reflect.Array
	})
	if err != nil {
		return nil, false, err
	}
	if (m.isText() && list) || (m.isRaw() && !isRawText(t)) {
		return nil, false, unsupported("fill", t, m)
	}
	plan, err = p.core(core, m, layout)
	if err != nil {
		return nil, false, err
	}
	return wrap(t, plan), list, nil
}

func isRawText(t reflect.Type) bool {
	return t.Kind() == reflect.String || t == reflect.TypeFor[[]byte]()
}

// wrap adds the plans that lead from t down to core.
func wrap(t reflect.Type, core *decodePlan) *decodePlan {
	if t == core.typ {
		return core
	}
	if elem, ok := optional.Elem(t); ok {
		return &decodePlan{kind: kindOptional, typ: t, elem: wrap(elem, core)}
	}
	if t.Kind() == reflect.Pointer {
		return &decodePlan{kind: kindPointer, typ: t, elem: wrap(t.Elem(), core)}
	}
	return &decodePlan{kind: kindList, typ: t, elem: wrap(t.Elem(), core)}
}

func (p *planner) core(t reflect.Type, m mode, layout declared.TimeLayout) (plan *decodePlan, err error) {
	plan = &decodePlan{typ: t, text: xmlvalue.TextOf(t)}
	switch wire := p.types.Wire(t); {
	case layout != "" && t == timeType:
		plan.kind = kindText
		plan.text = &xmlvalue.Text{Listed: layout.Scalar()}
	case wire != nil:
		plan.kind = kindText
		plan.wire = wire
		plan.text = xmlvalue.TextOf(reflectx.Pointee(wire.As))
		plan.text.Number = cmp.Or(plan.text.Number, scalar.BigNumberOf(t))
	case p.types.Union(t) != nil:
		err = onlyInJSON(t)
	case unmarshals(t, m):
		plan.kind = kindUnmarshaler
		plan.number = scalar.BigNumberOf(t)
	case plan.text != nil:
		plan.kind = kindText
	case m.isAttr() && t == attrType:
		plan.kind = kindAttr
	case m.isElement() && t == nameType:
		plan.kind = kindName
	case m.isElement() && t.Kind() == reflect.Struct:
		plan.kind = kindStruct
		plan.object, err = p.structPlanOf(t)
	default:
		err = unsupported("fill", t, m)
	}
	return plan, err
}

func (p *planner) structPlanOf(t reflect.Type) (*structPlan, error) {
	if r := p.structs[t]; r != nil {
		return r, nil
	}
	info, err := structInfoOf(t)
	if err != nil {
		return nil, err
	}
	r := &structPlan{name: info.fixedName()}
	p.structs[t] = r
	if m := info.xmlName; m != nil {
		if err := fillable(t, m); err != nil {
			return nil, m.blame(err)
		}
		if m.Type == nameType {
			r.nameIndex = m.Index
		}
	}
	for _, m := range info.members {
		if !m.IsExported() {
			continue
		}
		f, err := p.field(t, m)
		if err != nil {
			return nil, m.blame(err)
		}
		r.add(f)
	}
	return r, nil
}

func (p *planner) field(outer reflect.Type, m member) (f *field, err error) {
	if err := fillable(outer, &m); err != nil {
		return nil, err
	}
	f = &field{member: m}
	if m.errorName() != "" {
		f.pathName = m.name().Local
	}
	f.plan, f.repeats, err = p.value(m.Type, m.mode, m.layout)
	if err != nil {
		return nil, err
	}
	core := f.plan.core()
	// An UnmarshalXML may collect repeated elements.
	f.repeats = f.repeats || core.kind == kindUnmarshaler
	if core.kind == kindStruct && m.mode == modeElement {
		if own := core.object.name.Local; own != "" && own != m.name().Local {
			return nil, nameMismatch(&m, own)
		}
	}
	f.setDefault, err = p.parse(m.StructField)
	return f, err
}

// fillable refuses a member of outer that no document could reach.
func fillable(outer reflect.Type, m *member) error {
	for depth := 1; depth < len(m.Index); depth++ {
		if f := outer.FieldByIndex(m.Index[:depth]); f.Type.Kind() == reflect.Pointer && !f.IsExported() {
			return errors.New("XML cannot fill it through the unexported embedded pointer " +
				reflectx.TypeName(f.Type) + "; embed the struct by value, or export it")
		}
	}
	for _, name := range m.path {
		prefix, local, ok := strings.Cut(name, ":")
		// A type that is also written declares its namespaces with such attributes.
		if declares := m.mode == modeAttr && (prefix == "xmlns" || prefix == "xsi"); ok && !declares {
			return fmt.Errorf("the name %q matches nothing, since a prefix is the sender's choice; write %q, after the namespace's URL and a space if that matters",
				name, local)
		}
	}
	return nil
}

// add files f under its mode. Of several fields for the text, the comments or the
// unknown elements or attributes, the first counts.
func (r *structPlan) add(f *field) {
	f.position = len(r.fields)
	r.fields = append(r.fields, f)
	switch f.mode {
	case modeElement:
		r.children.add(f, f.path)
	case modeAnyElement:
		r.children.add(f, f.path)
		r.anyElement = cmp.Or(r.anyElement, f)
	case modeAttr:
		r.attrs = append(r.attrs, f)
	case modeAnyAttr:
		r.anyAttr = cmp.Or(r.anyAttr, f)
	case modeText, modeCDATA:
		r.text = cmp.Or(r.text, f)
	case modeComment:
		r.comment = cmp.Or(r.comment, f)
	case modeInnerXML:
		r.innerXML = cmp.Or(r.innerXML, f)
	}
}
