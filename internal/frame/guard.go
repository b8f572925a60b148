package frame

import (
	"errors"
	"sync"
	"sync/atomic"
)

// Guard makes the reads of an Exchange safe on any goroutine, while the request's
// own goroutine goes on with the frame. The rule is:
//
//   - Only the request's goroutine changes W, R, Handler, Path, Err, Progress
//     and Result. It holds the guard to change them, and needs none to read them.
//   - Code that an Exchange's read can reach holds the guard to read those, and to
//     touch whatever it makes on first use. It never touches the response's header.
//   - No user code and no I/O runs while the guard is held.
//
// Until user code has a pointer into the frame there is no other goroutine, so
// Lock and Unlock do nothing.
type Guard struct {
	mu     sync.Mutex
	shared bool // user code has a pointer into the frame, which is then not pooled
	over   atomic.Bool
}

// Lock takes the guard.
func (g *Guard) Lock() {
	if g.shared {
		g.mu.Lock()
	}
}

// Unlock releases the guard.
func (g *Guard) Unlock() {
	if g.shared {
		g.mu.Unlock()
	}
}

// share is called before a pointer into the frame is handed out. The first call
// is on the request's goroutine, and later ones only read.
func (g *Guard) share() {
	if !g.shared {
		g.shared = true
	}
}

// Shared reports whether user code has a pointer into the frame.
func (g *Guard) Shared() bool { return g.shared }

// Over reports whether the request has ended.
func (g *Guard) Over() bool { return g.over.Load() }

// ErrOver is the error of a change to a request that has ended.
var ErrOver = errors.New("mvc: the request is over, so nothing of it can be changed or written; do it before the handler returns")
