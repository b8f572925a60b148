package frame

import (
	"bytes"
	"maps"
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/web"
)

// recorder stands in front of the real writer, and copies the response for a web.Recording.
// A response that is discarded never reaches it.
type recorder struct {
	http.ResponseWriter
	out    *web.Recording
	limit  int
	before http.Header // the header when the recording began

	header  http.Header // the fields that differ from before; nil until the header is sent
	body    []byte
	isError bool // the request had failed when the header was sent
	partial bool // body is not, or will not be, the whole body
	filled  bool // out has been filled in
}

// Record implements Exchange.Record.
func (w Work) Record(limit int) *web.Recording {
	f := w.frame
	out := new(web.Recording)
	if f.Guard.Over() || f.Status != 0 {
		return out
	}
	r := &recorder{ResponseWriter: f.W, out: out, limit: limit, before: f.W.Header().Clone()}
	lazy := f.Lazy()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	lazy.work.recorders = append(lazy.work.recorders, r)
	f.W = r
	return out
}

func (r *recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

// Write copies p first, so that a client that has left changes nothing.
func (r *recorder) Write(p []byte) (int, error) {
	switch {
	case r.partial:
	case len(p) > r.limit-len(r.body):
		r.partial, r.body = true, nil
	default:
		r.body = append(r.body, p...)
	}
	return r.ResponseWriter.Write(p)
}

// begin notes the header that is about to be sent. If a stream fails before its first
// item, it is called again for the error's.
func (r *recorder) begin(f *Frame, status int) {
	now := f.W.Header()
	r.header = now.Clone()
	maps.DeleteFunc(r.header, func(name string, values []string) bool {
		old, had := r.before[name]
		return had && slices.Equal(old, values)
	})
	for name := range r.before {
		if _, kept := now[name]; !kept {
			r.header[name] = nil
		}
	}
	r.isError = f.Err != nil
	r.partial = status == http.StatusSwitchingProtocols
}

// stopRecording marks the response as a stream, whose bytes are not kept.
func stopRecording(f *Frame) {
	if lazy := f.PeekLazy(); lazy != nil {
		for _, r := range lazy.work.recorders {
			r.partial, r.body = true, nil
		}
	}
}

// FillRecordings fills in the request's recordings, once its response has been sent.
func (w Work) FillRecordings() {
	f := w.frame
	lazy := f.PeekLazy()
	if lazy == nil || lazy.work.recorders == nil {
		return
	}
	settleCutShort(f)
	for _, r := range lazy.work.recorders {
		if !r.filled {
			r.fill(f)
		}
	}
}

func (r *recorder) fill(f *Frame) {
	r.filled = true
	r.out.Committed = f.work == workCommitted
	r.out.PartlyCommitted = f.work == workPartlyCommitted
	if f.Status == 0 || r.header == nil {
		return
	}
	r.out.Status, r.out.Header, r.out.Whole = f.Status, r.header, r.isWhole(f)
	if r.out.Whole && !httpx.EndsAtHeader(f.Status) {
		r.out.Body = r.body
		r.keepPolicy(f)
	}
	r.partial = true // no later write may touch the body
}

// keepPolicy records the policy of filter.SecureHeaders with a body that has its nonce.
// Under the policy of a later request, a browser would run none of that body's scripts.
func (r *recorder) keepPolicy(f *Frame) {
	nonce := httpx.PolicyOf(f.Context()).Nonce
	if policies := f.W.Header()[httpx.PolicyHeader]; policies != nil && nonce != "" && bytes.Contains(r.body, []byte(nonce)) {
		r.out.Header[httpx.PolicyHeader] = slices.Clone(policies)
	}
}

// isWhole reports whether the copy is all that the response was meant to be.
func (r *recorder) isWhole(f *Frame) bool {
	failedLate := f.Err != nil && !r.isError
	replaced := f.work == workCommitted && (r.isError || f.Status >= http.StatusBadRequest)
	if r.partial || failedLate || replaced || f.Abort || httpx.HasTrailers(f.W.Header()) {
		return false
	}
	if httpx.EndsAtHeader(f.Status) {
		return true // whatever was written to it has been refused
	}
	if length, known := httpx.DeclaredLength(r.header); known && f.R.Method != http.MethodHead {
		return length == int64(len(r.body))
	}
	return f.WriteError() == nil // user code may have stopped at that error
}
