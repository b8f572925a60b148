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
	// flushDelay is how long a flush is put off, so that a burst of items shares packets.
	flushDelay = 5 * time.Millisecond
	// chunkSize is the most that is written under one deadline, so that a slow
	// client can take longer than stallLimit over a large item.
	chunkSize = 32 << 10
)

var errClientGone = errors.New("mvc: the client no longer reads the stream")

// streamConn writes a stream to the client. The source runs on the request's
// goroutine and may block there, so whatever falls due meanwhile (the header, a
// flush, a heartbeat) is written by a timer. An idle stream has no goroutine of
// its own.
type streamConn struct {
	frame     *frame.Frame // for the request's goroutine alone
	detached  frame.DetachedWriter
	format    *streamFormat
	cancel    context.CancelCauseFunc
	heartbeat time.Duration // 0 for none
	deadline  deadline

	// mu locks the fields below. It is a channel because it is held while a write
	// waits for the client, and a goroutine that waits for a sync.Mutex would stop
	// the clock of testing/synctest.
	mu       chan struct{}
	timer    *time.Timer
	begun    bool  // the header is written
	dirty    bool  // something is written but not flushed, and the timer is set for it
	broken   bool  // a write or a flush has failed
	stopped  bool  // the timer must write no more
	panicked error // a panic on the timer's goroutine, such as that of a filter's writer
}

// newStreamConn starts the timer that sends the header after wait. If wait is 0,
// the header goes with the first heartbeat or item.
func newStreamConn(f *frame.Frame, detached frame.DetachedWriter, format *streamFormat, cancel context.CancelCauseFunc, wait time.Duration) *streamConn {
	heartbeat := heartbeatOf(f, format)
	c := &streamConn{
		frame:     f,
		detached:  detached,
		format:    format,
		cancel:    cancel,
		heartbeat: heartbeat,
		deadline:  deadline{w: detached.W},
		mu:        make(chan struct{}, 1),
	}
	c.lock()
	defer c.unlock()
	c.deadline.lift()
	if wait == 0 || (heartbeat > 0 && heartbeat < wait) {
		wait = heartbeat
	}
	c.wakeIn(wait)
	return c
}

func (c *streamConn) lock()   { c.mu <- struct{}{} }
func (c *streamConn) unlock() { <-c.mu }

// wakeIn sets the timer, or for 0 stops it.
func (c *streamConn) wakeIn(d time.Duration) {
	switch {
	case d > 0 && c.timer == nil:
		c.timer = time.AfterFunc(d, c.wake)
	case d > 0:
		c.timer.Reset(d)
	case c.timer != nil:
		c.timer.Stop()
	}
}

// wake runs on the timer's goroutine, and sends what is due: the header, unflushed items or a heartbeat.
func (c *streamConn) wake() {
	c.lock()
	defer c.unlock()
	if c.stopped {
		return
	}
	returned := false
	defer func() {
		if !returned {
			c.panicked = frame.Recovered(recover())
			c.stopped = true
			c.cancel(c.panicked)
		}
	}()
	// Events open with a comment, since a compressing filter sends no header without a body.
	if !c.dirty && (c.begun || c.format.events) {
		c.write([]byte(c.format.heartbeat))
	}
	c.flush()
	returned = true
}

// send writes an item. The first one and every event go out at once.
func (c *streamConn) send(item []byte) error {
	c.lock()
	defer c.unlock()
	urgent := !c.begun || c.format.events
	c.write(item)
	switch {
	case urgent:
		c.flush()
	case !c.dirty:
		c.dirty = true
		c.wakeIn(flushDelay)
	}
	if c.broken {
		return errClientGone
	}
	return nil
}

// close writes the stream's closing text and flushes. Call it after stop.
func (c *streamConn) close(last string) {
	c.write([]byte(last))
	c.flush()
}

// release gives the connection back, however the stream has ended.
func (c *streamConn) release() {
	c.stop()
	c.deadline.release()
	c.detached.Reattach(c.frame, c.begun)
}

// stop stops the timer. Once it returns, only the request's goroutine writes.
func (c *streamConn) stop() {
	c.lock()
	defer c.unlock()
	c.stopped = true
	c.wakeIn(0)
}

// begin writes the header, once.
func (c *streamConn) begin() {
	if !c.begun {
		c.begun = true
		c.detached.W.WriteHeader(c.detached.Status)
	}
}

func (c *streamConn) write(p []byte) {
	c.begin()
	for len(p) > 0 && !c.broken {
		n := min(len(p), chunkSize)
		c.deadline.renew()
		_, err := c.detached.W.Write(p[:n])
		c.check(err)
		p = p[n:]
	}
}

func (c *streamConn) flush() {
	c.begin()
	if c.broken {
		return
	}
	c.deadline.renew()
	if err := http.NewResponseController(c.detached.W).Flush(); !errors.Is(err, http.ErrNotSupported) {
		c.check(err)
	}
	c.deadline.lift()
	c.dirty = false
	if !c.stopped {
		c.wakeIn(c.heartbeat)
	}
}

// check ends the stream if a write or a flush has failed.
func (c *streamConn) check(err error) {
	if err != nil {
		c.broken = true
		c.cancel(errClientGone)
	}
}

// finish ends the response once the source has ended. err is the source's error.
// closing is the stream's last text, which is sent once the request's work is committed.
func (c *streamConn) finish(ctx context.Context, closing string, err error) error {
	c.stop()
	f := c.frame
	if c.panicked != nil {
		f.Abort = true
		return c.panicked
	}
	if c.broken || errors.Is(f.ClientContext().Err(), context.Canceled) {
		if !c.begun {
			f.Status, c.detached.Status = httpx.StatusClientClosed, httpx.StatusClientClosed
			c.begin()
		}
		return nil
	}
	// The source may have seen the handler's context end before the stream's has.
	ended := cmp.Or(f.Context().Err(), ctx.Err())
	if ended != nil {
		// The source's error is dropped: a database driver, for one, has its own error for a cancelled context.
		err = c.interruption(ended)
	}
	if err != nil {
		f.Abort = c.begun
		if c.begun {
			c.close("")
		}
		return err
	}
	if ended != nil {
		f.Abort = f.Work().AwaitsCommit() // a clean end would tell the client that the work is done
	} else if err := f.Work().CommitAfterBody(); err != nil {
		c.close("")
		return err
	}
	c.close(closing)
	return nil
}

// interruption returns the error of a stream whose context ended before its source,
// or nil if it may end as usual.
func (c *streamConn) interruption(ended error) error {
	switch timedOut := errors.Is(ended, context.DeadlineExceeded); {
	case timedOut && c.format.events && c.begun:
		return nil // the browser reconnects
	case timedOut:
		return ended
	case c.format.events:
		return nil // every event is complete, and a browser would not reconnect after a 503
	default:
		// A truncated list must not look complete, nor one that never began look empty.
		return errStopping
	}
}

// errStopping becomes a 503 if the stream has not begun, and is never logged.
var errStopping error = stopping{}

type stopping struct{}

func (stopping) Error() string       { return server.ErrStopping.Error() }
func (stopping) Unwrap() error       { return server.ErrStopping }
func (stopping) ResponseStatus() int { return http.StatusServiceUnavailable }
