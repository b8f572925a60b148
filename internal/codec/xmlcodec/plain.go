package xmlcodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/optional"
)

// plainTypes finds the types in whose addressable values the [inspector] can find nothing,
// so that they are written without it.
type plainTypes struct {
	converter *Converter
	known     map[typeInMode]bool
}

type typeInMode struct {
	reflect.Type
	mode
}

func (p plainTypes) has(t reflect.Type, m mode) bool {
	key := typeInMode{t, m}
	if _, seen := p.known[key]; !seen {
		p.known[key] = false // a type that leads back to itself may hold a cycle
		p.known[key] = p.decide(t, m)
	}
	return p.known[key]
}

func (p plainTypes) decide(t reflect.Type, m mode) bool {
	tr := p.converter.traitsOf(t)
	elem, isOptional := optional.Elem(t)
	switch {
	case tr.wire != nil, tr.union, t.Kind() == reflect.Interface, p.converter.isTextBehindPointer(t, m):
		return false
	case t.Kind() == reflect.Pointer:
		return p.has(t.Elem(), m)
	case isOptional:
		return p.has(elem, m)
	case tr.pointer.writes(m):
		return !tr.pointer.markup(m)
	case tr.listed, t == attrType, tr.err != nil:
		return false
	case isList(t):
		return p.has(t.Elem(), m)
	case t.Kind() == reflect.Struct:
		return p.hasMembers(t, tr.info)
	default:
		return true
	}
}

func (p plainTypes) hasMembers(t reflect.Type, info *structInfo) bool {
	if info.xmlName != nil && info.fixedName().Local == "" {
		return false
	}
	zero := reflect.Zero(t)
	for _, m := range info.members {
		_, err := zero.FieldByIndexErr(m.Index) // it fails behind an embedded pointer
		if err != nil || m.isUnchecked() || m.layout != "" || !p.has(m.Type, m.mode) {
			return false
		}
	}
	return true
}
