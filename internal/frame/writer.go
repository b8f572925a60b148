package frame

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"net"
	"net/http"
)

// WriteHeader begins the answer. Every answer begins here, whoever writes it.
func (f *Frame) WriteHeader(status int) {
	begins := f.Status == 0 && (status >= http.StatusOK || status == http.StatusSwitchingProtocols)
	if begins && f.more != nil {
		status = f.beforeHeader(status)
	}
	f.W.WriteHeader(status)
	if begins {
		f.Status = status
	}
}

// writer is the http.ResponseWriter of user code. It has the optional methods
// of net/http's own, and unwraps for the rest.
type writer struct{ frame *Frame }

// begin sends the implied status and returns the real writer.
func (w *writer) begin() http.ResponseWriter {
	switch f := w.frame; {
	case f.Status != 0:
	case f.DefaultStatus != 0 || f.Diversion().Status != 0:
		f.WriteHeader(cmp.Or(f.DefaultStatus, http.StatusOK))
	default:
		// Left to the real writer, which may yet sniff the media type.
		if f.more != nil {
			f.beforeHeader(http.StatusOK)
		}
		f.Status = http.StatusOK
	}
	return w.frame.W
}

func (w *writer) Header() http.Header         { return w.frame.W.Header() }
func (w *writer) WriteHeader(status int)      { w.frame.WriteHeader(status) }
func (w *writer) Unwrap() http.ResponseWriter { return w.frame.W }
func (w *writer) Flush()                      { _ = w.FlushError() }

func (w *writer) Write(p []byte) (int, error) {
	n, err := w.begin().Write(p)
	return n, w.note(err)
}

func (w *writer) WriteString(s string) (int, error) {
	n, err := io.WriteString(w.begin(), s)
	return n, w.note(err)
}

func (w *writer) FlushError() error {
	f := w.frame
	silent := f.Status == 0 && f.DefaultStatus == 0 && f.Diversion().Status == 0
	err := http.NewResponseController(w.begin()).Flush()
	if silent && errors.Is(err, http.ErrNotSupported) {
		f.Status = 0 // nothing was sent, so the error can still be answered
	}
	return w.note(err)
}

func (w *writer) note(err error) error {
	if err != nil && w.frame.WriteError() == nil {
		w.frame.Lazy().writeErr = err
	}
	return err
}

// WriteError returns the first error that user code got from its writer.
func (f *Frame) WriteError() error {
	if f.more == nil {
		return nil
	}
	return f.more.writeErr
}

// ReadFrom keeps sendfile. A source that fails before its first byte has not
// begun the answer.
func (w *writer) ReadFrom(r io.Reader) (int64, error) {
	const sniffed = 512
	first, err := io.Copy(struct{ io.Writer }{w}, io.LimitReader(r, sniffed))
	if err != nil || first < sniffed {
		return first, err
	}
	rest, err := io.Copy(w.frame.W, r)
	return first + rest, w.note(err)
}

// Hijack saves the session first, since the connection may be kept for hours.
func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	if f := w.frame; f.Status == 0 && f.more != nil {
		f.beforeHeader(http.StatusSwitchingProtocols)
	}
	conn, rw, err := http.NewResponseController(w.frame.W).Hijack()
	if err == nil && w.frame.Status == 0 {
		w.frame.Status = http.StatusSwitchingProtocols
	}
	return conn, rw, err
}

// Response returns a writer that tells the frame when the answer has begun.
func (f *Frame) Response() http.ResponseWriter {
	f.shared, f.writer.frame = true, f
	return &f.writer
}

// Loan is the writer of a request, taken out of its frame.
type Loan struct {
	W      http.ResponseWriter
	Status int // the one to send
}

// Lend settles the header, saves the session and gives the writer away, so that
// another goroutine may send the answer while user code still has the Exchange.
// Until Reclaim, the frame acts as if the header had gone: what is set in it is
// dropped, and writes fail.
func (f *Frame) Lend() (Loan, error) {
	f.Lazy()
	status := f.beforeHeader(f.Result.Status)
	loan := Loan{f.W, status}
	if f.more.refused != nil {
		return Loan{}, f.takeRefusal()
	}
	f.W, f.Status = &refusal{header: f.W.Header().Clone(), err: errLent}, loan.Status
	return loan, nil
}

var errLent = errors.New("mvc: a stream is the answer, so nothing else can be written")

// Reclaim ends a loan. begun says that the header has been sent.
func (f *Frame) Reclaim(loan Loan, begun bool) {
	if f.W = loan.W; !begun {
		f.Status = 0
	}
}
