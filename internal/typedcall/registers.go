//go:build !purego && amd64 && gc && !go1.27

package typedcall

import (
	"reflect"
	"runtime"
	"unsafe"
)

// Invariant: the method is called as a function of another type that has the
// same shape in Go's register ABI, and no pointer is ever hidden from the
// collector.
//
// Arguments travel as integers, but each is read from the call's memory, which
// is typed, on the heap and alive until the call returns. Results are received
// by the function in layouts.go that has pointers in exactly the registers where
// they do, and are stored by ordinary assignments, with their write barriers.
// Registers that the method does not set are received as integers. An error
// that did not fit the registers is on the stack, and is looked at only then.

//go:generate go run generate.go

const (
	wordSize = unsafe.Sizeof(uintptr(0))
	// Of the nine registers, one holds the receiver.
	argumentWords, resultWords = 8, 9
)

// The two kinds of register.
type (
	i = uintptr
	p = unsafe.Pointer
)

type arguments struct{ a, b, c, d, e, f, g, h i }

// results has each register in the array of its kind.
type results struct {
	i    [resultWords]i
	p    [resultWords]p
	last error
}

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
	for n := from; n < to; n++ {
		if words, ok = flatten(words, layout.Field(n).Type, layout.Field(n).Offset); !ok {
			return nil, false
		}
	}
	return words, true
}

// site is a compiled call.
type site struct {
	fn, receiver   p // fn points to the func value
	offsets, masks [argumentWords]uintptr
	call           func(fn, receiver p, args arguments, spills bool) results
	results        []word
	// spills says that the last result is an error on the stack, and last is its offset.
	spills bool
	last   uintptr
}

// Compile returns the typed call of method, a reflect.Method's Func, on
// receiver. It returns nil if the method's signature is not one that it handles.
func Compile(method, receiver reflect.Value) Func {
	t := method.Type()
	layout, in := Layout(t), t.NumIn()-1
	args, argsOK := flattenFields(layout, 0, in)
	out, outOK := flattenFields(layout, in, in+t.NumOut())
	s := new(site)
	if len(out) > resultWords && t.Out(t.NumOut()-1) == reflect.TypeFor[error]() {
		s.spills, s.last, out = true, out[len(out)-2].offset, out[:len(out)-2]
	}
	if receiver.Kind() != reflect.Pointer || t.IsVariadic() || !argsOK || !outOK || len(args) > argumentWords || len(out) > resultWords {
		return nil
	}
	fn := reflect.New(t)
	fn.Elem().Set(method)
	s.fn, s.receiver, s.results = fn.UnsafePointer(), receiver.UnsafePointer(), out
	for n, w := range args {
		s.offsets[n], s.masks[n] = w.offset, ^uintptr(0)>>(8*(wordSize-w.size))
	}
	pointers := 0
	for n, w := range out {
		if w.pointer {
			pointers |= 1 << n
		}
	}
	s.call = layouts[pointers]
	return s.run
}

func (s *site) run(memory reflect.Value) {
	base := memory.UnsafePointer()
	at := func(n int) i { return *(*i)(unsafe.Add(base, s.offsets[n])) & s.masks[n] }
	args := arguments{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)}
	r := s.call(s.fn, s.receiver, args, s.spills)
	for n, w := range s.results {
		switch to := unsafe.Add(base, w.offset); {
		case w.pointer:
			*(*p)(to) = r.p[n]
		case w.size == wordSize:
			*(*i)(to) = r.i[n]
		default: // the low bytes come first
			copy(unsafe.Slice((*byte)(to), w.size), (*[wordSize]byte)(p(&r.i[n]))[:])
		}
	}
	if s.spills {
		*(*error)(unsafe.Add(base, s.last)) = r.last
	}
	runtime.KeepAlive(base)
}
