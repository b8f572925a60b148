package redisstore

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
)

// maxAbandoned bounds the goroutines that a hung Redis can hold. It is well above
// the size of a client's pool, so that one hung node of a Cluster, which holds a
// command for each of its connections, does not shut off the others.
const maxAbandoned = 1000

var errBacklog = errors.New("too many commands still wait for a reply from Redis")

// reply is what a script returns.
type reply struct {
	state string
	rest  []string
}

// bound returns the context that all the commands of one method share.
func (s *store) bound(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, s.timeout, s.tooSlow)
}

// run runs a script on one key. After an error it is unknown whether it has run.
func (s *store) run(ctx context.Context, script script, key string, args ...any) (reply, error) {
	texts, err := s.await(ctx, func() ([]string, error) {
		return script(ctx, s.client, []string{key}, args...).StringSlice()
	})
	if err == nil && len(texts) < 2 {
		err = errors.New("a script's reply is incomplete")
	}
	if err != nil {
		return reply{}, fmt.Errorf("redisstore: %w", err)
	}
	return reply{state: texts[0], rest: texts[1:]}, nil
}

// await returns what command does, or an error as soon as ctx ends. The command
// has a goroutine of its own, because the client ignores the context while it
// reads from a socket, unless it has ContextTimeoutEnabled, and while it waits
// for its own locks.
func (s *store) await(ctx context.Context, command func() ([]string, error)) ([]string, error) {
	switch {
	case s.Err != nil:
		return nil, s.Err
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case s.abandoned.Load() >= maxAbandoned:
		return nil, errBacklog
	}
	var (
		texts []string
		err   error
		done  = make(chan struct{})
		// over is set when the command ends or its caller gives up, whichever is first.
		over atomic.Bool
	)
	go func() {
		defer func() {
			if v := recover(); v != nil { // as from a hook; here it would end the process
				err = fmt.Errorf("the client panicked: %v", v)
			}
			if over.Swap(true) {
				s.abandoned.Add(-1)
			}
			close(done)
		}()
		texts, err = command()
	}()
	select {
	case <-done:
	case <-ctx.Done():
		if !over.Swap(true) {
			s.abandoned.Add(1)
			return nil, context.Cause(ctx)
		}
	}
	return texts, err
}
