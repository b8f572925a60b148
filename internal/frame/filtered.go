package frame

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mvc/mvc/internal/inflight"
)

// Filtered is a request on its way through the application's filters, and what they share
// with the dispatcher. It is also their writer, so it cannot be pooled, and is kept small.
type Filtered struct {
	App *App
	// R is the request that the first filter gets.
	R *http.Request
	// InFlight holds what the filters have read of the body. It is nil for a small one.
	InFlight *inflight.Share

	// patternMu guards pattern, since a filter may run the rest on another goroutine.
	patternMu sync.Mutex
	pattern   *string

	// w is the real writer. mu is held during each use of it, so that Close waits for
	// that, and guards status and exiting, which are those of a frame.
	w       http.ResponseWriter
	mu      sync.Mutex
	status  int16
	exiting bool
	over    atomic.Bool
}

type filteredKey struct{}

// filteredContext is a context that leads to a Filtered, in one allocation with that and its request.
type filteredContext struct {
	parent   context.Context
	filtered Filtered
	request  http.Request
}

func (c *filteredContext) Deadline() (time.Time, bool) { return c.parent.Deadline() }
func (c *filteredContext) Done() <-chan struct{}       { return c.parent.Done() }
func (c *filteredContext) Err() error                  { return c.parent.Err() }

func (c *filteredContext) Value(key any) any {
	if key == (filteredKey{}) {
		return &c.filtered
	}
	return c.parent.Value(key)
}

// String keeps fmt from printing the request, with its credentials, as part of a context.
func (*filteredContext) String() string { return "mvc.App" }

// NewFiltered begins a request's way through the filters, which Close ends. If inContext
// is set, R is a copy of r, through whose context the Filtered is found behind any writer.
func (a *App) NewFiltered(w http.ResponseWriter, r *http.Request, inContext bool) *Filtered {
	if !inContext {
		return &Filtered{App: a, R: r, w: w}
	}
	c := &filteredContext{parent: r.Context()}
	c.request = *r.WithContext(c)
	c.filtered.App, c.filtered.R, c.filtered.w = a, &c.request, w
	return &c.filtered
}

// Writer returns the writer for the filters.
func (f *Filtered) Writer() http.ResponseWriter { return (*filterWriter)(f) }

// FilteredOf returns the Filtered of a request that a filter has passed on, or nil. It looks
// behind w, as far as the filters' writers have the method Unwrap, and then in r's context.
func (a *App) FilteredOf(w http.ResponseWriter, r *http.Request) *Filtered {
	f := filteredBehind(w)
	if f == nil || f.App != a {
		f, _ = r.Context().Value(filteredKey{}).(*Filtered)
	}
	if f == nil || f.App != a { // it is that of an application around this one
		return nil
	}
	return f
}

func filteredBehind(w http.ResponseWriter) *Filtered {
	for {
		switch wrapper := w.(type) {
		case *filterWriter:
			return (*Filtered)(wrapper)
		case interface{ Unwrap() http.ResponseWriter }:
			w = wrapper.Unwrap()
		default:
			return nil
		}
	}
}

// Close ends the filters' use of the writer, after any write that another goroutine is making.
// It lets a handler around the application see the pattern and the parsed form in its own request, outer.
func (f *Filtered) Close(outer *http.Request) {
	f.InFlight.Close()
	f.mu.Lock()
	f.over.Store(true)
	f.mu.Unlock()
	if f.R == outer {
		return
	}
	outer.Pattern = f.R.Pattern
	if f.R.Form != nil {
		outer.Form, outer.PostForm = f.R.Form, f.R.PostForm
	}
}

// NewFrame returns a frame in which to deal with a failure outside the dispatcher. It may
// respond only if f is closed.
func (f *Filtered) NewFrame() *Frame {
	frame := f.App.NewFrame(f.w, f.R)
	f.mu.Lock()
	frame.Status, frame.Lazy().exiting = int(f.status), f.exiting
	f.mu.Unlock()
	_ = frame.Path.Parse(f.R.URL) // the response does not depend on a path that a filter has broken
	return frame
}

// SetPattern records the pattern that has matched, whose text must not change. f may be nil.
func (f *Filtered) SetPattern(pattern *string) {
	if f == nil {
		return
	}
	f.patternMu.Lock()
	f.pattern = pattern
	f.patternMu.Unlock()
}

// ShowPattern gives r the pattern that has matched, if one has, and if r still has
// the one that it had before. f may be nil.
func (f *Filtered) ShowPattern(r *http.Request, before string) {
	if f == nil {
		return
	}
	f.patternMu.Lock()
	if f.pattern != nil && *f.pattern != before && r.Pattern == before {
		r.Pattern = *f.pattern
	}
	f.patternMu.Unlock()
}
