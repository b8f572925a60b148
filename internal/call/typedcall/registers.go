//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"reflect"
	"runtime"
	"slices"
	"unsafe"
)

// Invariant: the method is called as a function of another type that uses the
// same registers in Go's ABI, and no pointer is ever hidden from the collector.
//
// Arguments are passed as integers, but each is read from the call's memory,
// which is typed, on the heap and alive until the call returns. Results are
// received by the trampoline in trampolines.go whose result types are pointers in
// exactly the registers where the method returns pointers. It stores all nine
// registers by ordinary assignments, with their write barriers, to words of that
// memory which have pointers in the same places. Registers that the method does
// not set are received as integers. An error that did not fit the registers is
// returned on the stack, and the stack is read only in that case.

//go:generate go run generate.go

// Available says that this build has the typed call.
const Available = true

const (
	wordSize = unsafe.Sizeof(uintptr(0))
	// Of the nine registers, one holds the receiver.
	argumentWords, resultWords = 8, 9
	floatWords                 = 4
)

// The kinds of register: integer, pointer and float. The names are short
// because the generated code repeats them thousands of times.
type (
	i = uintptr
	p = unsafe.Pointer
	r = float64
)

// trampoline calls the func value fn. It stores the integer and pointer results
// at the address to and, unless last is nil, the error from the stack at last.
// It returns the float results.
type trampoline func(fn, receiver, to p, last *error, a, b, c, d, e, f, g, h i, w, x, y, z r) (r, r, r, r)

// word is a part of a value that has a register to itself.
type word struct {
	offset, size   uintptr
	pointer, float bool
}

// flatten appends the words of a t at offset. It fails for types that may go on the stack.
func flatten(words []word, t reflect.Type, offset uintptr) ([]word, bool) {
	whole := func(pointers ...bool) ([]word, bool) {
		for _, pointer := range pointers {
			words = append(words, word{offset, wordSize, pointer, false})
			offset += wordSize
		}
		return words, true
	}
	switch kind := t.Kind(); {
	case kind >= reflect.Bool && kind <= reflect.Float64:
		return append(words, word{offset, t.Size(), false, kind >= reflect.Float32}), true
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
			words, ok = flatten(words, field.Type, offset+field.Offset)
			if !ok {
				return nil, false
			}
		}
		return words, true
	default:
		return nil, false
	}
}

// flattenFields returns the words of the fields from up to to of the struct
// memory, with the floats in a list of their own.
func flattenFields(memory reflect.Type, from, to int) (words, floats []word, ok bool) {
	var all []word
	for n := from; n < to; n++ {
		all, ok = flatten(all, memory.Field(n).Type, memory.Field(n).Offset)
		if !ok {
			return nil, nil, false
		}
	}
	for _, w := range all {
		if w.float {
			floats = append(floats, w)
		} else {
			words = append(words, w)
		}
	}
	return words, floats, len(floats) <= floatWords
}

// registers maps a call's memory to the argument and result registers.
type registers struct {
	// offsets has the position in memory of each argument word, and masks the bits
	// of that word that belong to the argument. An unused register's mask is 0.
	offsets, masks [argumentWords]uintptr
	call           trampoline
	// to is the offset of the words that the result registers are stored in.
	to uintptr
	// scatter lists the results that must be copied from those words to their
	// fields. It is nil if the words are the fields themselves, which is so when
	// each result field has a word of its own.
	scatter []word
	// spills says that the last result is an error on the stack, and last is its offset.
	spills              bool
	last                uintptr
	floatsIn, floatsOut []word
}

// assign assigns registers to the parameters and results of t, which are the
// fields of the struct memory. It returns nil if they do not fit. Otherwise it
// also returns the type of a field to append to memory. That field takes the
// result registers that are not stored in place, and as padding makes it safe to
// read a whole word at any argument.
func assign(t, memory reflect.Type) (*registers, reflect.Type) {
	args, floatsIn, argsOK := flattenFields(memory, 0, t.NumIn())
	out, floatsOut, outOK := flattenFields(memory, t.NumIn(), memory.NumField())
	s := &registers{floatsIn: floatsIn, floatsOut: floatsOut}
	if len(out) > resultWords && t.Out(t.NumOut()-1) == reflect.TypeFor[error]() {
		s.spills = true
		s.last = out[len(out)-2].offset
		out = out[:len(out)-2]
	}
	if t.IsVariadic() || !argsOK || !outOK || len(args) > argumentWords || len(out) > resultWords {
		return nil, nil
	}
	for n, w := range args {
		s.offsets[n] = w.offset
		s.masks[n] = ^uintptr(0) >> (8 * (wordSize - w.size))
	}
	pointers := 0 // a bit for each result register that holds a pointer
	inPlace := len(out) > 0 && len(floatsOut) == 0 && (!s.spills || len(out) == resultWords)
	words := slices.Repeat([]reflect.Type{reflect.TypeFor[i]()}, resultWords)
	for n, w := range out {
		if w.pointer {
			pointers |= 1 << n
			words[n] = reflect.TypeFor[p]()
		}
		inPlace = inPlace && w.offset%wordSize == 0 && w.offset == out[0].offset+uintptr(n)*wordSize
	}
	s.call = trampolines[pointers]
	if inPlace {
		s.to = out[0].offset
		return s, reflect.ArrayOf(max(resultWords-len(out), 1), reflect.TypeFor[i]())
	}
	s.to = (memory.Size() + wordSize - 1) &^ (wordSize - 1)
	s.scatter = out
	return s, structOf(words)
}

// Bind returns the typed call of method, a reflect.Method's Func of this
// signature, on receiver. It returns nil if the call is not one that it handles.
func (s *Signature) Bind(method, receiver reflect.Value) Func {
	if s.registers == nil || receiver.Kind() != reflect.Pointer {
		return nil
	}
	c := &boundMethod{s.registers, *(*p)(holderOf(method)), receiver.UnsafePointer()}
	if len(c.floatsIn)+len(c.floatsOut) > 0 {
		return c.runWithFloats
	}
	if c.masks[fewWords] == 0 {
		return c.runWithFew
	}
	return c.run
}

// boundMethod is a method with its receiver, ready to be called.
type boundMethod struct {
	*registers
	fn, receiver p
}

func (s *registers) at(base p, n int) i { return *(*i)(unsafe.Add(base, s.offsets[n])) & s.masks[n] }

// spill returns where an error that comes on the stack goes, or nil.
func (s *registers) spill(base p) *error {
	if !s.spills {
		return nil
	}
	return (*error)(unsafe.Add(base, s.last))
}

func (c *boundMethod) run(memory *Memory) {
	s, base := c.registers, memory.base
	s.call(c.fn, c.receiver, unsafe.Add(base, s.to), s.spill(base),
		s.at(base, 0), s.at(base, 1), s.at(base, 2), s.at(base, 3), s.at(base, 4), s.at(base, 5), s.at(base, 6), s.at(base, 7), 0, 0, 0, 0)
	if s.scatter != nil {
		s.spread(base)
	}
	runtime.KeepAlive(base)
}

// fewWords is the most argument words that runWithFew loads: enough for a context
// or an error, and a number.
const fewWords = 3

func (c *boundMethod) runWithFew(memory *Memory) {
	s, base := c.registers, memory.base
	s.call(c.fn, c.receiver, unsafe.Add(base, s.to), s.spill(base), s.at(base, 0), s.at(base, 1), s.at(base, 2), 0, 0, 0, 0, 0, 0, 0, 0, 0)
	if s.scatter != nil {
		s.spread(base)
	}
	runtime.KeepAlive(base)
}

// runWithFloats is run for a method with float arguments or results. A float32
// travels in the low half of a float64, whose bits are only moved, never converted.
func (c *boundMethod) runWithFloats(memory *Memory) {
	s, base := c.registers, memory.base
	var x [floatWords]r
	for n, w := range s.floatsIn {
		move(p(&x[n]), unsafe.Add(base, w.offset), w.size)
	}
	x[0], x[1], x[2], x[3] = s.call(c.fn, c.receiver, unsafe.Add(base, s.to), s.spill(base),
		s.at(base, 0), s.at(base, 1), s.at(base, 2), s.at(base, 3), s.at(base, 4), s.at(base, 5), s.at(base, 6), s.at(base, 7),
		x[0], x[1], x[2], x[3])
	for n, w := range s.floatsOut {
		move(unsafe.Add(base, w.offset), p(&x[n]), w.size)
	}
	s.spread(base)
	runtime.KeepAlive(base)
}

// holderOf returns a pointer to the func value of method.
func holderOf(method reflect.Value) p {
	holder := reflect.New(method.Type())
	holder.Elem().Set(method)
	return holder.UnsafePointer()
}

// Memory holds the arguments and results of one call.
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
func (s *registers) spread(base p) {
	for n, w := range s.scatter {
		from, to := unsafe.Add(base, s.to+uintptr(n)*wordSize), unsafe.Add(base, w.offset)
		if w.pointer {
			*(*p)(to) = *(*p)(from)
		} else {
			move(to, from, w.size)
		}
	}
}

// move copies a number of size bytes. In a word, the low bytes come first.
func move(to, from p, size uintptr) {
	switch size {
	case 8:
		*(*uint64)(to) = *(*uint64)(from)
	case 4:
		*(*uint32)(to) = *(*uint32)(from)
	case 2:
		*(*uint16)(to) = *(*uint16)(from)
	default:
		*(*uint8)(to) = *(*uint8)(from)
	}
}
