package main

import "github.com/mvc/mvc"

// change turns a field of an update into what the store takes: nil if the field
// was not sent, and the zero value if it was null.
func change[T any](field mvc.Optional[T]) *T {
	if !field.Present() {
		return nil
	}
	value, _ := field.Get()
	return &value
}
