package frame

import (
	"context"
	"sync/atomic"
	"time"
)

// timeoutContext is context.WithTimeout, except that it starts its timer only when
// somebody waits for it. A request that is served from memory, or refused, never does.
type timeoutContext struct {
	parent   context.Context
	deadline time.Time

	// started is nil until Done is called or there is an error. From then on it answers for c.
	started atomic.Pointer[startedContext]
}

type startedContext struct {
	context.Context
	cancel context.CancelFunc
}

// canceledEarly stands for every context that was canceled before it had started.
var canceledEarly = func() *startedContext {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return &startedContext{ctx, cancel}
}()

func (c *timeoutContext) Deadline() (time.Time, bool) {
	if inherited, ok := c.parent.Deadline(); ok && inherited.Before(c.deadline) {
		return inherited, true
	}
	return c.deadline, true
}

func (c *timeoutContext) Done() <-chan struct{} { return c.start().Done() }

func (c *timeoutContext) Err() error {
	if c.started.Load() == nil && !c.expired() && c.parent.Err() == nil {
		return nil
	}
	return c.start().Err()
}

// Value also serves package context, which finds the cause of an error, and the context
// that cancels a child, under a key of its own. It calls Err or Done before it asks.
func (c *timeoutContext) Value(key any) any {
	if started := c.started.Load(); started != nil {
		if value := started.Value(key); value != nil || started != canceledEarly {
			return value
		}
	}
	return c.parent.Value(key)
}

// String keeps fmt from reading the fields while another goroutine sets them.
func (c *timeoutContext) String() string { return "mvc.timeout(" + c.deadline.String() + ")" }

func (c *timeoutContext) expired() bool { return time.Until(c.deadline) <= 0 }

// start returns the context that does the work, which it makes on the first call.
func (c *timeoutContext) start() *startedContext {
	if started := c.started.Load(); started != nil {
		return started
	}
	ctx, cancel := context.WithDeadline(c.parent, c.deadline)
	if !c.started.CompareAndSwap(nil, &startedContext{ctx, cancel}) {
		cancel() // another goroutine was first
	}
	return c.started.Load()
}

func (c *timeoutContext) cancel() {
	_ = c.Err() // starts a context that has ended by itself, which so keeps its reason
	if !c.started.CompareAndSwap(nil, canceledEarly) {
		c.started.Load().cancel()
	}
}
