// Package defaults applies default tags to the fields of a body.
package defaults

import "reflect"

// Setter stores a field's default in dst. Each call makes a fresh value, so
// that requests share no slice or pointer.
type Setter func(dst reflect.Value)

// Parser turns the default tag of a field into its Setter. It returns nil for
// a field without the tag, and an error that names the fix for a tag that does
// not convert.
type Parser func(field reflect.StructField) (Setter, error)
