package mvc_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
)

// runServer runs server on a new listener until the test ends, and returns its address.
func runServer(t *testing.T, server mvc.Server, network, address string) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), network, address)
	if err != nil {
		t.Skip(err)
	}
	done := make(chan error, 1)
	go func() { done <- server.RunListener(t.Context(), listener) }()
	t.Cleanup(func() {
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	return listener.Addr().String()
}

// countingText returns size bytes in which no part repeats.
func countingText(size int) []byte {
	var text []byte
	for i := 0; len(text) < size; i++ {
		text = fmt.Append(text, i, " ")
	}
	return text[:size]
}

// writeInParts responds to ?first=1&size=2&length with two writes, and a Content-Length.
func writeInParts(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	first, _ := strconv.Atoi(query.Get("first"))
	size, _ := strconv.Atoi(query.Get("size"))
	if query.Has("length") {
		w.Header().Set("Content-Length", strconv.Itoa(size))
	}
	text := countingText(size)
	_, _ = w.Write(text[:first])
	if query.Has("flush") {
		w.(http.Flusher).Flush()
	}
	_, _ = w.Write(text[first:])
}

func TestServeSendsABodyOfAnySizeIntact(t *testing.T) {
	issuer := httptest.NewTLSServer(nil)
	defer issuer.Close()
	client := issuer.Client()
	defer client.CloseIdleConnections()
	for scheme, config := range map[string]*tls.Config{"http": nil, "https": {Certificates: issuer.TLS.Certificates, MinVersion: tls.VersionTLS12}} {
		address := runServer(t, mvc.Server{Handler: http.HandlerFunc(writeInParts), TLSConfig: config}, "tcp", "127.0.0.1:0")
		for _, rest := range []int{2048, 2049, 4000, 4096, 4097, 4352, 4353, 8100, 12_000, 32<<10 + 1, 100_000} {
			for _, first := range []int{0, 1, 2048, 5000} {
				for _, options := range []string{"", "length", "flush", "length&flush"} {
					url := fmt.Sprintf("%s://%s/?first=%d&size=%d&%s", scheme, address, first, first+rest, options)
					r, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
					res, err := client.Do(r)
					if err != nil {
						t.Fatal(err)
					}
					got, err := io.ReadAll(res.Body)
					if err = errors.Join(err, res.Body.Close()); err != nil || !bytes.Equal(got, countingText(first+rest)) {
						t.Errorf("%s: got %d bytes, %v", url, len(got), err)
					}
				}
			}
		}
	}
}

func TestServeSendsAResponseOfUpTo32KiBInOneWrite(t *testing.T) {
	// On this kind of socket, a read returns what one write has sent.
	address := runServer(t, mvc.Server{Handler: http.HandlerFunc(writeInParts)}, "unixpacket", filepath.Join(t.TempDir(), "s"))
	packet := make([]byte, 64<<10)
	for _, size := range []int{100, 3000, 5000, 12_000, 32 << 10} {
		conn, err := new(net.Dialer).DialContext(t.Context(), "unixpacket", address)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = fmt.Fprintf(conn, "GET /?size=%d&length HTTP/1.1\r\nHost: a\r\n\r\n", size)
		n, err := conn.Read(packet)
		_ = conn.Close()
		if err != nil || !bytes.HasSuffix(packet[:n], countingText(size)) {
			t.Fatalf("a body of %d bytes: the first write has %d, %v", size, n, err)
		}
	}
}

func TestAWriteOfAnySizeWaitsForOneTimeout(t *testing.T) {
	for _, size := range []int{1, 2048, 2049, 4096, 5000, 12_000} {
		var failed chan error
		handler := func(x *mvc.Exchange) (any, error) {
			var err error
			for err == nil {
				_, err = x.Response().Write(make([]byte, size))
			}
			failed <- err
			return nil, nil
		}
		serveVirtually(t, handler, func(s *served) {
			failed = make(chan error)
			s.send(servedGet)
			if err := <-failed; !errors.Is(err, os.ErrDeadlineExceeded) {
				s.Errorf("%d bytes: the write's error is %v", size, err)
			}
			s.wantClosedAfter(30 * time.Second)
		})
	}
}

func TestALoneWriteAfterAFlushIsSentOrFails(t *testing.T) {
	const size = 4097 // passes net/http's buffer by, in one write
	var written chan error
	handler := func(x *mvc.Exchange) (any, error) {
		x.Response().Header().Set("Content-Length", "100000")
		x.Response().(http.Flusher).Flush()
		for range 2 {
			_, err := x.Response().Write(make([]byte, size))
			written <- err
		}
		return nil, nil
	}
	serveVirtually(t, handler, func(s *served) {
		written = make(chan error)
		s.send(servedGet)
		res, err := http.ReadResponse(s.in, nil)
		if err != nil {
			s.Fatal(err)
		}
		defer func() { _ = res.Body.Close() }()
		_, err = io.ReadFull(res.Body, make([]byte, size))
		if err = errors.Join(err, <-written); err != nil {
			s.Error(err)
		}
		if err := <-written; !errors.Is(err, os.ErrDeadlineExceeded) {
			s.Errorf("the error of the write that is not read is %v", err)
		}
		s.wantClosedAfter(30 * time.Second)
	})
}

func TestAHandlerHijacksTheListenersOwnConnection(t *testing.T) {
	handler := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		conn, rw, err := http.NewResponseController(w).Hijack()
		if err != nil {
			t.Error(err)
			return
		}
		defer func() { _ = conn.Close() }()
		_ = conn.SetReadDeadline(time.Now())
		_, err = rw.ReadByte()
		_, _ = fmt.Fprintf(conn, "%T %v", conn, errors.Is(err, os.ErrDeadlineExceeded))
	})
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", runServer(t, mvc.Server{Handler: handler}, "tcp", "127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	_, _ = io.WriteString(conn, servedGet)
	if got, err := io.ReadAll(conn); string(got) != "*net.TCPConn true" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestHowLongAReadWaitsInHTTP2(t *testing.T) {
	for name, c := range map[string]struct{ before, own, want time.Duration }{
		"at once":                     {0, 0, 30 * time.Second},
		"after an hour":               {time.Hour, 0, 30 * time.Second},
		"with the handler's deadline": {0, time.Millisecond, time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			handler := func(x *mvc.Exchange) (any, error) {
				time.Sleep(c.before)
				began := time.Now()
				if c.own > 0 {
					_ = http.NewResponseController(x.Response()).SetReadDeadline(began.Add(c.own))
				}
				_, err := io.ReadAll(x.Request().Body)
				return fmt.Sprint(time.Since(began), errors.Is(err, os.ErrDeadlineExceeded)), nil
			}
			runVirtually(t, mvc.Server{H2C: true}, handler, func(connect func() *served) {
				transport := &http.Transport{
					Protocols:   new(http.Protocols),
					DialContext: func(context.Context, string, string) (net.Conn, error) { return connect().conn, nil },
				}
				transport.Protocols.SetUnencryptedHTTP2(true)
				body, stalled := io.Pipe()
				defer func() { _ = stalled.Close() }()
				r, _ := http.NewRequestWithContext(context.Background(), http.MethodPost, "http://a/", body)
				res, err := transport.RoundTrip(r)
				if err != nil {
					t.Error(err)
					return
				}
				defer func() { _ = res.Body.Close() }()
				got, err := io.ReadAll(res.Body)
				if want := fmt.Sprint(c.want, true); strings.TrimSpace(string(got)) != want {
					t.Errorf("got %q (%v), want %q", got, err, want)
				}
			})
		})
	}
}
