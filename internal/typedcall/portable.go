//go:build purego || !amd64 || !gc || go1.28

package typedcall

import "reflect"

// Available says that this build has the typed call.
const Available = false

type registers struct{}

func assign(_, _ reflect.Type) (*registers, reflect.Type) { return nil, nil }

// Bind returns nil: on this build, every method is called through reflect.
func (*Signature) Bind(_, _ reflect.Value) Func { return nil }
