package ratelimit

import (
	"context"
	"hash/maphash"
	"math"
	"sync"
	"time"
)

const (
	defaultMemoryBytes = 4 << 20
	slotBytes          = 32
	slotsPerSet        = 16
)

// memory is the default store: a table of fixed size, laid out like a processor's
// cache. A bucket's hash chooses one small set of slots, and a new bucket takes the
// slot there that is least worth keeping. So no request allocates, nothing needs
// sweeping, and two clients seldom wait for one lock.
type memory struct {
	// seed is secret, so that nobody can choose keys that crowd one set.
	seed  maphash.Seed
	start time.Time // the slots' times are measured from it, on the monotonic clock
	sets  []set
}

type set struct {
	mu    sync.Mutex
	slots [slotsPerSet]slot // the newest first
}

// slot is one bucket. Its zero value is free.
type slot struct {
	hash uint64
	// fullAt is when the bucket is full again. Each token that is taken moves it by one interval.
	fullAt time.Duration
	// emptyUntil is when the bucket has a token again.
	emptyUntil time.Duration
	// refill is the time from empty to full, in seconds. It only ranks slots, so it need not be exact.
	refill float32
	// refused says that the client's last request got a 429.
	refused bool
}

// Memory returns a store that takes about maxBytes of this process's memory, all at once, or
// 4 MiB if maxBytes is not positive. Memory(0) is the default store. A handler can take from
// one of its own to count by what only the body tells, such as the account of a sign-in.
//
// A bucket needs 32 bytes, so the default holds 131,072. When a new bucket needs room, the
// fullest one near it is forgotten, and that of a client who is being refused goes last.
func Memory(maxBytes int64) Buckets {
	if maxBytes <= 0 {
		maxBytes = defaultMemoryBytes
	}
	setCount := max(1, maxBytes/(slotsPerSet*slotBytes))
	return &memory{seed: maphash.MakeSeed(), start: time.Now(), sets: make([]set, setCount)}
}

// Take implements [Buckets]. It never fails.
func (m *memory) Take(_ context.Context, b Bucket) (time.Duration, error) {
	hash := maphash.Bytes(m.seed, b.ID[:])
	set := &m.sets[hash%uint64(len(m.sets))]
	set.mu.Lock()
	defer set.mu.Unlock()

	now := time.Since(m.start)
	s := set.slotFor(hash, now)
	s.refused = now < s.emptyUntil
	if s.refused {
		return s.emptyUntil - now, nil
	}
	refill := time.Duration(b.Size) * b.Interval
	s.fullAt = max(s.fullAt, now) + b.Interval
	s.emptyUntil = s.fullAt - refill + b.Interval
	s.refill = float32(refill.Seconds())
	return 0, nil
}

// slotFor returns the bucket with that hash, or a full one in place of another.
// Of slots that are worth the same it drops the newest, so that a flood replaces itself.
func (s *set) slotFor(hash uint64, now time.Duration) *slot {
	for i := range s.slots {
		if s.slots[i].hash == hash {
			return &s.slots[i]
		}
	}
	dropped, least := 0, math.Inf(1)
	for i := range s.slots {
		if worth := s.slots[i].worth(now); worth < least {
			dropped, least = i, worth
		}
	}
	copy(s.slots[1:], s.slots[:dropped])
	s.slots[0] = slot{hash: hash, fullAt: now, emptyUntil: now}
	return &s.slots[0]
}

// worth ranks a slot by what its client would gain if it were dropped: 0 for a full
// bucket, then the share of the tokens that is gone, then an empty bucket, and highest
// one whose client is being refused.
func (s *slot) worth(now time.Duration) float64 {
	switch {
	case s.fullAt <= now:
		return 0
	case s.emptyUntil <= now:
		return (s.fullAt - now).Seconds() / float64(s.refill)
	case !s.refused:
		return 2
	default:
		return 3
	}
}
