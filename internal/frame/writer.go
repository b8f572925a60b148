package frame

import (
	"bufio"
	"errors"
	"net"
	"net/http"

	"github.com/mvc/mvc/internal/httpx"
)

// WriteHeader begins the response. Package render and the writer of user code
// both go through it, so that beforeHeader runs first and Status is known.
func (f *Frame) WriteHeader(status int) {
	begins := f.Status == 0 && httpx.IsFinal(status)
	if begins {
		status = f.beforeHeader(status)
	}
	sent := status
	if status >= http.StatusMultipleChoices && begins && f.App.RedirectRewriters != nil {
		sent = rewriteRedirect(f, status)
	}
	f.W.WriteHeader(sent)
	if begins {
		f.Status = status
	}
}

// beforeHeader commits the request's work, saves the session and completes the header. It
// returns the status to send in place of status.
//
// If a Commit fails or the session cannot be saved, the response must not be sent: it
// might say that a payment is made, or that somebody is signed in. WriteHeader has no
// way to return that error. So W is replaced by a writer that discards the response, and
// Run, when the step is over, puts W back and returns the error.
func (f *Frame) beforeHeader(status int) int {
	if f.PeekLazy() != nil {
		status = prepareHeader(f, status)
	} else if f.App.HasScoped {
		commitBeforeHeader(f, status) // nothing is open, and from now on nothing may be opened
	}
	f.Guard.Lock()
	f.Sending = true
	f.Guard.Unlock()
	return status
}

// prepareHeader is beforeHeader for a request that has lazy state.
func prepareHeader(f *Frame, status int) int {
	lazy := f.Lazy()
	if kept := lazy.dispatch.Status; kept != 0 && status < http.StatusMultipleChoices {
		status = kept
		f.Result.Status = kept
	}
	if lazy.muted == nil && tracksWork(f) {
		commitBeforeHeader(f, status)
	}
	if lazy.muted == nil && lazy.savesSession.Load() {
		if err := f.App.Sessions.Save(f, status); err != nil {
			mute(f, afterCommit(f, err))
		}
	}
	lazy.addVary(f.W.Header())
	if lazy.muted != nil {
		return status
	}
	for _, r := range lazy.work.recorders {
		r.begin(f, status)
	}
	if f.work == workDeferred {
		beginDeferred(f, status)
	}
	return status
}

// mute discards the response that is about to begin, because of err.
func mute(f *Frame, err error) *mutedWriter {
	muted := &mutedWriter{real: f.W, header: f.W.Header(), err: err, aborted: f.Abort}
	f.Lazy().muted = muted
	setWriter(f, muted)
	return muted
}

// unmute undoes mute, so that another response can be sent, and returns its error.
func unmute(f *Frame) error {
	lazy := f.Lazy()
	muted := lazy.muted
	lazy.muted = nil
	lazy.writeErr = nil
	setWriter(f, muted.real)
	f.Status = 0
	f.Abort = muted.aborted
	resumeCommit(f)
	if muted.byCommit {
		dropRefusedWork(f)
	}
	return muted.err
}

func setWriter(f *Frame, w http.ResponseWriter) {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	f.W = w
}

// mutedWriter sends nothing, and fails every write with err.
type mutedWriter struct {
	real   http.ResponseWriter
	header http.Header
	err    error
	// byCommit says that err is that of a Commit, and aborted that it asked to break the connection.
	byCommit, aborted bool
}

func (m *mutedWriter) Header() http.Header       { return m.header }
func (*mutedWriter) WriteHeader(int)             {}
func (m *mutedWriter) Write([]byte) (int, error) { return 0, m.err }
func (m *mutedWriter) FlushError() error         { return m.err }

func (m *mutedWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) { return nil, nil, m.err }

// DetachedWriter is the writer of a request, taken out of its frame for a stream.
type DetachedWriter struct {
	W      http.ResponseWriter
	Status int // the one to send
}

var errDetached = errors.New("mvc: a stream is the response, so nothing else can be written")

// DetachWriter saves the session, defers the commit and gives the writer away, so that another goroutine can
// write to it while user code still has the Exchange. Until Reattach, the frame
// acts as if the header had been sent: headers that are set are lost, and writes fail.
func (f *Frame) DetachWriter() (DetachedWriter, error) {
	lazy := f.Lazy()
	f.Work().DeferCommit()
	status := f.beforeHeader(f.Result.Status)
	if lazy.muted != nil {
		return DetachedWriter{}, unmute(f)
	}
	stopRecording(f)
	detached := DetachedWriter{W: f.W, Status: status}
	setWriter(f, &mutedWriter{header: f.W.Header().Clone(), err: errDetached})
	f.Status = status
	return detached, nil
}

// HasResponded reports whether a response has begun that is not a stream's, whose items are still being made.
func (f *Frame) HasResponded() bool {
	muted, ok := f.W.(*mutedWriter)
	return f.Status != 0 && (!ok || muted.err != errDetached) //nolint:errorlint // it is never wrapped
}

// Reattach gives the writer back to its frame. begun says that its holder has sent the header.
func (d DetachedWriter) Reattach(f *Frame, begun bool) {
	setWriter(f, d.W)
	if !begun {
		f.Status = 0
		resumeCommit(f)
	}
}

// Response returns the writer for user code, and so takes the frame out of the pool.
func (f *Frame) Response() http.ResponseWriter {
	if f.writer.frame == nil {
		f.writer.frame = f
		f.Guard.share()
	}
	return &f.writer
}

// WriteError returns the first error that user code got from its writer.
func (f *Frame) WriteError() error {
	lazy := f.PeekLazy()
	if lazy == nil {
		return nil
	}
	lazy.mu.Lock()
	defer lazy.mu.Unlock()
	return lazy.writeErr
}
