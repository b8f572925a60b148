package xmlcodec

import (
	"encoding/xml"
	"errors"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/web"
)

// maxNamespace bounds a namespace's URL. A short prefix stands for it, so that
// without a bound, comparing names would not be linear in the body.
const maxNamespace = 1000

// meter adds up what a body holds and what binding it would allocate.
type meter struct {
	options web.ReadOptions
	root    *decodePlan
	open    []openElement
	values  int
	budget  binding.Budget
}

// openElement is what an open element is bound to. Its plan is nil if the element is
// unknown.
type openElement struct {
	plan    *decodePlan
	wrapper *branch // within the plan's struct, if the element is the a of a>b
	content int64   // the offset after the start tag
}

// guard checks a body's syntax and limits, and allocates nothing of its type.
func guard(body []byte, root *decodePlan, options web.ReadOptions) error {
	if err := checkCount(body, options.MaxValues); err != nil {
		return err
	}
	m := meter{options: options, root: root, budget: binding.BodyBudget(options, len(body))}
	err := scan(body, m.visit)
	if syntax, ok := errors.AsType[*syntaxError](err); ok {
		return binding.BadRequest("The body is not valid XML: %v.", syntax)
	}
	return err
}

func (m *meter) visit(s *scanner, token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		if err := m.count(s, t); err != nil {
			return err
		}
		p := m.enter(t)
		p.content = s.decoder.InputOffset()
		m.open = append(m.open, p)
	case xml.EndElement:
		p := m.open[len(m.open)-1]
		m.open = m.open[:len(m.open)-1]
		if p.plan != nil && p.wrapper == nil && p.plan.keepsContent() {
			m.budget.Spend(s.decoder.InputOffset() - p.content)
		}
	case xml.CharData:
		m.text(len(t))
	case xml.Comment:
		m.text(len(t))
	}
	if m.budget.Exceeded() {
		return m.budget.BodyError()
	}
	return nil
}

// count applies the limits on depth and values. Elements and attributes are
// the values.
func (m *meter) count(s *scanner, start xml.StartElement) error {
	if s.depth > m.options.MaxDepth {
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
func (m *meter) enter(start xml.StartElement) openElement {
	plan := m.root
	if len(m.open) > 0 {
		var wrapper *branch
		parent := m.open[len(m.open)-1]
		plan, wrapper = parent.child(start.Name)
		if wrapper != nil {
			return openElement{plan: parent.plan, wrapper: wrapper}
		}
	}
	if plan == nil {
		return openElement{}
	}
	m.budget.Spend(plan.size())
	plan = plan.core()
	if plan.kind == kindStruct {
		for _, a := range start.Attr {
			plan.object.attr(a.Name, func(f *field) { m.budget.Spend(f.plan.size() + int64(len(a.Value))) })
		}
	}
	return openElement{plan: plan}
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

// size is the memory that one value takes, beyond the field in its parent.
func (plan *decodePlan) size() (size int64) {
	for ; plan.wraps(); plan = plan.elem {
		if plan.kind != kindOptional {
			size += binding.SizeOf(plan.elem.typ)
		}
	}
	if plan.kind == kindStruct {
		size += plan.object.embedded
	}
	return size
}

// embeddedSize adds up what the flattened pointers of the struct t point to.
func embeddedSize(t reflect.Type) (size int64) {
	for f := range t.Fields() {
		if inner, ok := embeddedStruct(f); ok && f.Tag.Get("xml") != "-" {
			size += embeddedSize(inner)
			if f.Type.Kind() == reflect.Pointer {
				size += binding.SizeOf(inner)
			}
		}
	}
	return size
}
