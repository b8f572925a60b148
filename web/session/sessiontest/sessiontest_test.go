package sessiontest_test

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/session/sessiontest"
)

func TestMemoryConforms(t *testing.T) {
	if err := sessiontest.TestStore(t.Context(), session.Memory(0)); err != nil {
		t.Fatal(err)
	}
}

// buggy is a store with one bug, or with none.
type buggy struct {
	bug string

	mu      sync.Mutex
	records map[string]record
}

type record struct {
	values  map[string][]byte
	expires time.Time
}

// lock lets other callers in first, as a network would.
func (s *buggy) lock() {
	latency := time.Duration(rand.IntN(1000)) * time.Microsecond //nolint:gosec // only shuffles the callers
	if s.bug == "slow" {
		latency += 300 * time.Millisecond
	}
	time.Sleep(latency)
	s.mu.Lock()
}

func (s *buggy) expiry(step string, was time.Time, idle time.Duration) time.Time {
	switch s.bug {
	case step + " sets no expiry":
		return time.Now().AddDate(1, 0, 0)
	case step + " keeps the expiry":
		return was
	case "counts whole seconds":
		return time.Now().Add(idle).Truncate(time.Second).Add(time.Second)
	case "expires at once":
		return time.Now()
	}
	return time.Now().Add(idle)
}

func (s *buggy) merge(values, changes map[string][]byte) map[string][]byte {
	all := map[string][]byte{}
	maps.Copy(all, values)
	for key, value := range changes {
		switch {
		case value == nil && s.bug != "stores nil", len(value) == 0 && s.bug == "deletes empty values":
			delete(all, key)
		case s.bug == "shares slices":
			all[key] = value
		default:
			all[key] = slices.Clone(value)
		}
	}
	return all
}

func (s *buggy) LoadSession(_ context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	s.lock()
	defer s.mu.Unlock()
	r := s.records[id]
	switch {
	case s.bug == "panics":
		panic("out of order")
	case time.Now().Before(r.expires):
		s.records[id] = record{r.values, s.expiry("load", r.expires, idle)}
		return s.merge(nil, r.values), nil
	case s.bug == "fails on unknown ids":
		return nil, errors.New("no rows")
	}
	return nil, nil
}

func (s *buggy) CreateSession(_ context.Context, id string, values map[string][]byte, idle time.Duration) error {
	s.lock()
	defer s.mu.Unlock()
	s.records[id] = record{s.merge(nil, values), s.expiry("create", time.Time{}, idle)}
	return nil
}

func (s *buggy) UpdateSession(_ context.Context, id, newID string, changes map[string][]byte, idle time.Duration) (bool, error) {
	step := "update"
	if newID != id {
		step = "move"
	}
	s.lock()
	defer s.mu.Unlock()
	r, exists := s.records[id]
	if alive := time.Now().Before(r.expires) || s.bug == "upserts" || exists && s.bug == "updates what has expired"; !alive {
		return false, nil
	}
	switch s.bug {
	case step + " reads and then writes":
		s.mu.Unlock()
		s.lock()
	case "replaces all values":
		r.values = nil
	case "writes key by key":
		for key, value := range changes {
			if now, ok := s.records[id]; ok {
				s.records[id] = record{s.merge(now.values, map[string][]byte{key: value}), now.expires}
			}
			s.mu.Unlock()
			s.lock()
		}
		r, changes = s.records[id], nil
	}
	if s.bug != "keeps the old id" {
		delete(s.records, id)
	}
	s.records[newID] = record{s.merge(r.values, changes), s.expiry(step, r.expires, idle)}
	return true, nil
}

func (s *buggy) DeleteSession(_ context.Context, id string) error {
	s.lock()
	defer s.mu.Unlock()
	if s.bug != "does not delete" {
		delete(s.records, id)
	}
	return nil
}

func TestBugsAreFound(t *testing.T) {
	for bug, wants := range map[string][]string{
		"panics":                   {"an unknown id is no session: the store panicked: out of order", "a load sees all of an update or none: the store panicked"},
		"fails on unknown ids":     {"an unknown id is no session: LoadSession failed: no rows"},
		"deletes empty values":     {`values come back as they were stored: LoadSession has nothing for the key "empty", want ""`},
		"stores nil":               {`an update changes only the given keys: LoadSession has "" for the key "absent", want nothing`},
		"replaces all values":      {`an update changes only the given keys: LoadSession has nothing for the key "kept", want "1"`},
		"upserts":                  {"an update makes no session: UpdateSession reported true, want false"},
		"keeps the old id":         {"a move takes the values along and ends the old id:"},
		"does not delete":          {"a deleted session stays deleted:"},
		"shares slices":            {"maps and slices are not shared with the caller:"},
		"create sets no expiry":    {"a created session expires: LoadSession found a session 4s after it was given 50ms to live"},
		"load sets no expiry":      {"a loaded session expires:"},
		"update sets no expiry":    {"an updated session expires:"},
		"move sets no expiry":      {"a moved session expires:"},
		"updates what has expired": {"a created session expires: UpdateSession found a session"},
		"load keeps the expiry":    {"a load prolongs a session:"},
		"update keeps the expiry":  {"an update prolongs a session:"},
		"move keeps the expiry":    {"a move prolongs a session:"},
		"expires at once":          {"a load prolongs a session: a session that was given 4.05s to live was gone"},
		"writes key by key":        {"a load sees all of an update or none:"},

		"update reads and then writes": {"overlapping updates are all kept:", "an update does not undo a deletion:"},
		"move reads and then writes":   {"a move loses no update that succeeded:", "of overlapping moves one succeeds:"},
	} {
		t.Run(bug, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				err := sessiontest.TestStore(t.Context(), &buggy{bug: bug, records: map[string]record{}})
				for _, want := range wants {
					if err == nil || !strings.Contains(err.Error(), want) {
						t.Errorf("got\n%v\nwant a line with %q", err, want)
					}
				}
			})
		})
	}
}

func TestSoundStoresPassAndAreLeftEmpty(t *testing.T) {
	for _, trait := range []string{"plain", "slow", "counts whole seconds"} {
		t.Run(trait, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				store := &buggy{bug: trait, records: map[string]record{}}
				if err := sessiontest.TestStore(t.Context(), store); err != nil || len(store.records) > 0 {
					t.Errorf("got %v with %d sessions left, want neither", err, len(store.records))
				}
			})
		})
	}
}

func TestAnEndedContextIsNoPass(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := sessiontest.TestStore(ctx, session.Memory(0)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
