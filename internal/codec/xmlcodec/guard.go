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

// openElement is what an open element is bound to: nothing, if it is unknown.
type openElement struct {
	plan    *decodePlan
	wrapper *branch // of node's record, if the element is the a of a>b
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
	if m.values += 1 + len(start.Attr); m.values > m.options.MaxValues {
		return tooManyValues(m.options.MaxValues, s.line())
	}
	for _, a := range start.Attr {
		if _, ok := declaredPrefix(a); ok && len(a.Value) > maxNamespace {
			return binding.BadRequest("The body has a namespace of more than %d bytes at line %d.", maxNamespace, s.line())
		}
	}
	return nil
}

// enter finds an element's place as the filler will, and charges for it.
func (m *meter) enter(start xml.StartElement) openElement {
	n := m.root
	if len(m.open) > 0 {
		var wrapper *branch
		parent := m.open[len(m.open)-1]
		if n, wrapper = parent.child(start.Name); wrapper != nil {
			return openElement{plan: parent.plan, wrapper: wrapper}
		}
	}
	if n == nil {
		return openElement{}
	}
	m.budget.Spend(n.size())
	if n = n.core(); n.kind == kindStruct {
		for _, a := range start.Attr {
			n.object.attr(a.Name, func(f *field) { m.budget.Spend(f.plan.size() + int64(len(a.Value))) })
		}
	}
	return openElement{plan: n}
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

// text charges for the text and comments of a struct that keeps them.
func (m *meter) text(length int) {
	if len(m.open) == 0 {
		return
	}
	if n := m.open[len(m.open)-1].plan; n != nil && n.kind == kindStruct && (n.object.text != nil || n.object.comment != nil) {
		m.budget.Spend(int64(length))
	}
}

// keepsContent reports whether n may store all that is between its tags.
func (n *decodePlan) keepsContent() bool {
	return n.kind == kindText || n.kind == kindUnmarshaler || n.kind == kindStruct && n.object.innerXML != nil
}

// size is the memory that one value takes beyond its place in its parent.
func (n *decodePlan) size() (size int64) {
	for ; n.wraps(); n = n.elem {
		if n.kind != kindOptional {
			size += binding.SizeOf(n.elem.typ)
		}
	}
	if n.kind == kindStruct {
		size += n.object.embedded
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
