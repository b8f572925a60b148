package xmlcodec

import (
	"encoding"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync/atomic"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// traits are what writing needs to know of a type.
type traits struct {
	name           string // for an element that nothing else names; empty if it is no valid XML name
	optional       bool
	listed         bool // XML reads it by a row of the table of scalars
	wire           *declared.Wire
	union          bool
	value, pointer marshalers
	info           *structInfo // of a struct
	err            error       // from structInfoOf
	// shape is that of a struct's stand-ins, once one with all its members has been made.
	shape atomic.Pointer[standInShape]
}

// marshalers says which of the methods that write XML a type has.
type marshalers struct{ element, attr, text bool }

func marshalersOf(t reflect.Type) marshalers {
	return marshalers{
		element: t.Implements(reflect.TypeFor[xml.Marshaler]()),
		attr:    t.Implements(reflect.TypeFor[xml.MarshalerAttr]()),
		text:    t.Implements(reflect.TypeFor[encoding.TextMarshaler]()),
	}
}

// markup reports whether the type writes its own markup in mode m.
func (ms marshalers) markup(m mode) bool {
	return (ms.element && m.isElement()) || (ms.attr && m.isAttr())
}

// writes reports whether the type writes itself in mode m.
func (ms marshalers) writes(m mode) bool { return ms.markup(m) || (ms.text && !m.isRaw()) }

// of returns the methods that encoding/xml finds on v.
func (t *traits) of(v reflect.Value) marshalers {
	if v.CanAddr() {
		return t.pointer
	}
	return t.value
}

func (c *Converter) traitsOf(t reflect.Type) *traits {
	if known, ok := c.traits.Load(t); ok {
		return known.(*traits)
	}
	tr := &traits{value: marshalersOf(t), pointer: marshalersOf(reflect.PointerTo(t))}
	tr.listed = scalar.ListedIn(scalar.XML, t) != nil
	tr.wire = c.types.Wire(t)
	tr.union = c.types.Union(t) != nil
	if name, _, _ := strings.Cut(t.Name(), "["); isName(name) {
		tr.name = name
	}
	_, tr.optional = optional.Elem(t)
	if !tr.optional && t.Kind() == reflect.Struct {
		tr.info, tr.err = structInfoOf(t)
	}
	c.traits.Store(t, tr)
	return tr
}

// writable looks through a type for what encoding/xml would refuse, drop or
// panic on. What interfaces hold is left to the time of writing.
type writable struct {
	converter *Converter
	checked   map[reflect.Type]bool
}

func (w *writable) value(t reflect.Type, m mode) error {
	writesItself := func(t reflect.Type) bool {
		tr := w.converter.traitsOf(t)
		return tr.pointer.writes(m) || (tr.wire != nil && !m.isRaw())
	}
	core, list, err := unwrap(t, writesItself)
	if err != nil {
		return err
	}
	if !writesItself(core) && w.converter.traitsOf(core).listed {
		return unwritableScalar(core)
	}
	if w.converter.traitsOf(core).union {
		return onlyInJSON(core)
	}
	_, isOptional := optional.Elem(t)
	bytes := core.Kind() == reflect.Array // of bytes, or unwrap would have gone on
	switch {
	case m.isRaw():
		if core.Kind() == reflect.Interface || (isRawText(core) && !list && !isOptional) {
			return nil
		}
	case list && (m == modeAttr || m.isText()), isOptional && m.isText():
	case writesItself(core), xmlvalue.IsScalar(core), core.Kind() == reflect.Interface,
		bytes && !m.isText(), m.isAttr() && core == attrType:
		return nil
	case m.isElement() && core.Kind() == reflect.Struct:
		return w.checkStruct(core)
	default:
		t = core
	}
	return unsupported("write", t, m)
}

// unwritableScalar is the error of a type that encoding/xml would write in
// another form than the one in which it is read.
func unwritableScalar(t reflect.Type) error {
	return fmt.Errorf("XML cannot write %s as the text that it reads; use a string, or a type with MarshalText", reflectx.TypeName(t))
}

// onlyInJSON is the error of a mvc.OneOf.
func onlyInJSON(t reflect.Type) error {
	return fmt.Errorf(`%s is a mvc.OneOf, which only JSON has; use JSON, or leave the field out with xml:"-"`, reflectx.TypeName(t))
}

func (w *writable) checkStruct(t reflect.Type) error {
	if w.checked[t] {
		return nil
	}
	w.checked[t] = true
	tr := w.converter.traitsOf(t)
	if tr.err != nil {
		return tr.err
	}
	for _, m := range tr.info.members {
		if w.panicsIfNil(&m) {
			return m.blame(errors.New("encoding/xml panics on this attribute when it is nil; add omitempty to its tag"))
		}
		if err := w.value(m.Type, m.mode); err != nil {
			return m.blame(err)
		}
	}
	return nil
}

// panicsIfNil reports whether encoding/xml would call a method of m on a nil pointer.
func (w *writable) panicsIfNil(m *member) bool {
	if m.mode != modeAttr || m.omitEmpty || m.Type.Kind() != reflect.Pointer {
		return false
	}
	elem := w.converter.traitsOf(m.Type.Elem())
	hasStandIn := m.layout != "" || elem.wire != nil || w.converter.traitsOf(m.Type).wire != nil
	return elem.value.writes(m.mode) && !hasStandIn
}
