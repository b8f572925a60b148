package filter

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"time"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/web"
)

// maxLogged is how many bytes of the method and of the path are logged.
const maxLogged = 256

// AccessLog returns a filter that logs "request" at INFO when a request ends,
// to slog.Default if logger is nil. The attributes are:
//
//	method, path  the path is escaped and has no query; each is cut at 256 bytes
//	pattern       what matched, or ""
//	status        101 for a connection that was hijacked
//	bytes         of the body, as it passed this filter
//	duration
//	client        RemoteAddr without its port; put [Forwarded] before this filter
//	request_id    if there is a [RequestID] filter, before or after this one
//	aborted       true, if the handler panicked or aborted its response
//
// A panic is propagated after the line is logged, with the status 500 if none was sent.
//
// If paths hold secrets, drop that attribute with slog's ReplaceAttr. An application refuses a
// path with a ".", ".." or empty segment before any filter. To log those too, wrap the
// application: AccessLog(logger)(app).
func AccessLog(logger *slog.Logger) web.Filter {
	serve := func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		log := logger
		if log == nil {
			log = slog.Default()
		}
		if !log.Enabled(r.Context(), slog.LevelInfo) {
			next.ServeHTTP(w, r)
			return
		}
		counting := &countingWriter{ResponseWriter: w}
		start := time.Now()
		aborted := true // unless ServeHTTP returns
		defer func() { counting.log(log, r, start, aborted) }()
		next.ServeHTTP(counting, r)
		aborted = false
	}
	return func(next http.Handler) http.Handler { return newHandler(next, serve) }
}

// countingWriter records the status and size of a response.
type countingWriter struct {
	http.ResponseWriter
	status int
	bytes  int64
}

func (w *countingWriter) log(log *slog.Logger, r *http.Request, start time.Time, aborted bool) {
	end := time.Now()
	if aborted {
		w.begin(http.StatusInternalServerError)
	}
	w.begin(http.StatusOK)
	if r.Method == http.MethodHead {
		w.bytes = 0 // the server accepts a body, and drops it
	}
	client, _, err := net.SplitHostPort(r.RemoteAddr)
	if err != nil {
		client = r.RemoteAddr
	}
	attrs := append(make([]slog.Attr, 0, 9),
		slog.String("method", httpx.Clip(r.Method, maxLogged)),
		slog.String("path", httpx.Clip(r.URL.EscapedPath(), maxLogged)),
		slog.String("pattern", r.Pattern),
		slog.Int("status", w.status),
		slog.Int64("bytes", w.bytes),
		slog.Duration("duration", end.Sub(start)),
		slog.String("client", client),
	)
	if id := w.requestID(r); id != "" {
		attrs = append(attrs, slog.String("request_id", id))
	}
	if aborted {
		attrs = append(attrs, slog.Bool("aborted", true))
	}
	record := slog.NewRecord(end, slog.LevelInfo, "request", accessLogSource)
	record.AddAttrs(attrs...)
	_ = log.Handler().Handle(r.Context(), record) // as a Logger does
}

// accessLogSource is the source of every line. A Logger would walk the stack for it each time.
var accessLogSource = func() uintptr {
	var callers [1]uintptr
	runtime.Callers(1, callers[:])
	return callers[0]
}()

// requestID returns the id from a RequestID filter before or after this one, or "".
func (w *countingWriter) requestID(r *http.Request) string {
	if id := RequestIDOf(r.Context()); id != "" {
		return id
	}
	if id := w.Header().Get(requestIDHeader); isRequestID(id) {
		return id
	}
	return ""
}

// begin records the response's status, unless one is recorded already.
func (w *countingWriter) begin(status int) { w.status = cmp.Or(w.status, status) }

func (w *countingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *countingWriter) WriteHeader(status int) {
	w.ResponseWriter.WriteHeader(status)
	if httpx.IsFinal(status) {
		w.begin(status)
	}
}

func (w *countingWriter) Write(p []byte) (int, error) {
	w.begin(http.StatusOK)
	n, err := w.ResponseWriter.Write(p)
	w.bytes += int64(n)
	return n, err
}

// ReadFrom lets the underlying writer use sendfile.
func (w *countingWriter) ReadFrom(r io.Reader) (int64, error) {
	n, err := io.Copy(w.ResponseWriter, r)
	w.bytes += n
	if n > 0 {
		w.begin(http.StatusOK)
	}
	return n, err
}

func (w *countingWriter) Flush() { _ = w.FlushError() }

func (w *countingWriter) FlushError() error {
	err := http.NewResponseController(w.ResponseWriter).Flush()
	if !errors.Is(err, http.ErrNotSupported) {
		w.begin(http.StatusOK)
	}
	return err
}

func (w *countingWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, rw, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil {
		w.begin(http.StatusSwitchingProtocols)
	}
	return conn, rw, err
}
