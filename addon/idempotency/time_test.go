package idempotency_test

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc/addon/idempotency"
)

func TestKeyExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newShop(t, nil)
		wantRun(s.pay("k", 5), 1)
		time.Sleep(time.Hour - time.Nanosecond)
		wantReplay(s.pay("k", 5), 1)
		time.Sleep(time.Nanosecond)
		wantRun(s.pay("k", 6), 2)
	})
}

func TestOverlappingRepeat(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newShop(t, nil)
		started, finish := s.holdFirstRun()
		first := s.start(t.Context(), "k")
		<-started

		begin := time.Now()
		s.pay("k", 5).WantStatus(409).WantHeader("Retry-After", "1")
		ctx, leave := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, leave)
		<-s.start(ctx, "k")
		if waited := time.Since(begin); waited != 11*time.Second {
			t.Errorf("two repeats waited for %v, want 10s until the 409 and 1s until the client left", waited)
		}

		time.Sleep(2 * time.Hour) // a key does not expire while its method runs
		repeat := s.start(t.Context(), "k")
		synctest.Wait()
		finish <- errors.New("declined")
		wantOutcome(t, <-first, "500")
		wantOutcome(t, <-repeat, "200 /receipts/2")
	})
}

func TestFullMemoryEvictsNothing(t *testing.T) {
	const limit = 1 << 20
	for _, size := range []int{2000, 100_000} {
		synctest.Test(t, func(t *testing.T) {
			s := newShop(t, []idempotency.Option{idempotency.Store(idempotency.Memory(limit))})
			path, kept := fmt.Sprint("/sized/", size), 0
			for kept*size <= limit && s.Post(path, key(fmt.Sprint(kept))).Status == 200 {
				kept++
			}
			if kept*size > limit || kept*size < limit/2 {
				t.Fatalf("%d bytes hold %d responses of %d", limit, kept, size)
			}
			s.log.Want(t, "the memory store is full")
			s.pay("new", 5).WantStatus(503).WantHeader("Retry-After", "1")
			for i := range kept {
				s.Post(path, key(fmt.Sprint(i))).WantStatus(200).WantHeader("Idempotent-Replayed", "true")
			}
			time.Sleep(time.Hour)
			wantRun(s.pay("new", 5), kept+1)
		})
	}
}

func TestResponseLargerThanTheStore(t *testing.T) {
	s := newShop(t, []idempotency.Option{idempotency.Store(idempotency.Memory(64 << 10))})
	s.Post("/sized/70000", key("k")).WantStatus(200)
	s.Post("/sized/70000", key("k")).WantStatus(409)
	wantRun(s.pay("other", 5), 2)
}

// flakyStore gives every request its key, and fails while it is down.
type flakyStore struct {
	down, taken    atomic.Bool
	renewals, kept atomic.Int64
}

func (f *flakyStore) err() error {
	if f.down.Load() {
		return errors.New("the line is dead")
	}
	return nil
}

func (f *flakyStore) Claim(context.Context, idempotency.Claim) (*idempotency.Entry, error) {
	return nil, f.err()
}

func (f *flakyStore) Renew(context.Context, idempotency.Claim) (bool, error) {
	f.renewals.Add(1)
	return !f.taken.Load(), f.err()
}

func (f *flakyStore) Keep(context.Context, idempotency.Claim, []byte, time.Duration) error {
	err := f.err()
	if err == nil {
		f.kept.Add(1)
	}
	return err
}

func (f *flakyStore) Release(context.Context, idempotency.Claim) error { return f.err() }

func withFlakyStore(t *testing.T, test func(*testing.T, shop, *flakyStore)) {
	synctest.Test(t, func(t *testing.T) {
		store := &flakyStore{}
		test(t, newShop(t, []idempotency.Option{idempotency.Store(store)}), store)
	})
}

func TestStoreThatIsDown(t *testing.T) {
	withFlakyStore(t, func(t *testing.T, s shop, store *flakyStore) {
		store.down.Store(true)
		s.pay("k", 5).WantStatus(503).WantJSONAt("detail", "The Idempotency-Key cannot be checked now, so nothing was done.")
		s.log.Want(t, "the line is dead")
		s.Post("/off").WantBody("1")
	})
}

func TestKeepingIsRetried(t *testing.T) {
	withFlakyStore(t, func(t *testing.T, s shop, store *flakyStore) {
		s.till.during = func(context.Context, int64) error { store.down.Store(true); return nil }
		for run, outage := range []time.Duration{50 * time.Second, 2 * time.Minute} {
			wantRun(s.pay("k", 5), run+1)
			time.Sleep(outage)
			store.down.Store(false)
			time.Sleep(time.Second)
			if kept := store.kept.Load(); kept != 1 {
				t.Errorf("after an outage of %v, %d responses are kept, want only the first", outage, kept)
			}
		}
		s.log.Want(t, "a response could not be stored")
	})
}

func TestClaimIsRenewedAfterItsClientLeft(t *testing.T) {
	withFlakyStore(t, func(t *testing.T, s shop, store *flakyStore) {
		started, finish := s.holdFirstRun()
		ctx, leave := context.WithCancel(t.Context())
		first := s.start(ctx, "k")
		<-started
		leave()
		time.Sleep(time.Minute + time.Millisecond)
		finish <- nil
		<-first
		time.Sleep(time.Minute)
		if renewals := store.renewals.Load(); renewals != 60 {
			t.Errorf("%d renewals, want one for each of the method's 60 seconds", renewals)
		}
		s.log.Want(t)
	})
}

func TestLostClaimCancelsTheRequest(t *testing.T) {
	withFlakyStore(t, func(t *testing.T, s shop, store *flakyStore) {
		for fault, want := range map[*atomic.Bool]time.Duration{&store.down: 16 * time.Second, &store.taken: 11 * time.Second} {
			s.till.during = func(ctx context.Context, _ int64) error {
				time.Sleep(10*time.Second + time.Millisecond)
				fault.Store(true)
				<-ctx.Done()
				return ctx.Err()
			}
			begin := time.Now()
			s.pay("k", 5).WantStatus(500)
			if ran := time.Since(begin); ran != want {
				t.Errorf("the method ran for %v, want %v", ran, want)
			}
			s.log.Want(t, "its claim on its key could not be renewed", "context canceled")
			fault.Store(false)
		}
	})
}
