package xmlcodec

import (
	"bytes"
	"encoding/xml"
	"errors"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

// maxNamespace bounds a namespace's URL. A short prefix stands for it, so that
// without a bound, comparing names would not be linear in the body.
const maxNamespace = 1000

// attrWeight is what an attribute takes in the parser while its element is open.
const attrWeight = 192

// usualDepth is the nesting for which there is room from the start.
const usualDepth = 8

// meter adds up what a body holds and what binding it would allocate.
type meter struct {
	options web.ReadOptions
	root    *decodePlan
	open    []openElement
	values  int
	tallies []tally // of the open elements
	survey
}

// openElement is what an open element is bound to. Its plan is nil if the element is
// unknown.
type openElement struct {
	plan    *decodePlan
	wrapper *branch // within the plan's struct, if the element is the a of a>b
	content int64   // the offset after the start tag
	owner   int64   // content, or for a wrapper that of its struct
	space   string
	attrs   int64 // the memory of its attributes in the parser
}

// guard checks a body's syntax and limits, and allocates nothing of its type.
func guard(s *scanner, root *decodePlan, options web.ReadOptions, share *inflight.Share) (survey, error) {
	if err := checkCount(s.document, options.MaxValues); err != nil {
		return survey{}, err
	}
	m := meter{options: options, root: root, open: make([]openElement, 0, usualDepth), tallies: make([]tally, 0, 4*usualDepth)}
	m.budget = binding.BodyBudget(options, len(s.document))
	m.budget.Share = share
	err := s.scan(func(kind tokenKind) error { return m.visit(s, kind) })
	if syntax, ok := errors.AsType[*syntaxError](err); ok {
		err = binding.BadRequest("The body is not valid XML: %v.", syntax)
	}
	return m.survey, err
}

func (m *meter) visit(s *scanner, kind tokenKind) error {
	switch kind {
	case startTag:
		if err := m.count(s, s.start); err != nil {
			return err
		}
		m.open = append(m.open, m.enter(s, s.start))
	case endTag:
		m.leave(s)
	case charData, comment:
		m.text(len(s.text))
	}
	if m.budget.Exceeded() {
		return m.budget.BodyError()
	}
	return nil
}

// count applies the limits on depth and values. Elements and attributes are
// the values.
func (m *meter) count(s *scanner, start xml.StartElement) error {
	if len(s.open) > m.options.MaxDepth {
		return binding.BadRequest("The body is nested more than %d deep at line %d (Config.MaxBodyDepth).",
			m.options.MaxDepth, s.line())
	}
	m.values += 1 + len(start.Attr)
	if m.values > m.options.MaxValues {
		return tooManyValues(m.options.MaxValues, s.line())
	}
	for _, a := range start.Attr {
		if _, ok := declaredPrefix(a); ok && len(a.Value) > maxNamespace {
			return binding.BadRequest("The body has a namespace of more than %d bytes at line %d.", maxNamespace, s.line())
		}
	}
	return nil
}

// enter finds what an element is bound to, as the filler will, and spends its memory
// from the budget.
func (m *meter) enter(s *scanner, start xml.StartElement) openElement {
	offset := int64(s.offset)
	p := openElement{content: offset, owner: offset, space: start.Name.Space, attrs: attrWeight * int64(len(start.Attr))}
	m.budget.Spend(p.attrs)
	plan, parent := m.root, openElement{}
	if len(m.open) > 0 {
		parent = m.open[len(m.open)-1]
		plan, p.wrapper = parent.child(start.Name)
	}
	if p.wrapper != nil {
		p.plan = parent.plan
		p.owner = parent.owner
	}
	if plan == nil {
		return p
	}
	m.arrive(slot{parent.owner, plan}, offset, parent.distanceOf(s, start.Name))
	p.plan = plan.core()
	if p.plan.kind == kindName || (p.plan.kind == kindStruct && p.plan.object.nameIndex != nil) {
		m.spendText(len(start.Name.Local))
	}
	if p.plan.kind == kindStruct {
		m.attributes(p, start.Attr)
	}
	return p
}

func (m *meter) attributes(p openElement, attrs []xml.Attr) {
	for i, a := range attrs {
		p.plan.object.attr(a.Name, func(f *field) {
			m.arrive(slot{p.owner, f.plan}, int64(i), attrDistance(a))
			m.spendText(len(a.Value))
			if f.mode == modeAnyAttr {
				m.spendText(len(a.Name.Local))
			}
		})
	}
}

func (m *meter) spendText(length int) { m.budget.Spend(binding.HeapSize(int64(length))) }

// leave spends what is known only at the end of an element.
func (m *meter) leave(s *scanner) {
	p := m.open[len(m.open)-1]
	m.open = m.open[:len(m.open)-1]
	if p.plan != nil && p.wrapper == nil && p.plan.keepsContent() {
		m.budget.Spend(int64(s.offset) - p.content)
	}
	m.settle(p.content)
	m.budget.Release(p.attrs)
}

// distanceOf is the distance of the child whose start tag s has just read.
func (p openElement) distanceOf(s *scanner, name xml.Name) distance {
	if name.Space == p.space {
		return sameNamespace
	}
	if bytes.IndexByte(s.open[len(s.open)-1].name, ':') >= 0 {
		return prefixed
	}
	return unprefixed
}

func (p openElement) child(name xml.Name) (*decodePlan, *branch) {
	switch {
	case p.plan == nil:
	case p.plan.kind == kindItems:
		return p.plan.elem, nil
	case p.plan.kind == kindStruct:
		b := p.wrapper
		if b == nil {
			b = &p.plan.object.children
		}
		f, wrapper := p.plan.object.child(b, name)
		if f != nil {
			return f.plan, nil
		}
		return nil, wrapper
	}
	return nil, nil
}

// text spends the memory of the text and comments of a struct that keeps them.
func (m *meter) text(length int) {
	if len(m.open) == 0 {
		return
	}
	if plan := m.open[len(m.open)-1].plan; plan != nil && plan.kind == kindStruct && (plan.object.text != nil || plan.object.comment != nil) {
		m.budget.Spend(int64(length))
	}
}

// keepsContent reports whether n may store all that is between its tags.
func (plan *decodePlan) keepsContent() bool {
	return plan.kind == kindText || plan.kind == kindUnmarshaler || (plan.kind == kindStruct && plan.object.innerXML != nil)
}

// size is the memory that one value takes, beyond its field or its place in a list.
func (plan *decodePlan) size() (size int64) {
	for ; plan.wraps(); plan = plan.elem {
		if plan.kind == kindPointer {
			size += binding.HeapSize(binding.SizeOf(plan.elem.typ))
		}
	}
	if plan.kind == kindStruct {
		size += plan.object.weight
	}
	return size
}

// defaultsWeight is what the defaults of a struct allocate, leaving out those behind a pointer.
func (r *structPlan) defaultsWeight(above ...*structPlan) (weight int64) {
	above = append(above, r)
	for _, f := range r.fields {
		if f.setDefault != nil {
			weight += binding.DefaultSize(f.Type, f.setDefault)
		} else if f.plan.kind == kindStruct && !slices.Contains(above, f.plan.object) {
			weight += f.plan.object.defaultsWeight(above...)
		}
	}
	return weight
}

// embeddedSize adds up what the flattened pointers of the struct t point to.
func embeddedSize(t reflect.Type) (size int64) {
	for f := range t.Fields() {
		if inner, ok := embeddedStruct(f); ok && f.Tag.Get("xml") != "-" {
			size += embeddedSize(inner)
			if f.Type.Kind() == reflect.Pointer {
				size += binding.HeapSize(binding.SizeOf(inner))
			}
		}
	}
	return size
}
