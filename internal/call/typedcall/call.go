//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"reflect"
	"unsafe"
)

// Invariant: wherever the collector can stop the goroutine, each pointer is in a
// place that is typed as one, and nothing else is.
//
// Arguments are copied from the call's memory, which is typed, on the heap and alive
// until the call returns. While the method runs, its own stack maps cover them and its
// results. From its return on, the code in call_amd64.s runs, which the runtime never
// preempts, and which calls no Go code. It sorts the results: numbers go to the
// memory, and pointers to an array of pointers on the stack, which needs no write
// barrier. Go code then assigns those to the memory, with barriers. The runtime's
// own reflectcall receives registers in the same way.

// Available says that this build has the typed call.
const Available = true

type p = unsafe.Pointer

// The limits of callNarrow and callWide: the size of the frame, and the number of
// pointers among the results. There are two so that most calls need little stack.
const (
	narrowFrame, narrowPointers = 384, 10
	wideFrame, widePointers     = 2048, 96
)

// callNarrow calls the func value fn with the arguments in memory. It stores the
// results there too, except for their pointers.
//
//go:noescape
func callNarrow(plan *callPlan, memory, fn, receiver unsafe.Pointer, pointers *[narrowPointers]unsafe.Pointer)

// callWide is callNarrow with more room.
//
//go:noescape
func callWide(plan *callPlan, memory, fn, receiver unsafe.Pointer, pointers *[widePointers]unsafe.Pointer)

// callPlan maps a call's memory to the frame of callNarrow or callWide. That frame
// has the arguments on the stack, then the results on the stack, and then a word for
// each register. While the method runs, that last area is its room for spills.
type callPlan struct {
	arguments []move // each is copied as a whole word, in this order
	numbers   []move // the results that are not pointers
	pointers  []move // the other results
	registers uintptr
	hasFloats bool
	isWide    bool
	// hasReceiver says that the first register takes a pointer that is not in the memory.
	hasReceiver bool
}

// move pairs an offset in the memory with one in the frame.
type move struct{ memory, frame, size uintptr }

// planCall plans the call of a t, whose parameters and results are the fields of
// the struct memory. It returns nil if they are too large.
func planCall(t, memory reflect.Type, hasReceiver bool) *callPlan {
	if t.IsVariadic() || memory.Size() > wideFrame {
		return nil
	}
	var in assigner
	if hasReceiver {
		in = assigner{ints: 1, spill: wordSize}
	}
	for n := range t.NumIn() {
		in.assign(memory.Field(n))
	}
	out := assigner{stack: alignUp(in.stack, wordSize)}
	for n := range t.NumOut() {
		out.assign(memory.Field(t.NumIn() + n))
	}

	plan := &callPlan{registers: alignUp(out.stack, wordSize), hasFloats: in.floats+out.floats > 0, hasReceiver: hasReceiver}
	// The registers come last, since the last word on the stack may reach into the first of them.
	for _, inRegister := range []bool{false, true} {
		for _, at := range in.places {
			if at.inRegister == inRegister {
				plan.arguments = append(plan.arguments, plan.moveOf(at))
			}
		}
	}
	for _, at := range out.places {
		if at.pointer {
			plan.pointers = append(plan.pointers, plan.moveOf(at))
		} else {
			plan.numbers = append(plan.numbers, plan.moveOf(at))
		}
	}
	frame := plan.registers + max(in.spill, (intRegisters+floatRegisters)*wordSize)
	if frame > wideFrame || len(plan.pointers) > widePointers {
		return nil
	}
	plan.isWide = frame > narrowFrame || len(plan.pointers) > narrowPointers
	return plan
}

func (plan *callPlan) moveOf(at place) move {
	if at.inRegister {
		return move{at.offset, plan.registers + at.at, at.size}
	}
	return move{at.offset, at.at, at.size}
}

// Bind returns the typed call of method, a reflect.Method's Func of this
// signature, on receiver. It returns nil if the call is not one that it handles.
func (s *Signature) Bind(method, receiver reflect.Value) Func {
	if s.plan == nil || receiver.Kind() != reflect.Pointer {
		return nil
	}
	plan, fn, self := s.plan, *(*p)(holderOf(method)), receiver.UnsafePointer()
	if plan.isWide {
		return func(memory *Memory) {
			var pointers [widePointers]p
			callWide(plan, memory.base, fn, self, &pointers)
			plan.storePointers(memory.base, pointers[:])
		}
	}
	return func(memory *Memory) {
		var pointers [narrowPointers]p
		callNarrow(plan, memory.base, fn, self, &pointers)
		plan.storePointers(memory.base, pointers[:])
	}
}

// Call calls function, which is of f's type, with the arguments in memory, and stores the results there.
func (f *Function) Call(function any, memory *Memory) {
	if reflect.TypeOf(function) != f.typ {
		panic("typedcall: the function is not of the planned type")
	}
	fn := (*[2]p)(p(&function))[1] // an interface holds a func value in its second word
	if f.plan.isWide {
		f.callWide(fn, memory)
		return
	}
	var pointers [narrowPointers]p
	callNarrow(f.plan, memory.base, fn, nil, &pointers)
	f.plan.storePointers(memory.base, pointers[:])
}

// callWide is apart so that other calls do not have its array on their stack.
//
//go:noinline
func (f *Function) callWide(fn p, memory *Memory) {
	var pointers [widePointers]p
	callWide(f.plan, memory.base, fn, nil, &pointers)
	f.plan.storePointers(memory.base, pointers[:])
}

func (plan *callPlan) storePointers(memory p, pointers []p) {
	for n, m := range plan.pointers {
		*(*p)(unsafe.Add(memory, m.memory)) = pointers[n]
	}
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
