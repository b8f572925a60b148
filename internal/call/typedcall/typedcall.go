// Package typedcall calls a method without reflect.Value.Call, which costs more
// than all the rest of a small request.
//
// It handles methods with a pointer receiver whose arguments and results take up to
// about 1,800 bytes, with up to 96 pointers among the results. For any other method,
// on architectures and Go versions that are not tested, and under the build tag
// purego, [Signature.Bind] declines and the caller uses reflect.
package typedcall

import (
	"reflect"
	"slices"
	"strconv"
)

// Signature is the parameters and results of methods, whatever their receivers.
type Signature struct {
	// Layout is the type of a call's memory: a struct with a field for each
	// parameter, then one for each result, then one of padding.
	Layout reflect.Type

	plan *callPlan // nil if the call is left to reflect
}

// WithoutReceiver returns the type of a method without its first parameter.
func WithoutReceiver(method reflect.Type) reflect.Type {
	return reflect.FuncOf(slices.Collect(method.Ins())[1:], slices.Collect(method.Outs()), method.IsVariadic())
}

// Of returns the signature of the function type t, which has no receiver.
func Of(t reflect.Type) *Signature { return signatureOf(t, true) }

// Function calls the functions of one type. All their arguments are in the call's
// memory, even a method's receiver, which may be of any kind.
type Function struct {
	*Signature
	typ reflect.Type
}

// OfFunction returns the Function for t, or nil if its calls are left to reflect.
func OfFunction(t reflect.Type) *Function {
	if s := signatureOf(t, false); s.plan != nil {
		return &Function{s, t}
	}
	return nil
}

func signatureOf(t reflect.Type, hasReceiver bool) *Signature {
	types := slices.AppendSeq(slices.Collect(t.Ins()), t.Outs())
	layout := structOf(append(types, reflect.TypeFor[uint64]())) // so that a whole word can be read at any argument
	return &Signature{Layout: layout, plan: planCall(t, layout, hasReceiver)}
}

func structOf(types []reflect.Type) reflect.Type {
	fields := make([]reflect.StructField, len(types))
	for i, t := range types {
		fields[i] = reflect.StructField{Name: "F" + strconv.Itoa(i), Type: t}
	}
	return reflect.StructOf(fields)
}

// Func calls a method with the arguments in memory, and stores the results there.
type Func func(memory *Memory)
