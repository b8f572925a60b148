package faults_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"sync"
	"testing"
	"time"
)

func TestALongHandlerOutlivesEveryTimeout(t *testing.T) {
	withSleeper(t, underServe, func(t *testing.T, s *server) { s.wantRested(t, s.client, "1h") })
}

func TestServeSpeaksHTTP2OnlyUnderTLS(t *testing.T) {
	s := serve(t, http1, newLoopback(t), http.HandlerFunc(sleeper))
	s.protocol = h2c
	if got := s.receive(s.newClient().Do(s.request(t.Context(), "GET", "/", nil))); got.status != broken {
		t.Errorf("the response over h2c is %d", got.status)
	}
}

func TestAConnectionStallsBeforeItsFirstRequest(t *testing.T) {
	const (
		preface     = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + "\x00\x00\x00\x04\x00\x00\x00\x00\x00"
		halfHeaders = "\x00\x00\x10\x01\x05\x00\x00\x00\x01\x82"
	)
	for name, c := range map[string]struct {
		send  string
		limit time.Duration
	}{
		"in the handshake": {"", 10 * time.Second},
		"in the preface":   {preface[:5], 10 * time.Second},
		"in the headers":   {preface + halfHeaders, 2 * time.Minute},
	} {
		t.Run(name, func(t *testing.T) {
			virtually(t, http2, nil, func(t *testing.T, s *server, sc *scene) {
				began := time.Now()
				conn, err := s.dial()
				if err != nil {
					t.Fatal(err)
				}
				if c.send != "" {
					cert, _ := certificate() // serve has checked it
					config := &tls.Config{RootCAs: x509.NewCertPool(), ServerName: host, NextProtos: []string{"h2"}}
					config.RootCAs.AddCert(cert.Leaf)
					conn = tls.Client(conn, config)
					if _, err := io.WriteString(conn, c.send); err != nil {
						t.Fatal(err)
					}
				}
				_, _ = io.Copy(io.Discard, conn)
				if took := time.Since(began); took < c.limit || took > c.limit+2*time.Second || sc.entered.Load() != 0 {
					t.Errorf("closed after %v and %d requests, want %v and none", took, sc.entered.Load(), c.limit)
				}
			})
		})
	}
}

func TestAStalledStreamOfHTTP2EndsAlone(t *testing.T) {
	withSleeper(t, []protocol{http2}, func(t *testing.T, _ *server) {
		s := serve(t, http2, newMemory(), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if _, err := io.Copy(io.Discard, r.Body); err != nil {
				w.WriteHeader(http.StatusRequestTimeout)
			}
			if r.URL.Path == "/large" {
				_, _ = w.Write(make([]byte, 1<<20))
			}
			sleeper(w, r)
		}))
		unread, err := s.client.Do(s.request(t.Context(), "GET", "/large", nil)) //nolint:bodyclose // receive closes it
		if err != nil {
			t.Fatal(err)
		}
		var stalled sync.WaitGroup
		stalled.Go(func() {
			silent, _ := io.Pipe()
			if got := s.send(s.request(t.Context(), "POST", "/", silent)); got.status != http.StatusRequestTimeout {
				t.Errorf("the stalled body got %d (%v)", got.status, got.err)
			}
		})
		s.wantRested(t, s.client, "5m")
		stalled.Wait()
		if got := s.receive(unread, nil); got.status != broken || len(s.conns) != 1 {
			t.Errorf("the stalled response is %d, on one of %d connections", got.status, len(s.conns))
		}
	})
}
