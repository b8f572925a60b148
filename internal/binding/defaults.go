package binding

import "reflect"

// DefaultSetter stores a field's default in dst. Each call makes a fresh value, so
// that requests share no slice or pointer.
type DefaultSetter func(dst reflect.Value)

// DefaultParser turns the default tag of a field into its DefaultSetter. It returns nil for
// a field without the tag, and an error that names the fix for a tag that does
// not convert.
type DefaultParser func(field reflect.StructField) (DefaultSetter, error)
