package frame

import (
	"errors"
	"sync"
)

// Memo is a slot in which a step keeps a value for the rest of the request. Its
// owner fills it in [Once.Do], and holds the Guard for any later change.
type Memo struct {
	key  any
	Once Once
	// Value is a *failure if Set was given an error. A field for that would make every frame larger.
	Value any
}

// failure is the value of a Memo whose computation has failed.
type failure struct {
	value any
	err   error
}

// Set records the outcome of a computation that can fail.
func (m *Memo) Set(value any, err error) {
	if err != nil {
		value = &failure{value, err}
	}
	m.Value = value
}

// Get returns what Set has recorded.
func (m *Memo) Get() (any, error) {
	if failed, ok := m.Value.(*failure); ok {
		return failed.value, failed.err
	}
	return m.Value, nil
}

// memos are the first memos of a request, which cost no allocation, and the state of its Onces.
type memos struct {
	mu           sync.Mutex
	first        [2]Memo
	computations computations
}

// Memo returns the request's memo for key, which must be comparable and not nil.
func (f *Frame) Memo(key any) *Memo {
	f.memos.mu.Lock()
	defer f.memos.mu.Unlock()
	for i := range f.memos.first {
		memo := &f.memos.first[i]
		if memo.key == nil {
			memo.key = key
		}
		if memo.key == key {
			return memo
		}
	}
	lazy := f.Lazy()
	for _, memo := range lazy.laterMemos {
		if memo.key == key {
			return memo
		}
	}
	memo := &Memo{key: key}
	lazy.laterMemos = append(lazy.laterMemos, memo)
	return memo
}

// ErrUnresolved is the error of a computation that needs its own value, or has panicked.
var ErrUnresolved = errors.New("mvc: a value of the request asks for itself, or computing it has panicked")

var unresolved = &failure{err: ErrUnresolved}

// Compute returns the results of compute, which it calls at most once for key in a request.
func (f *Frame) Compute(key any, compute func() (any, error)) (any, error) {
	memo := f.Memo(key)
	ended := memo.Once.Do(f, func() {
		memo.Value = unresolved // which stays if compute panics
		memo.Set(compute())
	})
	if !ended {
		return nil, ErrUnresolved
	}
	return memo.Get()
}
