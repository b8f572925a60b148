// Package call calls a handler method with arguments that a request fills in.
package call

import (
	"reflect"
	"strconv"
	"sync"

	"github.com/mvc/mvc/internal/plan"
)

// Fill sets a method's arguments, which are zero and addressable. Their memory
// is reused, so no pointer into it may reach user code.
type Fill func(f *plan.Frame, args []reflect.Value) error

// Read takes a method's results.
type Read func(f *plan.Frame, results []reflect.Value) error

// slots is the memory of one call. Each argument is a field of the
// parameter's own type, which spares reflect a conversion for interfaces.
type slots struct {
	all    reflect.Value
	values []reflect.Value // the receiver, then the fields of all
}

// Compile returns the step that fills m's arguments, calls it and reads its results.
func Compile(m *plan.Method, fill Fill, read Read) plan.Step {
	fn, t := m.Public.Method().Func, m.Type()
	if t.NumIn() == 1 {
		receiver := []reflect.Value{m.Receiver}
		return func(f *plan.Frame) error {
			if err := fill(f, nil); err != nil {
				return err
			}
			return read(f, fn.Call(receiver))
		}
	}
	layout := sync.OnceValue(func() reflect.Type { return layoutOf(t) })
	pool := sync.Pool{New: func() any { return newSlots(m.Receiver, layout()) }}
	return func(f *plan.Frame) error {
		s := pool.Get().(*slots)
		var results []reflect.Value
		err := fill(f, s.values[1:])
		if err == nil {
			results = fn.Call(s.values)
		}
		s.all.SetZero()
		pool.Put(s)
		if err != nil {
			return err
		}
		return read(f, results)
	}
}

func layoutOf(method reflect.Type) reflect.Type {
	fields := make([]reflect.StructField, method.NumIn()-1)
	for i := range fields {
		fields[i] = reflect.StructField{Name: "P" + strconv.Itoa(i), Type: method.In(i + 1)}
	}
	return reflect.StructOf(fields)
}

func newSlots(receiver reflect.Value, layout reflect.Type) *slots {
	s := &slots{all: reflect.New(layout).Elem(), values: []reflect.Value{receiver}}
	for i := range layout.NumField() {
		s.values = append(s.values, s.all.Field(i))
	}
	return s
}
