// Package typedcall calls a method without reflect.Value.Call, which costs more
// than all the rest of a small request.
//
// It handles methods with a pointer receiver whose arguments fit eight integer
// registers and whose results fit nine, a last error aside.
// For any other method, on architectures
// and Go versions that are not tested, and under the build tag purego, [Compile]
// declines and the caller uses reflect.
package typedcall

import (
	"reflect"
	"strconv"
)

// Layout returns the type of a call's memory: a struct with a field for each of
// the method's parameters after the receiver, then one for each result. Its
// last field is padding, so that a whole word can be read at any argument.
func Layout(method reflect.Type) reflect.Type {
	var fields []reflect.StructField
	add := func(t reflect.Type) {
		fields = append(fields, reflect.StructField{Name: "F" + strconv.Itoa(len(fields)), Type: t})
	}
	for i := 1; i < method.NumIn(); i++ {
		add(method.In(i))
	}
	for t := range method.Outs() {
		add(t)
	}
	add(reflect.TypeFor[uintptr]())
	return reflect.StructOf(fields)
}

// Func calls a method with the arguments in memory, which reflect.New has made
// of its [Layout], and stores the results there.
type Func func(memory reflect.Value)
