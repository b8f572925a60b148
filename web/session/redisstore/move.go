package redisstore

import (
	"context"
	"time"
)

// move gives a session a new key. On a Cluster no command can touch both keys,
// and a step that fails may have run all the same, or may yet run. So there are
// five steps, and every state between them is a valid one:
//
//  1. Prolong the old record. If there is none, report that.
//  2. Create the new record as arriving, with only the changes and the old key.
//  3. Mark the old record as left for the new key, if it is still live. It keeps
//     its values, but its id is no longer valid.
//  4. Copy those values under the changes, and make the new record live.
//  5. End the old record.
//
// Step 3 is the move, and is atomic with the test for existence. An update that
// comes before it is carried over, and one after it finds no session. If a
// destruction or another move came first, the new record is ended without ever
// having been live: so nothing is revived, and no session forks.
//
// A failure in step 1 or 2 is an error. The browser keeps the old id, whose
// values are untouched, and an arriving record expires with its id unknown.
//
// A failure from step 3 on is reported as success. An error would leave the
// browser with an id that may be dead, whereas the new id is good either way:
// whichever instance meets an arriving record takes steps 3 to 5 before it goes
// on. Until step 3 has run the old id works too, but never shows the changes.
func (s *store) move(ctx context.Context, from, to string, changes map[string][]byte, idle time.Duration) (bool, error) {
	if alive, err := s.update(ctx, from, nil, idle); !alive {
		return false, err
	}
	args := appendChanges([]any{milliseconds(idle), stateField, arriving, peerField, from}, changes)
	if _, err := s.run(ctx, createScript, to, args...); err != nil {
		return false, err
	}
	gone, _ := s.finishMove(ctx, from, to)
	return !gone, nil
}

// finishMove takes steps 3 to 5 of a move. Several callers may do so at once.
// gone reports that the old record is known to have nothing for the new one.
func (s *store) finishMove(ctx context.Context, from, to string) (gone bool, err error) {
	old, err := s.run(ctx, leaveScript, from, to)
	if err != nil {
		return false, err
	}
	if old.state != left {
		// If that is because another caller has finished, to is live and stays.
		_, err := s.run(ctx, endScript, to, arriving)
		return true, err
	}
	fields := make([]any, len(old.rest))
	for i, text := range old.rest {
		fields[i] = text
	}
	if _, err := s.run(ctx, arriveScript, to, fields...); err != nil {
		return false, err
	}
	_, err = s.run(ctx, endScript, from, left)
	return false, err
}

// use runs a script on a session, after finishing the move that brings it to key.
func (s *store) use(ctx context.Context, script script, key string, args ...any) (reply, error) {
	for {
		r, err := s.run(ctx, script, key, args...)
		if err != nil || r.state != arriving {
			return r, err
		}
		if _, err := s.finishMove(ctx, r.rest[0], key); err != nil {
			return reply{}, err
		}
	}
}
