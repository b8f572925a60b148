package frame

import (
	"reflect"
	"runtime"
	"sync/atomic"
)

// Once marks a value that a request computes at most once, by code that may be
// the user's. See [Once.Do].
type Once struct{ state atomic.Uint32 }

const (
	notStarted = iota
	running
	done
)

// Done reports whether the computation has ended.
func (o *Once) Done() bool { return o.state.Load() == done }

// computations is the state of all the Onces of one request.
type computations struct {
	running int32 // have started and not ended
	// stuck counts those of them whose goroutines are waiting in Do.
	stuck int32
	// ended is closed when the next one ends. It is nil while nobody waits.
	ended chan struct{}
}

// Do calls compute, unless o has been started, and returns when that call has
// ended, even if by a panic. It is sync.Once.Do, except for a computation that needs
// its own value, as a resolver does that asks the Exchange for what it is
// resolving. There Do does not deadlock, but returns false at once.
func (o *Once) Do(f *Frame, compute func()) bool {
	m := &f.memos
	for !o.Done() {
		m.mu.Lock()
		c := &m.computations
		if o.state.CompareAndSwap(notStarted, running) {
			c.running++
			m.mu.Unlock()
			m.run(o, compute)
			return true
		}
		if o.Done() {
			m.mu.Unlock()
			return true
		}
		// If every running computation would then be waiting, none could end.
		own := computationsOnStack()
		if c.stuck+own >= c.running {
			m.mu.Unlock()
			return false
		}
		c.stuck += own
		if c.ended == nil {
			c.ended = make(chan struct{})
		}
		ended := c.ended
		m.mu.Unlock()
		<-ended
	}
	return true
}

// run calls compute, and then wakes every goroutine that waits in Do.
func (m *memos) run(o *Once, compute func()) {
	defer func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		o.state.Store(done)
		c := &m.computations
		c.running--
		c.stuck = 0
		if c.ended != nil {
			close(c.ended)
			c.ended = nil
		}
	}()
	compute()
}

var runName = runtime.FuncForPC(reflect.ValueOf((*memos).run).Pointer()).Name()

// computationsOnStack counts the calls of run that this goroutine is inside. Go has
// no other way to tell a goroutine's own computation from another's. Walking the
// stack is slow, but is needed only when a value is asked for while it is computed.
func computationsOnStack() int32 {
	callers := make([]uintptr, 64)
	for runtime.Callers(0, callers) == len(callers) {
		callers = make([]uintptr, 2*len(callers))
	}
	var count int32
	for frames, more := runtime.CallersFrames(callers), true; more; {
		var caller runtime.Frame
		caller, more = frames.Next()
		if caller.Function == runName {
			count++
		}
	}
	return count
}
