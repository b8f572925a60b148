package render

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/server"
)

const (
	// flushDelay lets items that come in a rush share their packets.
	flushDelay = 5 * time.Millisecond
	// chunkSize is how much of a large item must be taken within stallLimit.
	chunkSize = 32 << 10
)

var errClientGone = errors.New("mvc: the client no longer reads the stream")

// outlet is the connection of a stream. The source runs on the request's
// goroutine and may block there, so whatever falls due meanwhile (the header, a
// flush, a heartbeat) is written by a timer. An idle stream has no goroutine of
// its own.
type outlet struct {
	frame     *frame.Frame // for the request's goroutine alone
	loan      frame.Loan
	format    *streamFormat
	cancel    context.CancelCauseFunc
	heartbeat time.Duration // 0 for none
	deadline  deadline

	// turn is the lock of what follows. It is held while a write waits for the
	// client, and waiting for a mutex would stop the clock of testing/synctest.
	turn     chan struct{}
	timer    *time.Timer
	begun    bool // the header is written
	dirty    bool // something is written but not flushed, and the timer is set for it
	broken   bool
	stopped  bool
	panicked error // of user code under the timer, such as a filter's writer
}

// newOutlet sends the header after wait, or if that is 0 with the first heartbeat or item.
func newOutlet(f *frame.Frame, loan frame.Loan, format *streamFormat, cancel context.CancelCauseFunc, wait, heartbeat time.Duration) *outlet {
	o := &outlet{frame: f, loan: loan, format: format, cancel: cancel, heartbeat: heartbeat, deadline: deadline{w: loan.W}, turn: make(chan struct{}, 1)}
	o.lock()
	defer o.unlock()
	o.deadline.lift()
	if wait == 0 || heartbeat > 0 && heartbeat < wait {
		wait = heartbeat
	}
	o.wakeIn(wait)
	return o
}

func (o *outlet) lock()   { o.turn <- struct{}{} }
func (o *outlet) unlock() { <-o.turn }

// wakeIn sets the timer, or for 0 stops it.
func (o *outlet) wakeIn(d time.Duration) {
	switch {
	case d > 0 && o.timer == nil:
		o.timer = time.AfterFunc(d, o.wake)
	case d > 0:
		o.timer.Reset(d)
	case o.timer != nil:
		o.timer.Stop()
	}
}

func (o *outlet) wake() {
	o.lock()
	defer o.unlock()
	if o.stopped {
		return
	}
	returned := false
	defer func() {
		if !returned {
			o.panicked, o.stopped = frame.Recovered(recover()), true
			o.cancel(o.panicked)
		}
	}()
	// Events open with a comment, since a compressing filter sends no header without a body.
	if !o.dirty && (o.begun || o.format.events) {
		o.write([]byte(o.format.heartbeat))
	}
	o.flush()
	returned = true
}

// send writes an item. The first one and every event go out at once.
func (o *outlet) send(item []byte) error {
	o.lock()
	defer o.unlock()
	urgent := !o.begun || o.format.events
	switch o.write(item); {
	case urgent:
		o.flush()
	case !o.dirty:
		o.dirty = true
		o.wakeIn(flushDelay)
	}
	if o.broken {
		return errClientGone
	}
	return nil
}

// close writes the last of the stream, after stop.
func (o *outlet) close(last string) {
	o.write([]byte(last))
	o.flush()
}

// release gives the connection back, however the stream has ended.
func (o *outlet) release() {
	o.stop()
	o.deadline.release()
	o.frame.Reclaim(o.loan, o.begun)
}

// stop ends the timer's part. Once it returns, only the request's goroutine writes.
func (o *outlet) stop() {
	o.lock()
	defer o.unlock()
	o.stopped = true
	o.wakeIn(0)
}

func (o *outlet) write(p []byte) {
	if !o.begun {
		o.begun = true
		o.loan.W.WriteHeader(o.loan.Status)
	}
	for len(p) > 0 && !o.broken {
		n := min(len(p), chunkSize)
		o.deadline.renew()
		_, err := o.loan.W.Write(p[:n])
		o.check(err)
		p = p[n:]
	}
}

func (o *outlet) flush() {
	if o.write(nil); o.broken {
		return
	}
	o.deadline.renew()
	if err := http.NewResponseController(o.loan.W).Flush(); !errors.Is(err, http.ErrNotSupported) {
		o.check(err)
	}
	o.deadline.lift()
	if o.dirty = false; !o.stopped {
		o.wakeIn(o.heartbeat)
	}
}

func (o *outlet) check(err error) {
	if err != nil {
		o.broken = true
		o.cancel(errClientGone)
	}
}

// finish ends the stream after its source has, with err if that failed.
func (o *outlet) finish(ctx context.Context, err error, empty bool) error {
	o.stop()
	f := o.frame
	if o.panicked != nil {
		f.Abort = true
		return o.panicked
	}
	if o.broken || errors.Is(f.ClientContext().Err(), context.Canceled) {
		if !o.begun {
			f.Status, o.loan.Status = httpx.StatusClientClosed, httpx.StatusClientClosed
			o.write(nil)
		}
		return nil
	}
	// The source may have seen the handler's context end before the stream's has.
	if ended := cmp.Or(f.Context().Err(), ctx.Err()); ended != nil {
		err = o.interruption(ended) // whatever the source says: drivers have errors of their own for it
	}
	if err != nil {
		if f.Abort = o.begun; o.begun {
			o.close("")
		}
		return err
	}
	closing := o.format.closing
	if empty && closing != "" {
		closing = "[" + closing
	}
	o.close(closing)
	return nil
}

// interruption returns the error of a stream whose context has ended under it,
// or nil if it may end as usual.
func (o *outlet) interruption(ended error) error {
	switch late := errors.Is(ended, context.DeadlineExceeded); {
	case late && o.format.events && o.begun:
		return nil // the browser resumes them
	case late:
		return ended
	case o.format.events:
		return nil // each is whole, and a browser would not come back after a 503
	default:
		return errStopping // a list that is cut must not pass for a whole one, nor one that never began for an empty one
	}
}

// errStopping answers 503 if the stream has not begun, and is never logged.
var errStopping error = stopping{}

type stopping struct{}

func (stopping) Error() string       { return server.ErrStopping.Error() }
func (stopping) Unwrap() error       { return server.ErrStopping }
func (stopping) ResponseStatus() int { return http.StatusServiceUnavailable }
