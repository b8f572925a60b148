// Package optional is the inside of web.Optional. It lets binders, codecs and
// the validator reach an Optional of any type without exporting a setter.
package optional

import "reflect"

// State says which of its three cases an Optional is in.
type State uint8

// The zero State is Absent.
const (
	Absent State = iota
	Null
	Set
)

// Cell is the only field of web.Optional, which embeds it: its unexported
// methods are promoted, and only this package can call them.
type Cell[T any] struct {
	value T
	state State
}

type cell interface {
	open() (value any, state *State)
}

func (c *Cell[T]) open() (any, *State) { return &c.value, &c.state }

// Of makes a cell.
func Of[T any](value T, state State) Cell[T] { return Cell[T]{value, state} }

// Get takes a cell apart.
func Get[T any](c Cell[T]) (T, State) { return c.value, c.state }

var pkgPath = reflect.TypeFor[State]().PkgPath()

// Elem returns T if t is web.Optional[T]. A struct that merely embeds an
// Optional is not one.
func Elem(t reflect.Type) (reflect.Type, bool) {
	if t.Kind() != reflect.Struct || t.NumField() != 1 {
		return nil, false
	}
	f := t.Field(0)
	if !f.Anonymous || f.Type.PkgPath() != pkgPath {
		return nil, false
	}
	return f.Type.Field(0).Type, true
}

// Open returns the settable value and the state of the Optional v. If v is not
// addressable, they are those of a copy.
func Open(v reflect.Value) (reflect.Value, *State) {
	if !v.CanAddr() {
		clone := reflect.New(v.Type()).Elem()
		clone.Set(v)
		v = clone
	}
	c, _ := reflect.TypeAssert[cell](v.Addr())
	value, state := c.open()
	return reflect.ValueOf(value).Elem(), state
}

// Peek is a faster Open for reading only: reflect will neither set the value nor
// put it into an interface.
func Peek(v reflect.Value) (reflect.Value, State) {
	cell := v.Field(0)
	return cell.Field(0), State(cell.Field(1).Uint()) //nolint:gosec // it is a State
}

// StateOffset returns where the State lies in the Optional type t. The value
// lies at its start.
func StateOffset(t reflect.Type) uintptr { return t.Field(0).Type.Field(1).Offset }
