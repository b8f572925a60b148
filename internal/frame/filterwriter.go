package frame

import (
	"bufio"
	"errors"
	"io"
	"net"
	"net/http"

	"github.com/mvc/mvc/internal/httpx"
)

// filterWriter is a Filtered as the http.ResponseWriter of the filters. It is writer for
// a request that has no frame yet: it notes when the response begins, and fails once the
// request is over.
type filterWriter Filtered

func (w *filterWriter) Header() http.Header { return w.Unwrap().Header() }

func (w *filterWriter) Unwrap() http.ResponseWriter {
	if w.over.Load() {
		return overWriter()
	}
	return w.w
}

func (w *filterWriter) WriteHeader(status int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.over.Load() {
		return
	}
	begins := w.status == 0 && httpx.IsFinal(status)
	if begins && status >= http.StatusMultipleChoices {
		status = w.App.rewriteRedirect(w.R, status, w.w.Header())
	}
	w.w.WriteHeader(status)
	if begins {
		w.begin(status)
	}
}

// begin notes the response's status, unless it has begun already. The caller holds mu.
func (w *filterWriter) begin(status int) {
	if w.status == 0 {
		w.status = int16(status) //nolint:gosec // net/http takes none above 999
	}
}

// send calls write with the real writer, unless the request is over.
func (w *filterWriter) send(write func(http.ResponseWriter) error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.over.Load() {
		return ErrOver
	}
	w.begin(http.StatusOK)
	return write(w.w)
}

func (w *filterWriter) Write(p []byte) (n int, err error) {
	err = w.send(func(to http.ResponseWriter) (err error) {
		n, err = to.Write(p)
		return err
	})
	return n, err
}

func (w *filterWriter) WriteString(s string) (n int, err error) {
	err = w.send(func(to http.ResponseWriter) (err error) {
		n, err = io.WriteString(to, s)
		return err
	})
	return n, err
}

func (w *filterWriter) ReadFrom(r io.Reader) (int64, error) { return readFrom(w, r) }

func (w *filterWriter) Flush() { _ = w.FlushError() }

func (w *filterWriter) FlushError() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.over.Load() {
		return ErrOver
	}
	err := http.NewResponseController(w.w).Flush()
	if !errors.Is(err, http.ErrNotSupported) {
		w.begin(http.StatusOK)
	}
	return err
}

func (w *filterWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.over.Load() {
		return nil, nil, ErrOver
	}
	conn, rw, err := http.NewResponseController(w.w).Hijack()
	if err == nil {
		w.begin(http.StatusSwitchingProtocols)
	}
	return conn, rw, err
}
