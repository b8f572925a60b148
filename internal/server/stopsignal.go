package server

import (
	"context"
	"errors"
)

// This file tells streams that the server is stopping. The signal travels in the
// request's context, so it reaches an application behind a mux.

// ErrStopping is the cause of a stream's context ending with the server.
var ErrStopping = errors.New("mvc: the server is stopping")

type key struct{}

// WithStopSignal returns base with a stop signal, which fires when stopping is done.
func WithStopSignal(base, stopping context.Context) context.Context {
	return context.WithValue(base, key{}, stopping)
}

// NotifyOnStop calls cancel with ErrStopping when the stop signal in ctx fires. It
// does nothing if ctx has no signal. release ends the watch.
func NotifyOnStop(ctx context.Context, cancel context.CancelCauseFunc) (release func() bool) {
	stopping, ok := ctx.Value(key{}).(context.Context)
	if !ok {
		return func() bool { return false }
	}
	return context.AfterFunc(stopping, func() { cancel(ErrStopping) })
}
