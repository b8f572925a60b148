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
	root    *node
	open    []place
	values  int
	budget  binding.Budget
}

// place is what an open element is bound to: nothing, if it is unknown.
type place struct {
	node    *node
	wrapper *branch // of node's record, if the element is the a of a>b
	content int64   // the offset after the start tag
}

// guard checks a body's syntax and limits, and allocates nothing of its type.
func guard(body []byte, root *node, options web.ReadOptions) error {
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
		if p.node != nil && p.wrapper == nil && p.node.keepsContent() {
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
func (m *meter) enter(start xml.StartElement) place {
	n := m.root
	if len(m.open) > 0 {
		var wrapper *branch
		parent := m.open[len(m.open)-1]
		if n, wrapper = parent.child(start.Name); wrapper != nil {
			return place{node: parent.node, wrapper: wrapper}
		}
	}
	if n == nil {
		return place{}
	}
	m.budget.Spend(n.size())
	if n = n.core(); n.kind == kindRecord {
		for _, a := range start.Attr {
			n.record.attr(a.Name, func(f *field) { m.budget.Spend(f.node.size() + int64(len(a.Value))) })
		}
	}
	return place{node: n}
}

func (p place) child(name xml.Name) (*node, *branch) {
	switch {
	case p.node == nil:
	case p.node.kind == kindItems:
		return p.node.elem, nil
	case p.node.kind == kindRecord:
		b := p.wrapper
		if b == nil {
			b = &p.node.record.children
		}
		f, wrapper := p.node.record.child(b, name)
		if f != nil {
			return f.node, nil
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
	if n := m.open[len(m.open)-1].node; n != nil && n.kind == kindRecord && (n.record.text != nil || n.record.comment != nil) {
		m.budget.Spend(int64(length))
	}
}

// keepsContent reports whether n may store all that is between its tags.
func (n *node) keepsContent() bool {
	return n.kind == kindText || n.kind == kindUnmarshaler || n.kind == kindRecord && n.record.innerXML != nil
}

// size is the memory that one value takes beyond its place in its parent.
func (n *node) size() (size int64) {
	for ; n.wraps(); n = n.elem {
		if n.kind != kindOptional {
			size += binding.SizeOf(n.elem.typ)
		}
	}
	if n.kind == kindRecord {
		size += n.record.embedded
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
