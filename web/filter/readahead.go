package filter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"
)

// readAhead is a body that a goroutine reads into memory until it is stopped.
// Read gives what that has read, and then the rest.
type readAhead struct {
	io.ReadCloser
	done chan struct{} // closed when the goroutine has returned

	mu      sync.Mutex
	seen    net.Buffers
	err     error // that ended the goroutine's reading
	stopped bool
}

// startReadAhead begins to read body, up to its end or to just past limit.
func startReadAhead(body io.ReadCloser, limit int64) *readAhead {
	b := &readAhead{ReadCloser: body, done: make(chan struct{})}
	go b.fill(limit)
	return b
}

func (b *readAhead) fill(limit int64) {
	const firstPiece, largestPiece = 512, 64 << 10
	defer close(b.done)
	defer func() {
		if value := recover(); value != nil { // of an earlier filter's reader; here it would end the process
			b.keep(nil, fmt.Errorf("filter.Shed: reading the body panicked: %v", value))
		}
	}()
	var room []byte
	for size, more := int64(0), true; more && size <= limit; {
		if len(room) == 0 {
			room = make([]byte, min(max(size, firstPiece), largestPiece))
		}
		n, err := b.ReadCloser.Read(room)
		more = b.keep(room[:n], err)
		room = room[n:]
		size += int64(n)
	}
}

// keep adds the outcome of a read, and reports whether to go on.
func (b *readAhead) keep(data []byte, err error) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	// Data that continues the last piece joins it, so that a body sent byte by byte takes no more memory.
	if last := len(b.seen) - 1; last >= 0 && cap(b.seen[last]) > len(b.seen[last]) {
		b.seen[last] = b.seen[last][:len(b.seen[last])+len(data)]
	} else if len(data) > 0 {
		b.seen = append(b.seen, data)
	}
	b.err = err
	return err == nil && !b.stopped
}

// stop has the goroutine return after its present read, and returns the error that has
// ended its reading. That is nil if it may still be in a read.
func (b *readAhead) stop(request context.Context) error {
	// When a read fails, the server cancels the request a moment before that read returns.
	const moment = 100 * time.Millisecond
	if errors.Is(request.Err(), context.Canceled) {
		select {
		case <-b.done:
		case <-time.After(moment):
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stopped = true
	return b.err
}

func (b *readAhead) Read(p []byte) (int, error) {
	if n := b.replay(p); n > 0 || len(p) == 0 {
		return n, nil
	}
	<-b.done
	if n := b.replay(p); n > 0 {
		return n, nil
	}
	if b.err != nil {
		return 0, b.err
	}
	return b.ReadCloser.Read(p)
}

// replay moves what has been read so far into p.
func (b *readAhead) replay(p []byte) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	n, _ := b.seen.Read(p) // its only error says that nothing is left
	return n
}
