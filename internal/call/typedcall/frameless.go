//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"context"
	"reflect"
)

// Invariant: the method is called as a function with its own results, and with
// a context for an argument even if it takes none, which leaves two registers unread.

// Frameless returns the call, without memory, of a method that takes nothing or a
// context, and returns nothing, a string, an error or the last two. It returns
// nil for any other.
func Frameless(method, receiver reflect.Value) func(context.Context) (string, error) {
	t := method.Type()
	if receiver.Kind() != reflect.Pointer || t.NumIn() > 2 || (t.NumIn() == 2 && t.In(1) != reflect.TypeFor[context.Context]()) {
		return nil
	}
	fn, self := holderOf(method), receiver.UnsafePointer()
	isText := t.NumOut() > 0 && t.Out(0) == reflect.TypeFor[string]()
	fails := t.NumOut() > 0 && t.Out(t.NumOut()-1) == reflect.TypeFor[error]()
	switch n := t.NumOut(); {
	case n == 0:
		call := *(*func(p, context.Context))(fn)
		return func(ctx context.Context) (string, error) { call(self, ctx); return "", nil }
	case n == 1 && fails:
		call := *(*func(p, context.Context) error)(fn)
		return func(ctx context.Context) (string, error) { return "", call(self, ctx) }
	case n == 1 && isText:
		call := *(*func(p, context.Context) string)(fn)
		return func(ctx context.Context) (string, error) { return call(self, ctx), nil }
	case n == 2 && isText && fails:
		call := *(*func(p, context.Context) (string, error))(fn)
		return func(ctx context.Context) (string, error) { return call(self, ctx) }
	default:
		return nil
	}
}
