package render

import (
	"net/http"
	"sync"
	"time"
)

const (
	// stallLimit is how long one write of a stream may block. It replaces the
	// server's write timeout, which would bound the whole response.
	stallLimit = 30 * time.Second
	// stoppingLimit replaces stallLimit once the server is stopping.
	stoppingLimit = time.Second
)

// deadline is the write deadline of a stream. It has its own lock, so that it
// can be shortened during a write.
type deadline struct {
	w http.ResponseWriter

	mu       sync.Mutex
	at       time.Time // zero while nothing is being written
	stopping bool      // the server is stopping, so stoppingLimit applies
	released bool      // the stream is over, so w must not be used
}

// renew sets the deadline for the next write. In HTTP/2 that costs a message to
// another goroutine, so a deadline that was set within the last second is kept.
func (d *deadline) renew() {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch now := time.Now(); {
	case d.stopping:
		d.set(now.Add(stoppingLimit))
	case d.at.Sub(now) < stallLimit-time.Second:
		d.set(now.Add(stallLimit))
	}
}

// lift removes the deadline, which in HTTP/2 would fire while the stream is idle.
func (d *deadline) lift() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.set(time.Time{})
}

// shorten switches to stoppingLimit, also for a write in progress, so that a
// client that does not read cannot hold up the server's shutdown.
func (d *deadline) shorten() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.stopping = true
	if !d.at.IsZero() {
		d.set(time.Now().Add(stoppingLimit))
	}
}

// release is the last use of the writer. It leaves a deadline for what follows
// the stream: an error response, or what the server has yet to flush.
func (d *deadline) release() {
	d.renew()
	d.mu.Lock()
	defer d.mu.Unlock()
	d.released = true
}

func (d *deadline) set(at time.Time) {
	d.at = at
	if !d.released {
		// A writer that does not support deadlines has no write timeout to replace.
		_ = http.NewResponseController(d.w).SetWriteDeadline(at)
	}
}
