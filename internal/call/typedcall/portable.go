//go:build purego || !amd64 || !gc || go1.28

package typedcall

import (
	"context"
	"reflect"
)

// Available says that this build has the typed call.
const Available = false

type callPlan struct{}

func planCall(_, _ reflect.Type, _ bool) *callPlan { return nil }

// Bind returns nil: on this build, every method is called through reflect.
func (*Signature) Bind(_, _ reflect.Value) Func { return nil }

// Call is never reached: on this build, OfFunction returns nil.
func (*Function) Call(any, *Memory) {}

// Frameless returns nil, like Bind.
func Frameless(_, _ reflect.Value) func(context.Context) (string, error) { return nil }

// Memory holds the arguments and results of one call.
type Memory struct {
	// Value is a struct of the signature's Layout.
	Value reflect.Value
}

// NewMemory returns zeroed memory for a call.
func (s *Signature) NewMemory() Memory { return Memory{reflect.New(s.Layout).Elem()} }
