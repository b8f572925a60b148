package faults_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
)

// download is a response that is larger than any connection's buffers.
type download struct {
	name, path string
	header     []string
	// completions are the framework's own: to it, a client that leaves is no error.
	completions []bool
}

var largeDownloads = []download{
	{"bytes", "/bytes", nil, sawNone},
	{"reader", "/reader", nil, sawNone},
	{"pipe", "/pipe", nil, sawNone},
	{"file", "/file", nil, sawNone},
	{"ranges", "/file", []string{"Range", "bytes=0-9,20-"}, sawNone},
	{"own copy", "/copy", nil, sawError},
	{"array", "/iterator", nil, sawNone},
	{"NDJSON", "/iterator", accepting(ndjson), sawNone},
	{"events", "/channel", accepting(events), sawNone},
}

// begin returns when the first bytes have come.
func (d download) begin(ctx context.Context, t *testing.T, s *server) *http.Response {
	t.Helper()
	r := s.request(ctx, "GET", d.path+"?size=1000000000000", nil)
	if d.header != nil {
		r.Header.Set(d.header[0], d.header[1])
	}
	res, err := s.client.Do(r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = res.Body.Close() })
	if _, err := io.CopyN(io.Discard, res.Body, 10_000); err != nil || res.StatusCode/100 != 2 {
		t.Fatalf("%s, %v", res.Status, err)
	}
	return res
}

func TestAClientLeavesMidDownload(t *testing.T) {
	for _, p := range everyProtocol {
		s := serve(t, p, newLoopback(t), http.HandlerFunc(onStage))
		for _, d := range largeDownloads {
			for how, leave := range departures {
				t.Run(strings.Join([]string{string(p), d.name, how}, "/"), func(t *testing.T) {
					s.client = s.newClient()
					ended := newScene(t, mvc.Config{}).watch(t)
					ctx, cancel := context.WithCancel(t.Context())
					defer cancel()
					d.begin(ctx, t, s)
					leave(s, cancel)
					ended(outcome{completions: d.completions})
				})
			}
		}
	}
}

func TestAClientStallsMidDownload(t *testing.T) {
	// An HTTP/2 client may stop reading one response, or its whole connection.
	for name, c := range map[string]struct {
		protocol protocol
		freezes  bool
	}{"HTTP1": {http1, false}, "HTTP2 stream": {http2, false}, "HTTP2 connection": {http2, true}} {
		for _, d := range largeDownloads {
			t.Run(name+"/"+d.name, func(t *testing.T) {
				virtually(t, c.protocol, nil, func(t *testing.T, s *server, sc *scene) {
					ended := sc.watch(t)
					res := d.begin(t.Context(), t, s)
					if c.freezes {
						s.freeze()
						go io.Copy(io.Discard, res.Body) //nolint:errcheck // it makes room for more, which is never read
					}
					sc.wantEndAfter(t, 30*time.Second)
					if c.freezes {
						s.hangUp()
					} else if got := s.receive(res, nil); got.status != broken {
						t.Error("the response passes for a whole one")
					}
					ended(outcome{completions: d.completions})
				})
			})
		}
	}
}
