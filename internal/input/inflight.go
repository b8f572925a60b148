package input

import (
	"io"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/inflight"
)

// This file counts what is read of a body against Config.MaxInFlightBytes.

// shareOf returns the request's share of that memory, which the frame closes. If the
// request has none yet, it gets spare, or a new one if that is nil. The caller holds the BodyLock.
func shareOf(f *frame.Frame, spare *inflight.Share) *inflight.Share {
	current := &f.Body().InFlight
	if share := current.Load(); share != nil {
		return share
	}
	share := spare
	if share == nil {
		share = new(inflight.Share)
	}
	share.Limit = f.App.Limits.InFlight
	if f.Filtered != nil && f.Filtered.InFlight != nil {
		share.Adopt(f.Filtered.InFlight)
	}
	current.Store(share)
	if f.Guard.Over() { // a goroutine has kept the Exchange
		share.Close()
	}
	return share
}

// countedReader returns body for user code, whose reads are charged to share. A route
// that takes more than the application's own limits is taken to stream the rest.
func countedReader(f *frame.Frame, body io.ReadCloser, share *inflight.Share) inflight.Reader {
	limits := &f.App.Limits
	return inflight.Reader{ReadCloser: body, Meter: inflight.Meter{Share: share}, Most: max(limits.BodyBytes, limits.UploadBytes)}
}
