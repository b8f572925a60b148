//go:build !purego && amd64 && gc && !go1.27

package typedcall

import (
	"reflect"
	"unsafe"
)

// Invariant: the method is called as a function of another type that has the
// same shape in Go's register ABI, and no pointer is ever hidden from the
// collector.
//
// Arguments travel as integers, but each is read from the call's memory, which
// is typed, on the heap and alive until the call returns. Results are received
// as a struct that has pointers in exactly the words where they do, and are
// stored by an ordinary assignment, with its write barriers. Registers that the
// method does not set are received as integers and land in the padding.

const wordSize = unsafe.Sizeof(uintptr(0))

// word is a part of a value that has a register to itself.
type word struct {
	offset, size uintptr
	pointer      bool
}

// flatten appends the words of a t at offset. It fails for types that go in
// floating-point registers or on the stack.
func flatten(words []word, t reflect.Type, offset uintptr) ([]word, bool) {
	whole := func(pointers ...bool) ([]word, bool) {
		for _, pointer := range pointers {
			words, offset = append(words, word{offset, wordSize, pointer}), offset+wordSize
		}
		return words, true
	}
	switch kind := t.Kind(); {
	case kind >= reflect.Bool && kind <= reflect.Uintptr:
		return append(words, word{offset, t.Size(), false}), true
	case kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Chan || kind == reflect.Func:
		return whole(true)
	case kind == reflect.String:
		return whole(true, false)
	case kind == reflect.Slice:
		return whole(true, false, false)
	case kind == reflect.Interface:
		return whole(false, true) // the collector does not follow the type word either
	case kind == reflect.Struct && t.Size() > 0:
		for field := range t.Fields() {
			var ok bool
			if words, ok = flatten(words, field.Type, offset+field.Offset); !ok {
				return nil, false
			}
		}
		return words, true
	default:
		return nil, false
	}
}

func flattenFields(layout reflect.Type, from, to int) (words []word, ok bool) {
	for i := from; i < to; i++ {
		if words, ok = flatten(words, layout.Field(i).Type, layout.Field(i).Offset); !ok {
			return nil, false
		}
	}
	return words, true
}

// site is a compiled call.
type site struct {
	fn, receiver   unsafe.Pointer // fn points to the func value
	offsets, masks [maxArgWords]uintptr
	results        uintptr // their offset
}

// Compile returns the typed call of method, a reflect.Method's Func, on
// receiver. It returns nil if the method's signature is not one that it handles.
func Compile(method, receiver reflect.Value) Func {
	t := method.Type()
	layout, in := Layout(t), t.NumIn()-1
	args, argsOK := flattenFields(layout, 0, in)
	results, resultsOK := flattenFields(layout, in+1, in+1+t.NumOut())
	if receiver.Kind() != reflect.Pointer || t.IsVariadic() || !argsOK || !resultsOK || len(args) > maxArgWords || len(results) > maxResultWords {
		return nil
	}
	fn := reflect.New(t)
	fn.Elem().Set(method)
	s := &site{fn: fn.UnsafePointer(), receiver: receiver.UnsafePointer(), results: layout.Field(in).Offset}
	for i, w := range args {
		s.offsets[i], s.masks[i] = w.offset, ^uintptr(0)>>(8*(wordSize-w.size))
	}
	var pointers [maxResultWords]bool
	for i, w := range results {
		if w.offset != s.results+uintptr(i)*wordSize {
			return nil // two results share a word of memory, but not a register
		}
		pointers[i] = w.pointer
	}
	if pointers[0] {
		return pick1[unsafe.Pointer](s, pointers)
	}
	return pick1[uintptr](s, pointers)
}

// The picks choose, a word at a time, the instance of call whose results have
// the given pointers.

func pick1[A any](s *site, pointers [maxResultWords]bool) Func {
	if pointers[1] {
		return pick2[A, unsafe.Pointer](s, pointers)
	}
	return pick2[A, uintptr](s, pointers)
}

func pick2[A, B any](s *site, pointers [maxResultWords]bool) Func {
	if pointers[2] {
		return pick3[A, B, unsafe.Pointer](s, pointers)
	}
	return pick3[A, B, uintptr](s, pointers)
}

func pick3[A, B, C any](s *site, pointers [maxResultWords]bool) Func {
	if pointers[3] {
		return pick4[A, B, C, unsafe.Pointer](s, pointers)
	}
	return pick4[A, B, C, uintptr](s, pointers)
}

func pick4[A, B, C, D any](s *site, pointers [maxResultWords]bool) Func {
	if pointers[4] {
		return pick5[A, B, C, D, unsafe.Pointer](s, pointers)
	}
	return pick5[A, B, C, D, uintptr](s, pointers)
}

func pick5[A, B, C, D, E any](s *site, pointers [maxResultWords]bool) Func {
	if pointers[5] {
		return s.bind(call[A, B, C, D, E, unsafe.Pointer])
	}
	return s.bind(call[A, B, C, D, E, uintptr])
}

// registers are the arguments after the receiver.
type registers struct{ a, b, c, d, e, f, g, h uintptr }

func (s *site) bind(call func(s *site, memory unsafe.Pointer)) Func {
	return func(memory reflect.Value) { call(s, memory.UnsafePointer()) }
}

// load is kept out of line, or each instance of call would have a copy.
//
//go:noinline
func (s *site) load(memory unsafe.Pointer) registers {
	at := func(i int) uintptr { return *(*uintptr)(unsafe.Add(memory, s.offsets[i])) & s.masks[i] }
	return registers{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)}
}

type results[A, B, C, D, E, F any] struct {
	a A
	b B
	c C
	d D
	e E
	f F
}

// call stores into memory after the method returns, which keeps it alive.
func call[A, B, C, D, E, F any](s *site, memory unsafe.Pointer) {
	method := *(*func(unsafe.Pointer, registers) results[A, B, C, D, E, F])(s.fn)
	out := method(s.receiver, s.load(memory))
	*(*results[A, B, C, D, E, F])(unsafe.Add(memory, s.results)) = out
}
