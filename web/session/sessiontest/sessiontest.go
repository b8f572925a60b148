// Package sessiontest checks that a session store keeps the contract of
// [web.SessionStore]. The stores of this module pass it, and yours should:
//
//	func TestMyStore(t *testing.T) {
//		if err := sessiontest.TestStore(t.Context(), newMyStore(t)); err != nil {
//			t.Fatal(err)
//		}
//	}
package sessiontest

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/mvc/mvc/web"
)

// rule is one promise of the contract, and the check that it is kept.
type rule struct {
	name  string
	check func(*probe) error
}

// TestStore checks what store does with values, ids, expiry and overlapping
// calls. It returns nil, or an error with a line for each rule that is broken.
//
// The rules are checked at the same time, on sessions with random ids, so the
// store need not be empty. It must have room for 2 MiB, and for 256 KiB in one
// session. The sessions are deleted afterwards.
//
// Checks of expiry wait in real time: under a second for a store that counts
// milliseconds, and some ten seconds for one that does not expire within four.
// A slow machine makes them wait longer, and does not make them fail. Races are
// provoked and not proved absent, so run it with -race, and more than once.
func TestStore(ctx context.Context, store web.SessionStore) error {
	rules := []rule{
		{"an unknown id is no session", unknownID},
		{"values come back as they were stored", roundTrip},
		{"a session without values exists", emptySession},
		{"sessions are separate", separateSessions},
		{"an update changes only the given keys", partialUpdate},
		{"an update makes no session", updateOfNothing},
		{"a move takes the values along and ends the old id", move},
		{"a deleted session stays deleted", deletion},
		{"maps and slices are not shared with the caller", noSharing},
		{"a created session expires", expiresAfter(created)},
		{"a loaded session expires", expiresAfter(loaded)},
		{"an updated session expires", expiresAfter(updated)},
		{"a moved session expires", expiresAfter(moved)},
		{"a load prolongs a session", prolongedBy(loaded)},
		{"an update prolongs a session", prolongedBy(updated)},
		{"a move prolongs a session", prolongedBy(moved)},
		{"overlapping updates are all kept", repeated(overlappingUpdates)},
		{"a load sees all of an update or none", repeated(updateAgainstLoad)},
		{"an update does not undo a deletion", repeated(updateAgainstDeletion)},
		{"a move loses no update that succeeded", repeated(updateAgainstMove)},
		{"of overlapping moves one succeeds", repeated(overlappingMoves)},
		{"a move that lost to a deletion leaves nothing", repeated(moveAgainstDeletion)},
	}
	failures := make([]error, len(rules))
	var wg sync.WaitGroup
	for i, r := range rules {
		wg.Go(func() {
			p := &probe{ctx: ctx, store: store}
			err := guarded(func() error { return r.check(p) })
			if cleanErr := guarded(p.clean); err == nil {
				err = cleanErr
			}
			if err != nil {
				failures[i] = fmt.Errorf("%s: %w", r.name, err)
			}
		})
	}
	wg.Wait()
	return errors.Join(failures...)
}

// guarded turns a store's panic into an error. A panic on one of this package's
// goroutines would end the whole test binary.
func guarded(f func() error) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("the store panicked: %v", v)
		}
	}()
	return f()
}
