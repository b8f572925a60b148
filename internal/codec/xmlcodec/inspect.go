package xmlcodec

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

const (
	// trustedDepth is how deep a value goes before a cycle is worth looking for.
	trustedDepth = 64
	// maxValueDepth counts pointers, interfaces, lists and structs alike.
	maxValueDepth = 20_000
)

var errTooDeep = errors.New("the value is cyclic or nested too deeply")

// inspector goes where encoding/xml will go in a value, to find the cycles that
// would overflow its stack.
type inspector struct {
	converter *Converter
	depth     int
	above     map[reference]struct{}

	// unchecked is set by a part that encoding/xml writes without checking it, such as
	// inner XML or the output of a MarshalXML.
	unchecked bool
	// needsStandIn is set by a wire type, a field with a timeLayout, or a nil pointer on
	// which encoding/xml would panic.
	needsStandIn bool
}

// reference identifies what a pointer or slice refers to.
type reference struct {
	typ     reflect.Type
	address uintptr
	length  int
}

func (in *inspector) value(v reflect.Value, m mode) error {
	in.depth++
	if in.depth > maxValueDepth {
		return errTooDeep
	}
	defer func() { in.depth-- }()

	if kind := v.Kind(); in.depth > trustedDepth && (kind == reflect.Pointer || kind == reflect.Slice) {
		ref := reference{typ: v.Type(), address: v.Pointer()}
		if kind == reflect.Slice {
			ref.length = v.Len()
		}
		if _, again := in.above[ref]; again {
			return fmt.Errorf("the value is cyclic: a %s leads back to itself", reflectx.TypeName(v.Type()))
		}
		if in.above == nil {
			in.above = map[reference]struct{}{}
		}
		in.above[ref] = struct{}{}
		defer delete(in.above, ref)
	}
	return in.parts(v, m)
}

func (in *inspector) parts(v reflect.Value, m mode) error {
	tr := in.converter.traitsOf(v.Type())
	if tr.wire != nil && !m.isRaw() {
		in.needsStandIn = true
		return nil
	}
	if tr.union {
		return onlyInJSON(v.Type())
	}
	if kind := v.Kind(); kind == reflect.Pointer || kind == reflect.Interface {
		if v.IsNil() {
			// encoding/xml would call a method on it.
			isWire := kind == reflect.Pointer && in.converter.types.Wire(v.Type().Elem()) != nil
			in.needsStandIn = in.needsStandIn || isWire || in.converter.isTextBehindPointer(v.Type(), m)
			return nil
		}
		// A list in an interface would repeat the attribute.
		in.unchecked = in.unchecked || (kind == reflect.Interface && m.isAttr())
		return in.value(v.Elem(), m)
	}
	switch methods := tr.of(v); {
	case tr.optional:
		if value, state := optional.Open(v); *state == optional.Set {
			return in.value(value, m)
		}
	case methods.writes(m):
		in.unchecked = in.unchecked || methods.markup(m)
	case tr.listed:
		return unwritableScalar(v.Type())
	case isList(v.Type()):
		for i := range v.Len() {
			if err := in.value(v.Index(i), m); err != nil {
				return err
			}
		}
	case v.Type() == attrType && m.isAttr():
		in.unchecked = true
	case v.Kind() == reflect.Struct:
		return in.fields(v, tr)
	}
	return nil
}

func (in *inspector) fields(v reflect.Value, tr *traits) error {
	if tr.err != nil {
		return tr.err
	}
	if tr.info.xmlName != nil && tr.info.fixedName().Local == "" {
		in.unchecked = true // The value names its element.
	}
	for i := range tr.info.members {
		m := &tr.info.members[i]
		field, err := v.FieldByIndexErr(m.Index)
		if err != nil { // behind a nil embedded pointer
			in.needsStandIn = in.needsStandIn || (m.mode.isAttr() && !m.omitEmpty)
			continue
		}
		in.unchecked = in.unchecked || m.isUnchecked()
		in.needsStandIn = in.needsStandIn || m.layout != ""
		if err := in.value(field, m.mode); err != nil {
			return err
		}
	}
	return nil
}

// isUnchecked reports whether encoding/xml may write a malformed document for m. An xmlns
// attribute may double the one that a namespace brings.
func (m *member) isUnchecked() bool {
	return m.mode.isRaw() || m.mode == modeCDATA || m.mode == modeAnyAttr || m.path[0] == "xmlns"
}

// isTextBehindPointer reports whether t is an element's text, and points to a type whose
// value has MarshalText.
func (c *Converter) isTextBehindPointer(t reflect.Type, m mode) bool {
	return m.isText() && t.Kind() == reflect.Pointer && c.traitsOf(t.Elem()).value.text
}
