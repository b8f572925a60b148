package reflectx

import (
	"reflect"
	"sync"
)

// Cache keeps what has been worked out for each type. Its zero value is empty, and it
// is safe on any goroutine.
type Cache[V any] struct{ values sync.Map }

// Get returns the value for t, which build makes if there is none. Goroutines that ask
// at the same time may each call build, and all get the result that was stored first.
func (c *Cache[V]) Get(t reflect.Type, build func(reflect.Type) V) V {
	cached, ok := c.values.Load(t)
	if !ok {
		cached, _ = c.values.LoadOrStore(t, build(t))
	}
	return cached.(V)
}
