package render

import (
	"net/http"
	"sync"
	"time"
)

const (
	// stallLimit replaces the server's write timeout, which bounds a whole answer.
	stallLimit = 30 * time.Second
	// partingLimit takes its place once the server is stopping.
	partingLimit = time.Second
)

// deadline is the write deadline of a stream. It has its own lock, so that it
// can be shortened during a write.
type deadline struct {
	w http.ResponseWriter

	mu       sync.Mutex
	at       time.Time // zero while nothing is being written
	hurried  bool
	released bool
}

// renew gives the next write its time. In HTTP/2 that is a message to another
// goroutine, so items that come in a rush share one deadline.
func (d *deadline) renew() {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch now := time.Now(); {
	case d.hurried:
		d.set(now.Add(partingLimit))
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

// hurry keeps a client that does not read from holding up the server's stop.
func (d *deadline) hurry() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.hurried = true; !d.at.IsZero() {
		d.set(time.Now().Add(partingLimit))
	}
}

// release is the last use of the writer. It leaves a deadline for what follows
// the stream: an error's answer, or what the server has yet to send.
func (d *deadline) release() {
	d.renew()
	d.mu.Lock()
	defer d.mu.Unlock()
	d.released = true
}

func (d *deadline) set(at time.Time) {
	if d.at = at; !d.released {
		_ = http.NewResponseController(d.w).SetWriteDeadline(at) // a writer without deadlines has none to outlive
	}
}
