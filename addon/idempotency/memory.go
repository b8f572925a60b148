package idempotency

import (
	"container/heap"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

const (
	// entryBytes is what a key takes beside its response: the record, its three
	// strings, and its places in the map and the queue.
	entryBytes = 400
	// reservedBytes is the room that a running request has for its response.
	reservedBytes = 16 << 10

	defaultMemoryBytes = 128 << 20
	minMemoryBytes     = 32 << 10
)

var errFull = errors.New("the memory store is full; pass a larger idempotency.Memory to Store, keep keys for less time, or use Redis")

// Memory returns a store that keeps up to maxBytes of keys and responses in this process, or
// 128 MiB if maxBytes is not positive. Memory(0) is the default store. When it is full, a new
// key is 503 until older ones expire.
//
// A key counts as 400 bytes and its response, and a running request reserves 16 KiB. New keys
// are refused when three quarters are used. The rest is for running requests whose responses
// are larger. If even that is used up, the key is kept without its response, and a repeat is
// 409. Less than 32 KiB stops start-up.
func Memory(maxBytes int64) Keys {
	if maxBytes <= 0 {
		maxBytes = defaultMemoryBytes
	}
	return &memory{limit: maxBytes, records: map[string]*record{}}
}

// memory is the default store. Its claims need no lease, as they end with the process.
//
// Room for a response is found before the method runs. To reserve the largest size for
// each request would let only a hundred run at once. So each reserves the usual size, and new
// keys are refused at three quarters of the limit, which leaves the rest to larger responses.
type memory struct {
	limit int64

	mu      sync.Mutex
	used    int64
	records map[string]*record
	// queue has the records that are done. Each Claim removes those that have expired.
	queue expiryQueue
}

type record struct {
	Entry
	key, token string
	expires    time.Time
}

func (r *record) size() int64 {
	if !r.Done {
		return entryBytes + reservedBytes
	}
	return entryBytes + int64(cap(r.Response))
}

// Validate refuses a size that has no room for one running request.
func (m *memory) Validate() error {
	if m.limit < minMemoryBytes {
		return fmt.Errorf("a Memory of %d bytes holds no key; write 0 for 128 MiB, or at least %d", m.limit, minMemoryBytes)
	}
	return nil
}

func (m *memory) Claim(_ context.Context, c Claim) (*Entry, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for now := time.Now(); len(m.queue) > 0 && !m.queue[0].expires.After(now); {
		m.remove(heap.Pop(&m.queue).(*record))
	}
	if m.held(c) != nil {
		return nil, nil
	}
	if r := m.records[c.Key]; r != nil {
		return new(r.Entry), nil
	}
	r := &record{Entry: Entry{Fingerprint: c.Fingerprint}, key: c.Key, token: c.Token}
	if m.used+r.size() > m.limit/4*3 {
		return nil, errFull
	}
	m.records[c.Key] = r
	m.used += r.size()
	return nil, nil
}

func (m *memory) Renew(_ context.Context, c Claim) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.held(c) != nil, nil
}

// Keep drops a response for which even the last quarter has no room, but never its key.
func (m *memory) Keep(_ context.Context, c Claim, response []byte, d time.Duration) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := m.held(c)
	if r == nil {
		return nil
	}
	m.used -= r.size()
	r.Done, r.Response, r.expires = true, response, time.Now().Add(d)
	if m.used+r.size() > m.limit {
		r.Response = nil
	}
	m.used += r.size()
	heap.Push(&m.queue, r)
	return nil
}

func (m *memory) Release(_ context.Context, c Claim) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if r := m.held(c); r != nil {
		m.remove(r)
	}
	return nil
}

// held returns the record of c while c has its key, else nil.
func (m *memory) held(c Claim) *record {
	if r := m.records[c.Key]; r != nil && !r.Done && r.token == c.Token {
		return r
	}
	return nil
}

func (m *memory) remove(r *record) {
	delete(m.records, r.key)
	m.used -= r.size()
}

// expiryQueue is a heap whose first record is the next to expire.
type expiryQueue []*record

func (q expiryQueue) Len() int           { return len(q) }
func (q expiryQueue) Less(i, j int) bool { return q[i].expires.Before(q[j].expires) }
func (q expiryQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *expiryQueue) Push(r any)        { *q = append(*q, r.(*record)) }

func (q *expiryQueue) Pop() any {
	last := len(*q) - 1
	r := (*q)[last]
	(*q)[last] = nil
	*q = (*q)[:last]
	return r
}
