package server

import (
	"context"
	"errors"
)

// This file stops a server, and tells streams that it is stopping. That
// signal travels in the request's context, so it reaches an application behind a mux.

// ErrStopping is the cause of a stream's context ending with the server.
var ErrStopping = errors.New("mvc: the server is stopping")

type key struct{}

// WithStopSignal returns base with the signal, which is that stopping ends.
func WithStopSignal(base, stopping context.Context) context.Context {
	return context.WithValue(base, key{}, stopping)
}

// NotifyOnStop calls cancel with ErrStopping when the server of ctx stops, if it is
// one that tells. release ends the watch.
func NotifyOnStop(ctx context.Context, cancel context.CancelCauseFunc) (release func() bool) {
	stopping, ok := ctx.Value(key{}).(context.Context)
	if !ok {
		return func() bool { return false }
	}
	return context.AfterFunc(stopping, func() { cancel(ErrStopping) })
}
