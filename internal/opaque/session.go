package opaque

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Values is named values, each kept as JSON, and the names of those that have
// changed. Its zero value is empty. It is safe for concurrent use.
type Values struct {
	mu      sync.Mutex
	values  map[string][]byte
	changed map[string]bool
	request Request // nil for values that belong to no request
}

// Request is the request that values belong to.
type Request interface{ Over() bool }

// BelongTo makes Set fail once request is over, when nothing would
// save the value. Call it before the values are handed out.
func (v *Values) BelongTo(request Request) { v.request = request }

// Get decodes a value into dst, and reports whether there is one.
func (v *Values) Get(key string, dst any) (bool, error) {
	v.mu.Lock()
	data, ok := v.values[key]
	v.mu.Unlock()
	if !ok {
		return false, nil
	}
	if text, isText := dst.(*string); isText && text != nil && isPlainString(data) {
		*text = string(data[1 : len(data)-1])
		return true, nil
	}
	if err := json.Unmarshal(data, dst); err != nil {
		return false, fmt.Errorf("mvc: reading the stored value %q: %w", key, err)
	}
	return true, nil
}

// isPlainString reports whether data is a JSON string of ASCII without escapes.
func isPlainString(data []byte) bool {
	last := len(data) - 1
	if last < 1 || data[0] != '"' || data[last] != '"' {
		return false
	}
	return !slices.ContainsFunc(data[1:last], func(c byte) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' })
}

// Set encodes a value at once, so that an error is returned to the code that set it.
func (v *Values) Set(key string, value any) error {
	if v.request != nil && v.request.Over() {
		return fmt.Errorf("mvc: the value %q cannot be stored, since the request is over; set it before the handler returns", key)
	}
	data, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("mvc: storing the value %q: %w", key, err)
	}
	v.Put(key, data)
	return nil
}

// Put sets an encoded value, or deletes the key if data is nil. Putting what is
// there already is no change.
func (v *Values) Put(key string, data []byte) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if old, ok := v.values[key]; ok == (data != nil) && string(old) == string(data) {
		return
	}
	if v.changed == nil {
		v.changed = map[string]bool{}
	}
	if v.values == nil {
		v.values = map[string][]byte{}
	}
	v.changed[key] = true
	if data == nil {
		delete(v.values, key)
	} else {
		v.values[key] = data
	}
}

// Reset makes values the content, with nothing changed.
func (v *Values) Reset(values map[string][]byte) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.values = values
	v.changed = nil
}

// Keys lists the keys in no order.
func (v *Values) Keys() []string {
	v.mu.Lock()
	defer v.mu.Unlock()
	return slices.Collect(maps.Keys(v.values))
}

// TakeChanges returns what has changed since the last call, with nil for a deleted key.
func (v *Values) TakeChanges() map[string][]byte {
	v.mu.Lock()
	defer v.mu.Unlock()
	if len(v.changed) == 0 {
		return nil
	}
	changes := make(map[string][]byte, len(v.changed))
	for key := range v.changed {
		changes[key] = v.values[key]
	}
	v.changed = nil
	return changes
}

// Session is the inside of web.Session.
type Session struct {
	values Values
	asked  SessionRequests // guarded by values.mu
}

// SessionRequests are what user code has asked for, beside changes of values.
type SessionRequests struct {
	Renew, Destroy bool
	// Remember says that the session is to end at Until, or as usual if that is zero.
	Remember bool
	Until    time.Time
}

// Values returns the session's values.
func (s *Session) Values() *Values { return &s.values }

// Renew asks for a new id.
func (s *Session) Renew() {
	s.values.mu.Lock()
	defer s.values.mu.Unlock()
	s.asked.Renew = true
}

// Remember asks for a new id that lasts for d, or as usual if d is not positive.
func (s *Session) Remember(d time.Duration) {
	s.values.mu.Lock()
	defer s.values.mu.Unlock()
	s.asked.Renew = true
	s.asked.Remember = true
	s.asked.Until = time.Time{}
	if d > 0 {
		s.asked.Until = time.Now().Add(d)
	}
}

// Destroy empties the session, and asks for its record to be deleted.
func (s *Session) Destroy() {
	s.values.mu.Lock()
	defer s.values.mu.Unlock()
	s.values.values = nil
	s.values.changed = nil
	s.asked = SessionRequests{Destroy: true}
}

// TakeRequests returns what has been asked for since the last call.
func (s *Session) TakeRequests() SessionRequests {
	s.values.mu.Lock()
	defer s.values.mu.Unlock()
	asked := s.asked
	s.asked = SessionRequests{}
	return asked
}

// Flash is the inside of web.Flash.
type Flash struct {
	in, out Values
	id      atomic.Pointer[string]
}

// SetID names what this request leaves.
func (f *Flash) SetID(id string) { f.id.Store(&id) }

// ID returns what SetID was given, or "".
func (f *Flash) ID() string {
	if id := f.id.Load(); id != nil {
		return *id
	}
	return ""
}

// In returns what the previous request left.
func (f *Flash) In() *Values { return &f.in }

// Out returns what this request leaves.
func (f *Flash) Out() *Values { return &f.out }
