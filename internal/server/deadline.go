package server

import (
	"sync"
	"time"
)

// A deadline before longAgo, such as the one by which net/http interrupts a read,
// is known to have passed without a look at the clock.
var longAgo = time.Unix(60, 0)

// deadline is the read or the write deadline of a connection, kept so that moving
// it is cheap. A request moves its deadlines about ten times, and on a net.Conn
// each move reads the clock and changes a timer of the runtime.
//
// Here a move is only noted. One timer is due no later than the deadline of an
// operation that is under way. If it finds that the deadline has moved on, it is set
// again. So a busy connection changes its timer once in each timeout, and an operation
// still fails exactly at its deadline. The connection itself is given a deadline
// only when that has passed, to interrupt the operation.
type deadline struct {
	// apply sets the deadline of the connection itself.
	apply func(time.Time) error

	mu       sync.Mutex
	at       time.Time   // zero for no deadline
	running  int         // operations between begin and end
	timer    *time.Timer // nil until it is first needed
	due      time.Time   // when timer fires; zero if it is not set
	applied  bool        // at has passed, and the connection has been told
	detached bool        // every deadline goes straight to the connection
}

// set moves the deadline, also for the operations that are under way.
func (d *deadline) set(at time.Time) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.detached {
		return d.apply(at)
	}
	d.at = at
	if d.applied {
		d.applied = false
		if err := d.apply(time.Time{}); err != nil {
			return err
		}
	}
	return d.enforce()
}

// begin starts an operation, which end must follow. It returns false, and starts
// none, if the deadline has passed.
func (d *deadline) begin() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.schedule() {
		return false
	}
	d.running++
	return true
}

func (d *deadline) end() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.running--
}

// schedule makes sure that the timer fires by the deadline. It returns false if that has passed.
func (d *deadline) schedule() bool {
	if d.at.IsZero() {
		return true
	}
	if !d.due.IsZero() && !d.due.After(d.at) {
		return true
	}
	if d.at.Before(longAgo) {
		return false
	}
	left := time.Until(d.at)
	if left <= 0 {
		return false
	}
	d.due = d.at
	if d.timer == nil {
		d.timer = time.AfterFunc(left, d.fire)
	} else {
		d.timer.Reset(left)
	}
	return true
}

// enforce interrupts the operations that are under way, now or by the timer.
func (d *deadline) enforce() error {
	if d.running == 0 || d.schedule() {
		return nil
	}
	d.applied = true
	return d.apply(d.at)
}

func (d *deadline) fire() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.due = time.Time{}
	_ = d.enforce() // it fails only on a closed connection, whose operations have failed too
}

// detach drops the deadline and its timer, and leaves further ones to the connection.
func (d *deadline) detach() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.detached = true
	d.at = time.Time{}
	if d.timer != nil {
		d.timer.Stop()
	}
}
