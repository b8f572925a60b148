package properties

import (
	"io/fs"
	"maps"
	"sync"
	"sync/atomic"
)

// Reloadable is a T that was made of the files at the root of a file system, and can be made again.
type Reloadable[T any] interface {
	Follow(first T) *Follower[T]
}

// Files makes the type that embeds it [Reloadable].
type Files[T any] struct {
	FS   fs.FS
	Load func() (T, error)
}

// Follow returns a follower of the files, which has first until it reloads.
func (f Files[T]) Follow(first T) *Follower[T] {
	follower := &Follower[T]{files: f}
	follower.latest.Store(&first)
	return follower
}

// Follower keeps a value up to date with its files. It is safe for concurrent use.
type Follower[T any] struct {
	files  Files[T]
	latest atomic.Pointer[T]

	mu   sync.Mutex
	seen map[string]string // the files' texts at the last Reload; nil before the first
}

// Latest returns the last value that was loaded without an error.
func (f *Follower[T]) Latest() T { return *f.latest.Load() }

// Reload loads the value again if a file has been changed, added or removed, and
// then shows it to loaded, which may be nil. It returns a mistake once for each change.
func (f *Follower[T]) Reload(loaded func(T)) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	// What cannot be read counts as missing or empty here, and Load reports it.
	stems, _ := Stems(f.files.FS, ".")
	texts := make(map[string]string, len(stems))
	for _, stem := range stems {
		data, _ := fs.ReadFile(f.files.FS, stem+Ext)
		texts[stem] = string(data)
	}
	if f.seen != nil && maps.Equal(f.seen, texts) {
		return nil
	}
	f.seen = texts
	value, err := f.files.Load()
	if err != nil {
		return err
	}
	f.latest.Store(&value)
	if loaded != nil {
		loaded(value)
	}
	return nil
}
