package frame

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"net"
	"net/http"
)

// WriteHeader begins the response. Package render and the writer of user code
// both go through it, so that the session is saved first and Status is known.
func (f *Frame) WriteHeader(status int) {
	// Other 1xx statuses are informational: the response is still to come.
	begins := f.Status == 0 && (status >= http.StatusOK || status == http.StatusSwitchingProtocols)
	if begins && f.lazy != nil {
		status = f.beforeHeader(status)
	}
	f.W.WriteHeader(status)
	if begins {
		f.Status = status
	}
}

// SaveSessionLater has the session and the flash saved before the header is sent,
// and again when the request ends.
func (f *Frame) SaveSessionLater() { f.Lazy().savesSession = true }

// beforeHeader saves the session, and returns the status to send in place of
// status. The frame must have lazy state.
//
// If the session cannot be saved, the response must not be sent: it might say
// that somebody is signed in who is not. WriteHeader has no way to return that
// error. So W is replaced by a writer that discards the response, and Run, when
// the step is over, puts W back and returns the error.
func (f *Frame) beforeHeader(status int) int {
	lazy := f.lazy
	if kept := lazy.dispatch.Status; kept != 0 && status < http.StatusMultipleChoices {
		status = kept
		f.Result.Status = kept
	}
	if lazy.savesSession && lazy.muted == nil {
		if err := f.App.Sessions.Save(f, status); err != nil {
			lazy.muted = &mutedWriter{real: f.W, header: f.W.Header(), err: err}
			f.W = lazy.muted
		}
	}
	return status
}

// unmute undoes what beforeHeader did about a session that could not be saved, so
// that another response can be sent, and returns the store's error.
func (f *Frame) unmute() error {
	muted := f.lazy.muted
	f.lazy.muted = nil
	f.lazy.writeErr = nil
	f.W = muted.real
	f.Status = 0
	f.Abort = false
	return muted.err
}

// mutedWriter sends nothing, and fails every write with err.
type mutedWriter struct {
	real   http.ResponseWriter
	header http.Header
	err    error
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

// DetachWriter saves the session and gives the writer away, so that another goroutine can
// write to it while user code still has the Exchange. Until ReattachWriter, the frame
// acts as if the header had been sent: headers that are set are lost, and writes fail.
func (f *Frame) DetachWriter() (DetachedWriter, error) {
	lazy := f.Lazy()
	status := f.beforeHeader(f.Result.Status)
	if lazy.muted != nil {
		return DetachedWriter{}, f.unmute()
	}
	detached := DetachedWriter{W: f.W, Status: status}
	f.W = &mutedWriter{header: f.W.Header().Clone(), err: errDetached}
	f.Status = status
	return detached, nil
}

// ReattachWriter takes the writer back. begun says that its holder has sent the header.
func (f *Frame) ReattachWriter(detached DetachedWriter, begun bool) {
	f.W = detached.W
	if !begun {
		f.Status = 0
	}
}

// Response returns the writer for user code, and so takes the frame out of the pool.
func (f *Frame) Response() http.ResponseWriter {
	f.shared = true
	f.writer.frame = f
	return &f.writer
}

// WriteError returns the first error that user code got from its writer.
func (f *Frame) WriteError() error {
	if f.lazy == nil {
		return nil
	}
	return f.lazy.writeErr
}

// writer is the http.ResponseWriter of user code. It tells the frame when the
// response begins. It has the optional methods of net/http's own writer, and
// Unwrap for the rest.
type writer struct{ frame *Frame }

func (w *writer) Header() http.Header         { return w.frame.W.Header() }
func (w *writer) WriteHeader(status int)      { w.frame.WriteHeader(status) }
func (w *writer) Unwrap() http.ResponseWriter { return w.frame.W }
func (w *writer) Flush()                      { _ = w.FlushError() }

func (w *writer) Write(p []byte) (int, error) {
	w.begin()
	n, err := w.frame.W.Write(p)
	return n, w.remember(err)
}

func (w *writer) WriteString(s string) (int, error) {
	w.begin()
	n, err := io.WriteString(w.frame.W, s)
	return n, w.remember(err)
}

func (w *writer) FlushError() error {
	f := w.frame
	headerIsImplicit := f.Status == 0 && !w.hasOwnStatus()
	w.begin()
	err := http.NewResponseController(f.W).Flush()
	if headerIsImplicit && errors.Is(err, http.ErrNotSupported) {
		f.Status = 0 // nothing was sent, so an error can still get its response
	}
	return w.remember(err)
}

// ReadFrom lets io.Copy use sendfile. The first bytes go through Write, so that a
// source which fails at once has not begun the response.
func (w *writer) ReadFrom(r io.Reader) (int64, error) {
	const sniffLen = 512
	first, err := io.Copy(struct{ io.Writer }{w}, io.LimitReader(r, sniffLen))
	if err != nil || first < sniffLen {
		return first, err
	}
	rest, err := io.Copy(w.frame.W, r)
	return first + rest, w.remember(err)
}

// Hijack saves the session first, since the connection may be kept for hours.
func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	f := w.frame
	if f.Status == 0 && f.lazy != nil {
		f.beforeHeader(http.StatusSwitchingProtocols)
	}
	conn, rw, err := http.NewResponseController(f.W).Hijack()
	if err == nil && f.Status == 0 {
		f.Status = http.StatusSwitchingProtocols
	}
	return conn, rw, err
}

// begin begins the response before a write, if user code has not called WriteHeader.
func (w *writer) begin() {
	switch f := w.frame; {
	case f.Status != 0:
	case w.hasOwnStatus():
		f.WriteHeader(cmp.Or(f.DefaultStatus, http.StatusOK))
	default:
		// The real writer is left to send the 200, so that it can still sniff the media type.
		if f.lazy != nil {
			f.beforeHeader(http.StatusOK)
		}
		f.Status = http.StatusOK
	}
}

// hasOwnStatus reports whether a tag, an error or a forward has chosen the status of a plain write.
func (w *writer) hasOwnStatus() bool {
	return w.frame.DefaultStatus != 0 || w.frame.Dispatch().Status != 0
}

// remember returns err, and keeps it for WriteError if it is the first.
func (w *writer) remember(err error) error {
	if err != nil && w.frame.WriteError() == nil {
		w.frame.Lazy().writeErr = err
	}
	return err
}
