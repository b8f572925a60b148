package binding

import (
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/pattern"
)

type Kind uint8

const (
	ScalarKind Kind = iota
	PointerKind
	OptionalKind
	ListKind
	MapKind
	StructKind
	OpaqueKind // of a session's value that text could not fill
)

// Plan is the plan for filling one type from text.
type Plan struct {
	Kind   Kind
	Type   reflect.Type
	Scalar *scalar.Type // of a scalar, or of a map's keys
	Elem   *Plan        // of a pointer, an Optional, a list or a map
	Fields []*Field     // of a struct, with those of embedded ones
	// Embedded are the paths of a struct's embedded pointers, outermost first.
	Embedded [][]int
}

// Core returns the shape inside any pointers and Optionals.
func (s *Plan) Core() *Plan {
	for s.Kind == PointerKind || s.Kind == OptionalKind {
		s = s.Elem
	}
	return s
}

// Size returns the bytes of a value, with what its pointers lead to.
func (s *Plan) Size() int64 {
	if s.Kind == PointerKind || s.Kind == OptionalKind {
		return SizeOf(s.Type) + s.Elem.Size()
	}
	return SizeOf(s.Type)
}

// Flat reports whether the values of one key fill s.
func (s *Plan) Flat() bool {
	s = s.Core()
	return s.Kind == ScalarKind || s.Kind == ListKind && s.Elem.Core().Kind == ScalarKind
}

func (s *Plan) FieldIndex(name string) int {
	for i, f := range s.Fields {
		if f.Name == name {
			return i
		}
	}
	return -1
}

// Field is a struct's field that has a source.
type Field struct {
	In, Name string
	GoName   string // Type.Field
	Index    []int
	Plan     *Plan
	Split    string
	// Default is the default, as the one value that the client would have sent.
	Default []string

	Header   string           // the canonical name of a header
	Of       string           // the path variable whose segment has a matrix parameter
	Variable pattern.Variable // of a route's path field
}

// ValueIn returns the field of the struct v, whose embedded pointers are made.
func (f *Field) ValueIn(v reflect.Value) reflect.Value {
	if len(f.Index) == 1 {
		return v.Field(f.Index[0])
	}
	return v.FieldByIndex(f.Index)
}

// IsBlank reports whether the values of a key count as absent for s: a blank is
// absent, except as a string or as the empty list of a field that splits.
func (f *Field) IsBlank(s *Plan, values []string) bool {
	if s = s.Core(); s.Kind == ListKind {
		if len(values) > 1 || f.Split != "" {
			return false
		}
		s = s.Elem.Core()
	}
	return !s.Scalar.KeepsBlank && strings.TrimSpace(values[0]) == ""
}
