package server

import (
	"cmp"
	"net"
	"net/http"
	"sync"
)

// This file saves a system call, and a packet, on a response over 4 KiB. net/http
// fills its buffer with the header and the start of the body, writes that, and then
// writes the rest. Here the first write is kept back and goes out with the second,
// by writev. Nothing is kept once the handler's Write has returned.

// maxKept is the size of that buffer, with room for the overhead of TLS.
const maxKept = 4<<10 + 256

// joiner is the state of a connection's join.
type joiner struct {
	// mu is held during a write. It keeps the bytes in order when TLS writes from the goroutine that reads.
	mu       sync.Mutex
	keepNext bool
	kept     *keptWrite
}

// keptWrite is a copy of the first write, and the arguments of writev.
type keptWrite struct {
	bytes   [maxKept]byte
	parts   [2][]byte
	buffers net.Buffers
}

var keptWrites = sync.Pool{New: func() any { return new(keptWrite) }}

// writeJoined writes p to w, which is net/http's HTTP/1 writer on c.
func (c *conn) writeJoined(w http.ResponseWriter, p []byte) (int, error) {
	c.joiner.setKeepNext(true)
	n, err := w.Write(p)
	if !c.joiner.setKeepNext(false) {
		return n, err
	}
	// The rest is in net/http's buffer, and takes the first write along.
	err = cmp.Or(err, http.NewResponseController(w).Flush())
	if !c.joiner.setKeepNext(false) {
		return n, err
	}
	// There was no rest. net/http does not see this write fail, so it must find the connection closed.
	if _, failure := c.Write(nil); failure != nil {
		_ = c.Close()
		return 0, failure
	}
	return n, err
}

// setKeepNext says whether to keep the next write, and reports whether one is kept.
func (j *joiner) setKeepNext(keep bool) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.keepNext = keep && j.kept == nil
	return j.kept != nil
}

// write keeps p, or writes it to the connection after what is kept.
func (j *joiner) write(to net.Conn, p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	keep := j.keepNext && len(p) <= maxKept
	j.keepNext = false
	if keep {
		j.kept = keptWrites.Get().(*keptWrite)
		j.kept.parts[0] = append(j.kept.bytes[:0], p...)
		return len(p), nil
	}
	if j.kept == nil {
		return to.Write(p)
	}
	k := j.kept
	j.kept = nil
	defer keptWrites.Put(k)
	return k.writeWith(to, p)
}

// writeWith writes the kept bytes and then p, and returns how much of p it has written.
func (k *keptWrite) writeWith(to net.Conn, p []byte) (int, error) {
	first := len(k.parts[0])
	k.buffers = k.parts[:1]
	if len(p) > 0 {
		k.buffers = append(k.buffers, p)
	}
	n, err := k.buffers.WriteTo(to)
	k.parts[1] = nil
	return max(int(n)-first, 0), err
}
