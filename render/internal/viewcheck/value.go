package viewcheck

import (
	"reflect"
	"slices"
	"strings"
	"text/template/parse"

	"github.com/mvc/mvc/internal/reflectx"
)

// Value is what a walk knows of a value. The zero Value is one of which it knows nothing.
type Value struct {
	// Type is nil if it is not known. It is never an interface.
	Type reflect.Type
	// Literal is the string, number, bool or nil that the value is sure to be, also
	// by way of variables and the dots of templates. It is nil for any other value.
	Literal parse.Node

	// addressable says that the methods of *Type can be called too.
	addressable bool
	// truth is what if would make of the value, where that is sure.
	truth truth
	// omittedBy is the call without data that the value comes from. Such a value
	// is nil, and so are its fields.
	omittedBy *parse.TemplateNode
	// isOmittedField tells such a field from the dot itself, which a template may take to be optional.
	isOmittedField bool
	// failed marks the result of a mistake, which causes no further findings.
	failed bool
	// oneOf lists what the value may be, if branches have left that open. Type is nil then.
	oneOf *[]Value
}

type truth int8

const (
	eitherWay truth = iota
	alwaysTrue
	alwaysFalse
)

func truthOf(b bool) truth {
	if b {
		return alwaysTrue
	}
	return alwaysFalse
}

var (
	failed = Value{failed: true}

	boolType         = reflect.TypeFor[bool]()
	intType          = reflect.TypeFor[int]()
	stringType       = reflect.TypeFor[string]()
	errorType        = reflect.TypeFor[error]()
	reflectValueType = reflect.TypeFor[reflect.Value]()
)

// valueOf returns a value of type t. A reflect.Value hides a type as an
// interface does, since text/template unwraps it.
func valueOf(t reflect.Type, addressable bool) Value {
	if t == nil || t.Kind() == reflect.Interface || t == reflectValueType {
		return Value{}
	}
	return Value{Type: t, addressable: addressable}
}

// literal returns the value of a literal, with the type that it has where no parameter gives it one.
func literal(n parse.Node) Value {
	v := Value{Literal: n, truth: alwaysFalse}
	switch n := n.(type) {
	case *parse.BoolNode:
		v.Type, v.truth = boolType, truthOf(n.True)
	case *parse.StringNode:
		v.Type, v.truth = stringType, truthOf(n.Text != "")
	case *parse.NumberNode:
		v.Type, v.truth = numberType(n), truthOf(n.Float64 != 0 || n.Complex128 != 0)
	}
	return v
}

func numberType(n *parse.NumberNode) reflect.Type {
	text := strings.ToLower(n.Text)
	isRune := strings.HasPrefix(text, "'")
	isHexInteger := strings.HasPrefix(text, "0x") && !strings.Contains(text, "p")
	switch {
	case n.IsComplex:
		return reflect.TypeFor[complex128]()
	case !isRune && !isHexInteger && strings.ContainsAny(text, ".ep"):
		return reflect.TypeFor[float64]()
	default:
		return intType
	}
}

// Text returns the string that the value is sure to be.
func (v Value) Text() (string, bool) {
	text, ok := v.Literal.(*parse.StringNode)
	if !ok {
		return "", false
	}
	return text.Text, true
}

// integer returns the int that the value is sure to be.
func (v Value) integer() (int64, bool) {
	number, ok := v.Literal.(*parse.NumberNode)
	if !ok || v.Type != intType {
		return 0, false
	}
	return number.Int64, true
}

// IsNil reports whether the value is the literal nil, or comes from a template call without data.
func (v Value) IsNil() bool {
	return v.omittedBy != nil || (v.Literal != nil && v.Literal.Type() == parse.NodeNil)
}

func (v Value) isMap() bool { return v.Type != nil && v.Type.Kind() == reflect.Map }

func (v Value) typeName() string { return reflectx.TypeName(v.Type) }

// indirect follows pointers to what they point at.
func (v Value) indirect() Value {
	var seen []reflect.Type // a type such as "type P *P" has no end
	for v.Type != nil && v.Type.Kind() == reflect.Pointer {
		if slices.Contains(seen, v.Type) {
			return Value{}
		}
		seen = append(seen, v.Type)
		v = valueOf(v.Type.Elem(), true)
	}
	return v
}

// maxAlternatives bounds Value.oneOf, so that the types in a loop soon settle.
const maxAlternatives = 4

// alternatives lists what the value may be.
func (v Value) alternatives() []Value {
	if v.oneOf != nil {
		return *v.oneOf
	}
	return []Value{v}
}

// either returns what is known of a value that is a or b. It is a itself if b adds nothing.
func either(a, b Value) Value {
	switch {
	case a == b || b.failed:
		return a
	case a.failed:
		return b
	}
	var all []Value
	for _, each := range slices.Concat(a.alternatives(), b.alternatives()) {
		if each.Type == nil {
			return Value{}
		}
		each = valueOf(each.Type, each.addressable)
		if !slices.Contains(all, each) {
			all = append(all, each)
		}
	}
	switch {
	case len(all) > maxAlternatives:
		return Value{}
	case len(all) == 1:
		return all[0]
	case len(all) == len(a.alternatives()):
		return a
	default:
		return Value{oneOf: &all}
	}
}
