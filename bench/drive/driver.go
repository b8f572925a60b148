// Package drive replays requests against a handler, in process, with the headers of real clients.
package drive

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Driver replays a scenario against a handler without allocating.
type Driver struct {
	handler  http.Handler
	scenario Scenario
	pristine []*http.Request // never shown to the handler
	bodies   []string
	next     int

	req  http.Request
	url  url.URL
	body body
	w    discard
}

// NewDriver prepares s to be run against h.
func NewDriver(h http.Handler, s Scenario) *Driver {
	d := &Driver{handler: h, scenario: s, w: discard{header: http.Header{}}}
	for _, turn := range s.Turns(h) {
		d.pristine = append(d.pristine, turn.Request)
		d.bodies = append(d.bodies, turn.Body)
	}
	return d
}

// Turns is the number of requests after which they repeat.
func (d *Driver) Turns() int { return len(d.pristine) }

// Run serves n requests. It panics on a wrong status, so that a failing
// handler is never timed by mistake.
func (d *Driver) Run(n int) {
	for range n {
		clear(d.w.header)
		d.w.status = 0
		d.handler.ServeHTTP(&d.w, d.Next())
		if d.w.status != d.scenario.Status {
			panic(fmt.Sprintf("%s: status %d, want %d", d.scenario.Name, d.w.status, d.scenario.Status))
		}
	}
}

// Next returns the next request. It overwrites the whole request and its URL,
// which drops whatever the last handler cached there: Form, PostForm, path values,
// pattern and context. Only the header map is shared; the test checks that no peer changes it.
func (d *Driver) Next() *http.Request {
	p := d.pristine[d.next]
	text := d.bodies[d.next]
	d.next++
	if d.next == len(d.pristine) {
		d.next = 0
	}
	d.req = *p
	d.url = *p.URL
	d.req.URL = &d.url
	if text != "" {
		d.body.r.Reset(text)
		d.req.Body = &d.body
	}
	return &d.req
}

// body hides the reader's WriteTo and Len, which a real request body lacks.
type body struct{ r strings.Reader }

func (b *body) Read(p []byte) (int, error) { return b.r.Read(p) }
func (b *body) Close() error               { return nil }

// discard is a ResponseWriter with the optional methods of net/http's own
// that the peers look for.
type discard struct {
	header http.Header
	status int
}

func (w *discard) Header() http.Header { return w.header }

func (w *discard) WriteHeader(status int) {
	if w.status == 0 {
		w.status = status
	}
}

func (w *discard) Write(p []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	return len(p), nil
}

func (w *discard) WriteString(s string) (int, error) {
	w.WriteHeader(http.StatusOK)
	return len(s), nil
}

func (w *discard) SetReadDeadline(time.Time) error { return nil }
