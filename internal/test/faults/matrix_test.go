package faults_test

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/filter"
)

// way is a way to fail.
type way struct {
	name   string
	happen func() error
	// outcome returns nil if the place cannot fail in this way.
	outcome func(p place) *outcome
}

var ways = []way{
	{"error", func() error { return errFault }, func(p place) *outcome { return p.onError }},
	{"panic", func() error { panic(errFault) }, func(p place) *outcome {
		status := map[timing]int{handling: 500, mapped: 500, sending: broken, filtering: broken, ending: 200}[p.timing]
		return cmp.Or(p.onPanic, &outcome{status, once, p.completions()})
	}},
	{"ErrAbortHandler", func() error { panic(http.ErrAbortHandler) }, func(p place) *outcome {
		return cmp.Or(p.onAbort, &outcome{broken, nil, p.completions()})
	}},
	{"Goexit", func() error { runtime.Goexit(); return nil }, func(p place) *outcome {
		return cmp.Or(p.onExit, &outcome{broken, []string{"runtime.Goexit"}, p.completions()})
	}},
}

func (p place) completions() []bool {
	switch p.timing {
	case mapped:
		return nil
	case filtering, ending:
		return sawNone
	default:
		return sawError
	}
}

const (
	uploadType = "multipart/form-data; boundary=b"
	uploadHead = "--b\r\nContent-Disposition: form-data; name=file; filename=a.txt\r\n\r\n"
	uploadBody = uploadHead + "more than a byte\r\n--b--\r\n"
)

func (p place) uploads() bool { return strings.HasPrefix(p.request, "POST") && p.body == "" }

func (p place) send(t *testing.T, s *server, cookie string) response {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	method, target, _ := strings.Cut(p.request, " ")
	header, body := p.header, p.body
	if p.uploads() {
		header, body = slices.Concat(header, typed(uploadType)), uploadBody
	}
	r := s.request(ctx, method, target, strings.NewReader(body))
	for pair := range slices.Chunk(header, 2) {
		r.Header.Set(pair[0], pair[1])
	}
	r.Header.Set("Cookie", cookie)
	return s.send(r)
}

// strike sends a request into the fault, and then one more, which must not suffer from it.
func (p place) strike(t *testing.T, s *server, sc *scene, w way) {
	var cookie string
	if p.signedIn {
		ended := sc.watch(t)
		cookie, _, _ = strings.Cut(place{request: "POST /session/set"}.send(t, s, "").header.Get("Set-Cookie"), ";")
		ended(outcome{completions: sawNone})
	}
	if s.protocol == http1 {
		s.client.CloseIdleConnections() // on a used one, the client would try again
	}
	want, ended := *w.outcome(p), sc.watch(t)
	sc.spilled.Store(false)
	sc.fault.Store(&fault{p.name, w.happen})
	want.checkResponse(t, p.send(t, s, cookie))
	ended(want)
	if sc.fault.Store(nil); sc.struck.Swap(0) == 0 {
		t.Error("the request did not reach the place")
	}
	if p.uploads() && !sc.spilled.Load() {
		t.Error("the request had no temporary file to lose")
	}

	want, ended = outcome{status: cmp.Or(p.healthy, 200), completions: []bool{p.healthy == 202 || p.healthy == 409}}, sc.watch(t)
	want.checkResponse(t, p.send(t, s, cookie))
	ended(want)
}

func passOn(next http.Handler) http.Handler { return http.HandlerFunc(next.ServeHTTP) }

func TestEachFaultAtEachPlace(t *testing.T) {
	// Around filters, the application has a second frame, which must not respond or log again.
	for _, variant := range []struct {
		name     string
		protocol protocol
		with     []any
	}{
		{"HTTP1", http1, nil}, {"HTTP2", http2, nil},
		{"HTTP1 with a filter", http1, []any{passOn}},
		{"h2c with built-in filters", h2c, []any{filter.RequestID(), filter.AccessLog(slog.New(slog.NewTextHandler(io.Discard, nil))), filter.ETag()}},
	} {
		t.Run(variant.name, func(t *testing.T) {
			s := serve(t, variant.protocol, newLoopback(t), http.HandlerFunc(onStage))
			for _, p := range places {
				t.Run(p.name, func(t *testing.T) {
					sc := newScene(t, p.config, slices.Concat(variant.with, p.with)...)
					for _, w := range ways {
						if w.outcome(p) != nil {
							t.Run(w.name, func(t *testing.T) { p.strike(t, s, sc, w) })
						}
					}
				})
			}
		})
	}
}

func TestEachFaultBehindAForward(t *testing.T) {
	for _, p := range everyProtocol {
		s := serve(t, p, newLoopback(t), http.HandlerFunc(onStage))
		sc := newScene(t, mvc.Config{})
		forward := place{name: "method", request: "POST /forward", onError: is500}
		for _, w := range ways {
			t.Run(string(p)+"/"+w.name, func(t *testing.T) {
				want, ended := *w.outcome(forward), sc.watch(t)
				want.completions = []bool{true, true} // one for each dispatch
				sc.fault.Store(&fault{forward.name, w.happen})
				want.checkResponse(t, forward.send(t, s, ""))
				ended(want)
			})
		}
	}
}
