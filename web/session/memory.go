package session

import (
	"container/list"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/mvc/mvc/web"
)

const (
	defaultBytes = 64 << 20
	// The approximate cost in bytes of a session and of a value, beside their content.
	recordOverhead, valueOverhead = 512, 96

	// share limits one session to 1/share of the store, so that it cannot evict all others.
	share = 8
)

// Memory returns a store that keeps up to maxBytes of sessions in this process,
// or 64 MiB if maxBytes is not positive. One session may take an eighth of it.
//
// When it is full, it first evicts sessions that no request has come back to,
// so that clients which drop their cookies cannot sign everybody out. After
// those it evicts the least recently used.
func Memory(maxBytes int64) web.SessionStore {
	if maxBytes <= 0 {
		maxBytes = defaultBytes
	}
	return &memory{limit: maxBytes, records: map[string]*record{}}
}

type memory struct {
	limit int64

	mu      sync.Mutex
	records map[string]*record
	size    int64
	// fresh has the sessions that were never loaded, and revisited the others.
	// Each list has the least recently used first.
	fresh, revisited list.List
}

type record struct {
	id      string
	values  map[string][]byte
	size    int64
	expires time.Time
	queue   *list.List
	place   *list.Element
}

func (m *memory) LoadSession(_ context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := m.find(id)
	if r == nil {
		return nil, nil
	}
	r.queue.Remove(r.place)
	r.queue = &m.revisited
	r.place = m.revisited.PushBack(r)
	r.expires = time.Now().Add(idle)
	return merged(nil, r.values), nil
}

func (m *memory) CreateSession(_ context.Context, id string, values map[string][]byte, idle time.Duration) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.put(m.records[id], &record{id: id, values: merged(nil, values), queue: &m.fresh}, idle)
}

func (m *memory) UpdateSession(_ context.Context, id, newID string, changes map[string][]byte, idle time.Duration) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	old := m.find(id)
	if old == nil {
		return false, nil
	}
	err := m.put(old, &record{id: newID, values: merged(old.values, changes), queue: old.queue}, idle)
	return err == nil, err
}

func (m *memory) DeleteSession(_ context.Context, id string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.remove(m.records[id])
	return nil
}

// merged returns values with copies of the changes, where nil deletes.
func merged(values, changes map[string][]byte) map[string][]byte {
	all := make(map[string][]byte, len(values)+len(changes))
	maps.Copy(all, values)
	for key, value := range changes {
		if value == nil {
			delete(all, key)
		} else {
			all[key] = slices.Clone(value)
		}
	}
	return all
}

func (m *memory) find(id string) *record {
	r := m.records[id]
	if r != nil && !time.Now().Before(r.expires) {
		m.remove(r)
		return nil
	}
	return r
}

// put stores r in place of old, which may be nil and stays if r is refused.
func (m *memory) put(old, r *record, idle time.Duration) error {
	r.expires = time.Now().Add(idle)
	r.size = int64(recordOverhead + len(r.id))
	for key, value := range r.values {
		r.size += int64(valueOverhead + len(key) + len(value))
	}
	if r.size > m.limit/share {
		return fmt.Errorf("session: a session of %d bytes is larger than an eighth of the store's %d; keep less in it, or pass a larger session.Memory",
			r.size, m.limit)
	}
	m.remove(old)
	m.makeRoom(r.size)
	m.records[r.id] = r
	m.size += r.size
	r.place = r.queue.PushBack(r)
	return nil
}

// makeRoom removes expired sessions, so that the store needs no goroutine to
// sweep them, and then evicts others until size more bytes fit.
func (m *memory) makeRoom(size int64) {
	now := time.Now()
	queues := [...]*list.List{&m.fresh, &m.revisited}
	for _, queue := range queues {
		for r := oldest(queue); r != nil && !now.Before(r.expires); r = oldest(queue) {
			m.remove(r)
		}
	}
	for _, queue := range queues {
		for r := oldest(queue); r != nil && m.size+size > m.limit; r = oldest(queue) {
			m.remove(r)
		}
	}
}

func oldest(queue *list.List) *record {
	if front := queue.Front(); front != nil {
		return front.Value.(*record)
	}
	return nil
}

func (m *memory) remove(r *record) {
	if r != nil {
		r.queue.Remove(r.place)
		delete(m.records, r.id)
		m.size -= r.size
	}
}
