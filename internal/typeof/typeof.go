// Package typeof answers the questions about a type that package reflect has no call for.
package typeof

import "reflect"

// Pointee returns T for a pointer to T, and any other type as it is.
func Pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}
