// Package errtree searches an error and those that it wraps. Unlike package
// errors, it stops at a wrapped nil pointer, whose methods would panic at a
// point where nothing is left to recover and respond.
package errtree

import (
	"reflect"
	"slices"
)

// Walk calls visit with err and each error that it wraps, outermost first, as
// errors.Is meets them, until visit returns true.
func Walk(err error, visit func(error) bool) bool {
	for err != nil {
		if v := reflect.ValueOf(err); v.Kind() == reflect.Pointer && v.IsNil() {
			return false
		}
		if visit(err) {
			return true
		}
		switch wrapper := err.(type) { //nolint:errorlint // this is the unwrapping
		case interface{ Unwrap() error }:
			err = wrapper.Unwrap()
		case interface{ Unwrap() []error }:
			return slices.ContainsFunc(wrapper.Unwrap(), func(e error) bool { return Walk(e, visit) })
		default:
			return false
		}
	}
	return false
}

// Is is errors.Is over Walk.
func Is(err, target error) bool {
	return Walk(err, func(e error) bool { return Matches(e, target) })
}

// As is errors.AsType over Walk.
func As[T error](err error) (found T, ok bool) {
	Walk(err, func(e error) bool {
		found, ok = e.(T) //nolint:errorlint // Walk unwraps
		return ok
	})
	return found, ok
}

// Matches reports whether e itself, not what it wraps, counts as target.
func Matches(e, target error) bool {
	own, ok := e.(interface{ Is(error) bool })
	return Same(e, target) || (ok && own.Is(target))
}

// Same is ==, but false for errors that cannot be compared.
func Same(a, b error) bool {
	if reflect.ValueOf(b).Kind() == reflect.Pointer {
		return a == b //nolint:errorlint // identity is meant
	}
	return reflect.TypeOf(a) == reflect.TypeOf(b) && reflect.ValueOf(a).Comparable() && a == b //nolint:errorlint // identity is meant
}
