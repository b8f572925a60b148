//go:build purego || !amd64 || !gc || go1.27

package typedcall

import "reflect"

// Compile returns nil: on this build, every method is called through reflect.
func Compile(_, _ reflect.Value) Func { return nil }
