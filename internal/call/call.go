// Package call calls a handler method with arguments that a request fills in.
package call

import (
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/typedcall"
)

// Fill sets a method's arguments, which are zero and addressable. Their memory
// is reused, so no pointer into it may reach user code.
type Fill func(f *plan.Frame, args []reflect.Value) error

// Read takes a method's results. Their memory may be reused, like that of the arguments.
type Read func(f *plan.Frame, results []reflect.Value) error

// memory is that of one call. Each argument is a field of the parameter's own
// type, which spares reflect a conversion for interfaces.
type memory struct {
	pointer, all reflect.Value
	in           []reflect.Value // the receiver, then the arguments
	out          []reflect.Value
	typed        typedcall.Func // nil if the call goes through reflect
}

// Compile returns the step that fills m's arguments, calls it and reads its results.
func Compile(m *plan.Method, fill Fill, read Read) plan.Step {
	fn := m.Public.Method().Func
	// Put off until the first call, as start-up need not pay for idle routes.
	prepare := sync.OnceValues(func() (reflect.Type, typedcall.Func) {
		return typedcall.Layout(fn.Type()), typedcall.Compile(fn, m.Receiver)
	})
	pool := sync.Pool{New: func() any {
		layout, typed := prepare()
		return newMemory(m, layout, typed)
	}}
	return func(f *plan.Frame) error {
		mem := pool.Get().(*memory)
		err := fill(f, mem.in[1:])
		switch {
		case err != nil:
		case mem.typed != nil:
			mem.typed(mem.pointer)
			err = read(f, mem.out)
		default:
			err = read(f, fn.Call(mem.in))
		}
		mem.all.SetZero()
		pool.Put(mem)
		return err
	}
}

func newMemory(m *plan.Method, layout reflect.Type, typed typedcall.Func) *memory {
	mem := &memory{pointer: reflect.New(layout), in: []reflect.Value{m.Receiver}, typed: typed}
	mem.all = mem.pointer.Elem()
	t := m.Type()
	for i := range t.NumIn() - 1 {
		mem.in = append(mem.in, mem.all.Field(i))
	}
	for i := range t.NumOut() {
		mem.out = append(mem.out, mem.all.Field(t.NumIn()-1+i))
	}
	return mem
}
