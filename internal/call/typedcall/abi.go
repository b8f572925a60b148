//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"reflect"
	"slices"
)

// This file finds where Go's calling convention puts each argument and result. It
// follows the algorithm in the Go source's cmd/compile/abi-internal.md.

const (
	wordSize                     = 8
	intRegisters, floatRegisters = 9, 15
)

// part is a piece of a value, of at most a word.
type part struct {
	offset, size   uintptr
	pointer, float bool
}

// partsOf appends the parts of a t at offset, each of which would take a register. It
// also reports whether t may go in registers at all, which a longer array rules out.
func partsOf(parts []part, t reflect.Type, offset uintptr) (_ []part, inRegisters bool) {
	words := func(pointers ...bool) []part {
		for n, pointer := range pointers {
			parts = append(parts, part{offset: offset + uintptr(n)*wordSize, size: wordSize, pointer: pointer})
		}
		return parts
	}
	switch t.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Map, reflect.Chan, reflect.Func:
		return words(true), true
	case reflect.String:
		return words(true, false), true
	case reflect.Slice:
		return words(true, false, false), true
	case reflect.Interface:
		return words(false, true), true // the collector does not follow the type word either
	case reflect.Float32, reflect.Float64:
		return append(parts, part{offset: offset, size: t.Size(), float: true}), true
	case reflect.Complex64, reflect.Complex128:
		half := t.Size() / 2
		return append(parts, part{offset: offset, size: half, float: true}, part{offset: offset + half, size: half, float: true}), true
	case reflect.Array:
		if t.Len() == 1 { // its element decides, even one of no size
			return partsOf(parts, t.Elem(), offset)
		}
		for at := uintptr(0); at < t.Size(); at += t.Elem().Size() {
			parts, _ = partsOf(parts, t.Elem(), offset+at)
		}
		return parts, t.Len() == 0
	case reflect.Struct:
		inRegisters = true
		for field := range t.Fields() {
			var ok bool
			parts, ok = partsOf(parts, field.Type, offset+field.Offset)
			inRegisters = inRegisters && ok
		}
		return parts, inRegisters
	default:
		return append(parts, part{offset: offset, size: t.Size()}), true
	}
}

// place is where a part of the call's memory travels: in a register, or on the stack.
type place struct {
	part
	inRegister bool
	// at is an offset: in the stack's area, or in a row of all the registers, integers first.
	at uintptr
}

// assigner gives places to the arguments of a call, or to its results.
type assigner struct {
	ints, floats uintptr // the registers that are taken
	stack        uintptr // the end of the values on the stack
	spill        uintptr // the room in which the callee may save the values in registers
	places       []place
}

// assign puts a value in registers if all of it fits them, and else on the stack.
func (a *assigner) assign(field reflect.StructField) {
	t := field.Type
	parts, inRegisters := partsOf(nil, t, field.Offset)
	if inRegisters && t.Size() > 0 && a.takeRegisters(parts) {
		a.spill = alignUp(a.spill, uintptr(t.Align())) + t.Size() //nolint:gosec // an alignment is positive
		return
	}
	a.stack = alignUp(a.stack, uintptr(t.Align())) //nolint:gosec // an alignment is positive
	for n := uintptr(0); n < t.Size(); n += wordSize {
		word := part{offset: field.Offset + n, size: min(wordSize, t.Size()-n)}
		word.pointer = slices.Contains(parts, part{offset: word.offset, size: wordSize, pointer: true})
		a.places = append(a.places, place{part: word, at: a.stack + n})
	}
	a.stack += t.Size()
}

// takeRegisters gives each part a register and reports true, or else changes nothing.
func (a *assigner) takeRegisters(parts []part) bool {
	next := *a
	for _, p := range parts {
		register := next.ints
		if p.float {
			register = intRegisters + next.floats
			next.floats++
		} else {
			next.ints++
		}
		next.places = append(next.places, place{p, true, register * wordSize})
	}
	fits := next.ints <= intRegisters && next.floats <= floatRegisters
	if fits {
		*a = next
	}
	return fits
}

func alignUp(n, to uintptr) uintptr { return (n + to - 1) &^ (to - 1) }
