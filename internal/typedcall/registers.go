//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"reflect"
	"runtime"
	"slices"
	"unsafe"
)

// Invariant: the method is called as a function of another type that has the
// same shape in Go's register ABI, and no pointer is ever hidden from the
// collector.
//
// Arguments travel as integers, but each is read from the call's memory, which
// is typed, on the heap and alive until the call returns. Results are received
// by the function in layouts.go that has pointers in exactly the registers where
// they do. It stores all nine registers by ordinary assignments, with their write
// barriers, to words of that memory which have pointers in the same places.
// Registers that the method does not set are received as integers. An error
// that did not fit the registers is on the stack, and is looked at only then.

//go:generate go run generate.go

// Available says that this build has the typed call.
const Available = true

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

// registers is the way between a call's memory and the registers.
type registers struct {
	arguments []word
	call      func(fn, receiver, to p, last *error, args arguments)
	// to is the offset of the words that the result registers are stored in.
	to uintptr
	// scatter lists the results, unless those words are the results themselves,
	// as they are where no two fields share a word.
	scatter []word
	// spills says that the last result is an error on the stack, and last is its offset.
	spills bool
	last   uintptr
}

// assign places the parameters and results of t, which are the fields of
// layout, in registers. It returns nil if they do not fit, and else the type of
// a further field that the call's memory needs: that also lets a whole word be
// read at any argument.
func assign(t, layout reflect.Type) (*registers, reflect.Type) {
	args, argsOK := flattenFields(layout, 0, t.NumIn())
	out, outOK := flattenFields(layout, t.NumIn(), layout.NumField())
	r := &registers{arguments: args}
	if len(out) > resultWords && t.Out(t.NumOut()-1) == reflect.TypeFor[error]() {
		r.spills, r.last, out = true, out[len(out)-2].offset, out[:len(out)-2]
	}
	if t.IsVariadic() || !argsOK || !outOK || len(args) > argumentWords || len(out) > resultWords {
		return nil, nil
	}
	pointers, inPlace := 0, len(out) > 0 && (!r.spills || len(out) == resultWords)
	words := slices.Repeat([]reflect.Type{reflect.TypeFor[i]()}, resultWords)
	for n, w := range out {
		if w.pointer {
			pointers, words[n] = pointers|1<<n, reflect.TypeFor[p]()
		}
		inPlace = inPlace && w.offset%wordSize == 0 && w.offset == out[0].offset+uintptr(n)*wordSize
	}
	r.call = layouts[pointers]
	if inPlace {
		r.to = out[0].offset
		return r, reflect.ArrayOf(max(resultWords-len(out), 1), reflect.TypeFor[i]())
	}
	r.to, r.scatter = (layout.Size()+wordSize-1)&^(wordSize-1), out
	return r, structOf(words)
}

// Bind returns the typed call of method, a reflect.Method's Func of this
// signature, on receiver. It returns nil if the call is not one that it handles.
func (s *Signature) Bind(method, receiver reflect.Value) Func {
	r := s.registers
	if r == nil || receiver.Kind() != reflect.Pointer {
		return nil
	}
	fn, self := *(*p)(holderOf(method)), receiver.UnsafePointer()
	return func(memory *Memory) {
		base := memory.base
		var args [argumentWords]i
		for n, w := range r.arguments {
			args[n%argumentWords] = *(*i)(unsafe.Add(base, w.offset)) & (^i(0) >> (8 * (wordSize - w.size) % 64))
		}
		var last *error
		if r.spills {
			last = (*error)(unsafe.Add(base, r.last))
		}
		r.call(fn, self, unsafe.Add(base, r.to), last, *(*arguments)(p(&args)))
		if r.scatter != nil {
			r.spread(base)
		}
		runtime.KeepAlive(base)
	}
}

// holderOf returns a pointer to the func value of method.
func holderOf(method reflect.Value) p {
	holder := reflect.New(method.Type())
	holder.Elem().Set(method)
	return holder.UnsafePointer()
}

// Memory is that of a call.
type Memory struct {
	// Value is a struct of the signature's Layout.
	Value reflect.Value
	base  p
}

// NewMemory returns zeroed memory for a call.
func (s *Signature) NewMemory() Memory {
	v := reflect.New(s.Layout)
	return Memory{Value: v.Elem(), base: v.UnsafePointer()}
}

// spread moves each result from its word to its field.
func (r *registers) spread(base p) {
	for n, w := range r.scatter {
		from, to := unsafe.Add(base, r.to+uintptr(n)*wordSize), unsafe.Add(base, w.offset)
		if w.pointer {
			*(*p)(to) = *(*p)(from)
		} else { // the low bytes come first
			copy(unsafe.Slice((*byte)(to), w.size), (*[wordSize]byte)(from)[:])
		}
	}
}
