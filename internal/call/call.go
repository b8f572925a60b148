// Package call calls a handler method with the arguments that a request fills in:
// by package typedcall where it can, and else by reflect.Value.Call.
package call

import (
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
)

// Arguments are a method's arguments, zero and addressable. Their memory is
// reused, so no pointer into it may reach user code.
type Arguments struct {
	Values []reflect.Value
	// Pointers has the address of each, for those who know its type.
	Pointers []any
}

// Fill sets a method's arguments.
type Fill func(f *frame.Frame, args *Arguments) error

// Read takes a method's results. Their memory may be reused, like that of the arguments.
type Read func(f *frame.Frame, results []reflect.Value) error

// Compiler compiles the calls of one application. Methods that have the same
// parameters and results share their memory, so that a table of many routes
// needs no more of it than one of a few.
type Compiler struct {
	signatures map[reflect.Type]*signature
	byMethod   map[reflect.Type]*signature // by the type with its receiver, which is quicker to look up
}

// signature is the parameter and result types that some methods share.
type signature struct {
	*typedcall.Signature
	in, out int
	slot    int // where a frame's Scratch keeps the memory
	// frameless pools the *framelessMemory of requests that have no frame to keep it.
	frameless sync.Pool
}

// memory holds the arguments and results of one call. Each argument is a field of the parameter's own
// type, which spares reflect a conversion for interfaces.
type memory struct {
	Arguments
	typedcall.Memory
	in  []reflect.Value // for reflect: the receiver, then the arguments
	out []reflect.Value
}

// Compile returns the step that fills m's arguments, calls it and reads its results.
func (c *Compiler) Compile(m *plan.Method, fill Fill, read Read) frame.Step {
	fn, receiver := m.Public.Method().Func, m.Receiver
	s := c.signatureOf(fn.Type())
	typed := s.Bind(fn, receiver)
	return func(f *frame.Frame) error {
		mem, ok := f.Scratch.Take(s.slot).(*memory)
		if !ok {
			mem = s.newMemory()
		}
		err := fill(f, &mem.Arguments)
		switch {
		case err != nil:
		case typed != nil:
			typed(&mem.Memory)
			err = read(f, mem.out)
		default:
			mem.in[0] = receiver
			err = read(f, fn.Call(mem.in))
		}
		mem.Value.SetZero()
		f.Scratch.Keep(s.slot, mem)
		return err
	}
}

// signatureOf returns the signature of a method's type, whose first parameter is the receiver.
func (c *Compiler) signatureOf(method reflect.Type) *signature {
	if s := c.byMethod[method]; s != nil {
		return s
	}
	t := typedcall.WithoutReceiver(method)
	if c.signatures == nil {
		c.signatures = map[reflect.Type]*signature{}
		c.byMethod = map[reflect.Type]*signature{}
	}
	if c.signatures[t] == nil {
		c.signatures[t] = &signature{Signature: typedcall.Of(t), in: t.NumIn(), out: t.NumOut(), slot: len(c.signatures)}
	}
	c.byMethod[method] = c.signatures[t]
	return c.signatures[t]
}

func (s *signature) newMemory() *memory {
	mem := &memory{Memory: s.NewMemory(), in: make([]reflect.Value, 1+s.in)}
	mem.Values = mem.in[1:]
	for i := range s.in {
		mem.Values[i] = mem.Value.Field(i)
		mem.Pointers = append(mem.Pointers, mem.Values[i].Addr().Interface())
	}
	for i := range s.out {
		mem.out = append(mem.out, mem.Value.Field(s.in+i))
	}
	return mem
}
