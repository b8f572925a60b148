// Package shutdown stops a server, and tells streams that it is stopping. That
// signal travels in the request's context, so it reaches an application behind a mux.
package shutdown

import (
	"context"
	"errors"
)

// ErrStopping is the cause of a stream's context ending with the server.
var ErrStopping = errors.New("mvc: the server is stopping")

type key struct{}

// With returns base with the signal, which is that stopping ends.
func With(base, stopping context.Context) context.Context {
	return context.WithValue(base, key{}, stopping)
}

// Notify calls cancel with ErrStopping when the server of ctx stops, if it is
// one that tells. release ends the watch.
func Notify(ctx context.Context, cancel context.CancelCauseFunc) (release func() bool) {
	stopping, ok := ctx.Value(key{}).(context.Context)
	if !ok {
		return func() bool { return false }
	}
	return context.AfterFunc(stopping, func() { cancel(ErrStopping) })
}
