package frame

import (
	"context"
	"net/http"
	"sync"

	"github.com/mvc/mvc/internal/inflight"
)

// Filtered is the frame around an application's filters, and what they share with
// the dispatcher. A filter may replace the request and the writer, so it is found
// through the request's context.
//
// Filters hold the frame's writer, so the frame could not be pooled anyway. That
// context and its request are part of the same allocation.
type Filtered struct {
	Frame
	// InFlight holds what the filters have read of the body.
	InFlight inflight.Share

	context filteredContext
	request http.Request
	// lender is a pooled frame, of which only the Scratch is used.
	lender *Frame

	// mu guards the pattern, since a filter may run the rest on another goroutine.
	mu      sync.Mutex
	pattern string
	mapped  bool
}

type filteredKey struct{}

type filteredContext struct {
	context.Context
	filtered *Filtered
}

func (c *filteredContext) Value(key any) any {
	if key == (filteredKey{}) {
		return c.filtered
	}
	return c.Context.Value(key)
}

// NewFiltered begins a request's way through the filters, which Release ends. R is a copy of r.
func (a *App) NewFiltered(w http.ResponseWriter, r *http.Request) *Filtered {
	f := &Filtered{lender: a.NewFrame(w, r)}
	f.aroundFilters = true
	f.InFlight.Limit = a.Limits.InFlight
	f.context = filteredContext{r.Context(), f}
	f.request = *r.WithContext(&f.context)
	f.App, f.W, f.R, f.Scratch = a, w, &f.request, f.lender.Scratch
	return f
}

// FilteredOf returns the frame around the filters that r has passed, or nil.
func FilteredOf(r *http.Request) *Filtered {
	f, _ := r.Context().Value(filteredKey{}).(*Filtered)
	return f
}

// FilteredBehind is FilteredOf for a request that a filter has given an unrelated context.
// It finds the frame through w, as far as the filters' writers have the method Unwrap.
func FilteredBehind(w http.ResponseWriter) *Filtered {
	for {
		switch wrapper := w.(type) {
		case *writer:
			return FilteredOf(wrapper.frame.Request())
		case interface{ Unwrap() http.ResponseWriter }:
			w = wrapper.Unwrap()
		default:
			return nil
		}
	}
}

// Release is that of a Frame. It also lets a handler around the application see
// the pattern and the parsed form in its own request.
func (f *Filtered) Release() {
	f.InFlight.Close()
	if lazy := f.PeekLazy(); lazy != nil {
		cleanUp(&f.Frame, lazy)
	}
	f.writer.close(&f.Frame)
	lender := f.lender
	f.Scratch, f.lender = nil, nil
	lender.R.Pattern = f.request.Pattern
	if f.request.Form != nil {
		lender.R.Form, lender.R.PostForm = f.request.Form, f.request.PostForm
	}
	lender.Abort = f.Abort
	lender.Release()
}

// SetPattern records the pattern that has matched. f may be nil.
func (f *Filtered) SetPattern(pattern string) {
	if f == nil {
		return
	}
	f.mu.Lock()
	f.pattern, f.mapped = pattern, true
	f.mu.Unlock()
}

// ShowPattern gives r the pattern that has matched, if one has, and if r still has
// the one that it had before. f may be nil.
func (f *Filtered) ShowPattern(r *http.Request, before string) {
	if f == nil {
		return
	}
	f.mu.Lock()
	if f.mapped && f.pattern != before && r.Pattern == before {
		r.Pattern = f.pattern
	}
	f.mu.Unlock()
}
