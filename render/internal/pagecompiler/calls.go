package pagecompiler

import (
	"reflect"
	"sync/atomic"

	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/reflectx"
)

// This file calls methods, and the functions that signatures.go does not list: by the
// typed call where the build has it, and otherwise through reflect.

// caller calls the functions of one type. There is one for each type, so the program bounds their number.
type caller struct {
	signature *typedcall.Function
	index     int // of its memory in each machine
	fails     bool
	result    resultKind
}

// resultKind says how a result gets out of the call's memory, which the next call overwrites.
type resultKind uint8

const (
	copied   resultKind = iota
	lendable            // a string or a number without methods, which a printer may read in place
	truth
	boxed // an interface
)

var (
	callers     reflectx.Cache[*caller]
	callerCount atomic.Int64
)

// callerOf returns the caller for a function type that a template can call, or nil if it is left to reflect.
func callerOf(t reflect.Type) *caller {
	return callers.Get(t, newCaller)
}

func newCaller(t reflect.Type) *caller {
	signature := typedcall.OfFunction(t)
	if signature == nil {
		return nil
	}
	c := &caller{signature: signature, index: int(callerCount.Add(1) - 1), fails: t.NumOut() == 2}
	out := t.Out(0)
	switch zero := reflect.Zero(out); {
	case out == reflect.TypeFor[bool]():
		c.result = truth
	case out.Kind() == reflect.Interface:
		c.result = boxed
	case reflect.PointerTo(out).NumMethod() > 0:
	case out.Kind() == reflect.String || zero.CanInt() || zero.CanUint() || zero.CanFloat():
		c.result = lendable
	}
	return c
}

// callMemory is where one machine keeps the arguments and results of one caller. User
// code gets copies of them. It is cleared at the end of a run.
type callMemory struct {
	typedcall.Memory
	fields []reflect.Value
	inUse  bool
}

func (m *Machine) memoryOf(c *caller) *callMemory {
	for len(m.memories) <= c.index {
		m.memories = append(m.memories, nil)
	}
	memory := m.memories[c.index]
	if memory == nil {
		memory = &callMemory{Memory: c.signature.NewMemory()}
		for _, field := range memory.Value.Fields() {
			memory.fields = append(memory.fields, field)
		}
		m.memories[c.index] = memory
	}
	if !memory.inUse {
		memory.inUse = true
		m.used = append(m.used, memory)
	}
	return memory
}

func (m *Machine) clearMemories() {
	for _, memory := range m.used {
		memory.Value.SetZero()
		memory.inUse = false
	}
	m.used = m.used[:0]
}

// call calls a function with the arguments on the stack from index from on, and pops them.
// c is the function's caller.
func (m *Machine) call(site *callSite, c *caller, function any, from int) reflect.Value {
	if c == nil {
		return m.callByReflection(site, function, from)
	}
	memory, arguments := m.memoryOf(c), m.arguments[from:]
	for i, v := range arguments {
		if !v.CanInterface() { // it is of an unexported field, and the error is reflect's
			return m.callByReflection(site, function, from)
		}
		memory.fields[i].Set(v)
	}
	m.pop(from)
	m.calling = site
	c.signature.Call(function, &memory.Memory)
	results := memory.fields[len(arguments):]
	var err error
	if c.fails && !results[1].IsNil() {
		err, _ = reflect.TypeAssert[error](results[1])
	}
	m.returned(err)

	switch v := results[0]; {
	case c.result == lendable && site.isPrinted:
		return v
	case c.result == truth:
		return reflect.ValueOf(v.Bool())
	case c.result == boxed:
		return v.Convert(v.Type()) // a copy that is still of the interface's type
	default:
		return unwrapped(reflect.ValueOf(v.Interface()))
	}
}

func (m *Machine) callByReflection(site *callSite, function any, from int) reflect.Value {
	m.calling = site
	results := reflect.ValueOf(function).Call(m.arguments[from:])
	var err error
	if len(results) == 2 {
		err, _ = reflect.TypeAssert[error](results[1])
	}
	m.returned(err)
	m.pop(from)
	return unwrapped(results[0])
}
