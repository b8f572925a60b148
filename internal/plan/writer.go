package plan

import (
	"bufio"
	"io"
	"net"
	"net/http"
)

// WriteHeader begins the answer. Every answer begins here, whoever writes it.
func (f *Frame) WriteHeader(status int) {
	f.W.WriteHeader(status)
	if f.Status == 0 && (status >= http.StatusOK || status == http.StatusSwitchingProtocols) {
		f.Status = status
	}
}

// writer is the http.ResponseWriter of user code. It has the optional methods
// of net/http's own, and unwraps for the rest.
type writer struct{ frame *Frame }

// begin sends the implied 200 and returns the real writer.
func (w *writer) begin() http.ResponseWriter {
	if w.frame.Status == 0 {
		// Left to the real writer, which may yet sniff the content type.
		w.frame.Status = http.StatusOK
	}
	return w.frame.W
}

func (w *writer) Header() http.Header               { return w.frame.W.Header() }
func (w *writer) WriteHeader(status int)            { w.frame.WriteHeader(status) }
func (w *writer) Write(p []byte) (int, error)       { return w.begin().Write(p) }
func (w *writer) WriteString(s string) (int, error) { return io.WriteString(w.begin(), s) }
func (w *writer) Unwrap() http.ResponseWriter       { return w.frame.W }
func (w *writer) FlushError() error                 { return http.NewResponseController(w.begin()).Flush() }
func (w *writer) Flush()                            { _ = w.FlushError() }

// ReadFrom keeps sendfile. A source that fails before its first byte has not
// begun the answer.
func (w *writer) ReadFrom(r io.Reader) (int64, error) {
	const sniffed = 512
	first, err := io.Copy(struct{ io.Writer }{w}, io.LimitReader(r, sniffed))
	if err != nil || first < sniffed {
		return first, err
	}
	rest, err := io.Copy(w.frame.W, r)
	return first + rest, err
}

func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, rw, err := http.NewResponseController(w.frame.W).Hijack()
	if err == nil && w.frame.Status == 0 {
		w.frame.Status = http.StatusSwitchingProtocols
	}
	return conn, rw, err
}
