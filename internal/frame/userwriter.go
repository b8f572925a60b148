package frame

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"net"
	"net/http"
	"sync"
	"time"
)

// writer is the http.ResponseWriter of user code. It tells the frame when the
// response begins. It has the optional methods of net/http's own writer, and
// Unwrap for the rest.
//
// It fails once the request is over. net/http has by then given the real writer's
// buffers to another request, whose client would receive what is written.
type writer struct {
	frame *Frame
	// mu is held during each use of the real writer, so that close waits for it.
	mu sync.Mutex
}

// close ends the request of f, after any write that another goroutine is making.
func (w *writer) close(f *Frame) {
	w.mu.Lock()
	f.Guard.over.Store(true)
	w.mu.Unlock()
}

func (w *writer) Header() http.Header { return w.real().Header() }

// Unwrap returns the real writer, unless a write to that would pass by a commit or a recording.
func (w *writer) Unwrap() http.ResponseWriter {
	if w.guardsWork() {
		return sealedWriter{w, w}
	}
	return w.real()
}

func (w *writer) guardsWork() bool {
	f := w.frame
	if f.Guard.Over() {
		return false
	}
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return tracksWork(f)
}

func (w *writer) real() http.ResponseWriter {
	if w.frame.Guard.Over() {
		return overWriter()
	}
	w.frame.Guard.Lock()
	defer w.frame.Guard.Unlock()
	return w.frame.W
}

// overWriter stands in for the real writer of a request that is over.
func overWriter() http.ResponseWriter { return &mutedWriter{header: http.Header{}, err: ErrOver} }

func (w *writer) WriteHeader(status int) {
	if isCommitting(w.frame) {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.frame.Guard.Over() {
		w.frame.WriteHeader(status)
	}
}

// send begins the response and calls write with the real writer, unless the request is over.
func (w *writer) send(write func(http.ResponseWriter) error) error {
	if isCommitting(w.frame) {
		return errCommitting
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.frame.Guard.Over() {
		return ErrOver
	}
	w.begin()
	err := write(w.frame.W)
	if err != nil {
		w.remember(err)
	}
	return err
}

func (w *writer) Write(p []byte) (n int, err error) {
	err = w.send(func(to http.ResponseWriter) (err error) {
		n, err = to.Write(p)
		return err
	})
	return n, err
}

func (w *writer) WriteString(s string) (n int, err error) {
	err = w.send(func(to http.ResponseWriter) (err error) {
		n, err = io.WriteString(to, s)
		return err
	})
	return n, err
}

func (w *writer) Flush() { _ = w.FlushError() }

func (w *writer) FlushError() error {
	if isCommitting(w.frame) {
		return errCommitting
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	f := w.frame
	if f.Guard.Over() {
		return ErrOver
	}
	headerIsImplicit := f.Status == 0 && !w.hasOwnStatus()
	w.begin()
	stopRecording(f)
	err := http.NewResponseController(f.W).Flush()
	if err != nil {
		w.remember(err)
	}
	if headerIsImplicit && errors.Is(err, http.ErrNotSupported) {
		f.Status = 0 // nothing was sent, so an error can still get its response
	}
	return err
}

func (w *writer) ReadFrom(r io.Reader) (int64, error) { return readFrom(w, r) }

// lockingWriter is what writer and filterWriter have in common.
type lockingWriter interface {
	io.Writer
	send(write func(http.ResponseWriter) error) error
}

// readFrom lets io.Copy use sendfile. The first bytes go through Write, so that a
// source which fails at once has not begun the response. So does all of any source
// but a file, which might block for ever and must not hold the request open.
func readFrom(w lockingWriter, r io.Reader) (int64, error) {
	const sniffLen = 512
	plain := struct{ io.Writer }{w}
	if !isRegularFile(r) {
		return io.Copy(plain, r)
	}
	first, err := io.Copy(plain, io.LimitReader(r, sniffLen))
	if err != nil || first < sniffLen {
		return first, err
	}
	var rest int64
	err = w.send(func(to http.ResponseWriter) (err error) {
		rest, err = io.Copy(to, r)
		return err
	})
	return first + rest, err
}

func isRegularFile(r io.Reader) bool {
	if limited, ok := r.(*io.LimitedReader); ok {
		r = limited.R
	}
	file, ok := r.(interface{ Stat() (fs.FileInfo, error) })
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

// Hijack commits and saves the session first, since the connection may be kept for hours.
func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	if isCommitting(w.frame) {
		return nil, nil, errCommitting
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	f := w.frame
	if f.Guard.Over() {
		return nil, nil, ErrOver
	}
	if f.Status == 0 && f.R.ProtoMajor < 2 { // HTTP/2 refuses, and the response is then still to come
		f.beforeHeader(http.StatusSwitchingProtocols)
	}
	stopRecording(f)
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
		f.beforeHeader(http.StatusOK)
		f.Status = http.StatusOK
	}
}

// hasOwnStatus reports whether a tag, an error or a forward has chosen the status of a plain write.
func (w *writer) hasOwnStatus() bool {
	return w.frame.DefaultStatus != 0 || w.frame.Dispatch().Status != 0
}

// remember keeps err for WriteError, if it is the first.
func (w *writer) remember(err error) {
	lazy := w.frame.Lazy()
	lazy.mu.Lock()
	defer lazy.mu.Unlock()
	if lazy.writeErr == nil {
		lazy.writeErr = err
	}
}

// sealedWriter is a writer that cannot be unwrapped. In place of that, it has all
// the methods that http.ResponseController looks for.
type sealedWriter struct {
	sender
	of *writer
}

// sender is the methods of a writer, without Unwrap.
type sender interface {
	http.ResponseWriter
	http.Flusher
	http.Hijacker
	io.StringWriter
	io.ReaderFrom
	FlushError() error
}

func (s sealedWriter) SetReadDeadline(deadline time.Time) error {
	return http.NewResponseController(s.of.real()).SetReadDeadline(deadline)
}

func (s sealedWriter) SetWriteDeadline(deadline time.Time) error {
	return http.NewResponseController(s.of.real()).SetWriteDeadline(deadline)
}

func (s sealedWriter) EnableFullDuplex() error {
	return http.NewResponseController(s.of.real()).EnableFullDuplex()
}
