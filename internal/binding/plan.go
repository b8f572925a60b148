package binding

import (
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/web"
)

// Kind says what a [Plan] is made of.
type Kind uint8

// The kinds of plan.
const (
	ScalarKind Kind = iota
	PointerKind
	OptionalKind
	ListKind
	MapKind
	StructKind
	OpaqueKind // a session's value that text could not fill
	PartKind   // a struct without source tags, which a JSON part of a multipart form fills as a body would
)

// Plan is a bind plan: how the text of a path, a query, a form or a header fills
// one type. argresolve builds it at start-up and runs it, and Explain and the
// OpenAPI document describe it. The plan of a recursive type has a cycle.
type Plan struct {
	Kind Kind
	Type reflect.Type
	// Scalar converts a scalar, or the keys of a map.
	Scalar *scalar.Type
	// Converted says that Scalar is a user's mvc.Convert for Type.
	Converted bool
	// Wire is the mvc.WireType by which Scalar reads Type, or nil.
	Wire *declared.Wire
	// Layout is the timeLayout in which Scalar reads a time, or "".
	Layout declared.TimeLayout
	// Localized says that a scalar is a number as the user's language writes it. Scalar reads its plain form.
	Localized bool
	// Nullable describes a scalar that is a nullable type, and Held is the plan of its
	// value. Both are nil if a mvc.Convert or a mvc.WireType reads Type itself.
	Nullable *declared.Nullable
	Held     *Plan
	// Options are the texts of a scalar's mvc.Enum, or of the one that it holds.
	Options []string
	// Part reads a plan of PartKind.
	Part *Part
	// Elem is what a pointer, an Optional, a list or a map holds.
	Elem *Plan
	// Fields are those of a struct that have a source, including promoted ones.
	Fields []*Field
	// Embedded are the index paths of a struct's embedded pointers, outermost first.
	Embedded [][]int
}

// Part is how a JSON part of a form fills a struct.
type Part struct {
	// Read ignores unknown fields. ReadStrictly is for a strict route.
	Read, ReadStrictly web.BodyReader
	// DefaultsIfAbsent says that a struct whose part is missing is read from {}.
	DefaultsIfAbsent bool
}

// Core returns the plan inside any pointers and Optionals.
func (p *Plan) Core() *Plan {
	for p.Kind == PointerKind || p.Kind == OptionalKind {
		p = p.Elem
	}
	return p
}

// Innermost returns the plan inside any pointers, Optionals, lists and maps.
func (p *Plan) Innermost() *Plan {
	for p.Elem != nil {
		p = p.Elem
	}
	return p
}

// Size returns the bytes of a value, including what its pointers lead to.
func (p *Plan) Size() int64 {
	switch p.Kind {
	case PointerKind:
		return SizeOf(p.Type) + HeapSize(p.Elem.Size())
	case OptionalKind:
		return SizeOf(p.Type) + p.Elem.Size()
	default:
		return SizeOf(p.Type)
	}
}

// Flat reports whether the values of one key fill p, which is so for a scalar
// and for a list of scalars. Any other type needs nested keys.
func (p *Plan) Flat() bool {
	p = p.Core()
	return p.Kind == ScalarKind || (p.Kind == ListKind && p.Elem.Core().Kind == ScalarKind)
}

// FieldIndex returns the position in Fields of the field that a client calls name, or -1.
func (p *Plan) FieldIndex(name string) int {
	for i, f := range p.Fields {
		if f.Name == name {
			return i
		}
	}
	return -1
}

// Field is a struct's field that has a source.
type Field struct {
	// In is the key of its source's tag, such as query, and Name is the tag's value.
	In, Name string
	// Index leads to the field from the outermost struct, through embedded ones.
	Index []int
	Plan  *Plan
	// Split is the separator of a list that is sent as one value, or "".
	Split string
	// Default is the default tag, as the one value that a client would have sent, or nil.
	Default []string

	// Header is Name in the canonical form of a header.
	Header string
	// Of is the path variable whose segment holds a matrix parameter, or "" for any segment.
	Of string
	// Variable locates a path field in the pattern of its route.
	Variable pattern.Variable

	// GoName is Type.Field, for start-up messages.
	GoName   string
	Declared reflect.StructField
}

// ValueIn returns the field within the struct v, whose embedded pointers must not be nil.
func (f *Field) ValueIn(v reflect.Value) reflect.Value {
	if len(f.Index) == 1 {
		return v.Field(f.Index[0])
	}
	return v.FieldByIndex(f.Index)
}

// IsBlank reports whether the values of a key count as absent for p, which is
// f's plan or one inside it. Blank text is absent, except as a string, or as
// the empty list of a field with a split tag.
func (f *Field) IsBlank(p *Plan, values []string) bool {
	p = p.Core()
	if p.Kind == ListKind {
		if len(values) > 1 || f.Split != "" {
			return false
		}
		p = p.Elem.Core()
	}
	return !p.Scalar.KeepsBlank && strings.TrimSpace(values[0]) == ""
}
