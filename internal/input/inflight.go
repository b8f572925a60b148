package input

import (
	"bytes"
	"io"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/inflight"
)

// This file counts what is read of a body against Config.MaxInFlightBytes.

// shareOf returns the request's share of that memory, which the frame closes. If the
// request has none yet, it gets spare, or a new one if that is nil. The caller holds the BodyLock.
func shareOf(f *frame.Frame, spare *inflight.Share) *inflight.Share {
	current := &f.Lazy().Body.InFlight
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

// readLarge is readAll for a body whose first bytes, more than a small one has, have
// been read. It reads into pieces and joins them at the end, since a slice that
// doubles would hold up to twice what has arrived.
func readLarge(r io.Reader, first []byte, ended bool, limit int64, share *inflight.Share) ([]byte, error) {
	meter := inflight.Meter{Share: share}
	pieces := [][]byte{first}
	size := int64(len(first))
	for {
		if err := meter.Reach(size); err != nil {
			return nil, err
		}
		if ended || size > limit {
			return join(pieces, size, share)
		}
		last := len(pieces) - 1
		if len(pieces[last]) == cap(pieces[last]) {
			pieces = append(pieces, make([]byte, 0, inflight.Small))
			last++
		}
		n, err := r.Read(roomIn(pieces[last], limit-size))
		pieces[last] = pieces[last][:len(pieces[last])+n]
		size += int64(n)
		ended = err == io.EOF
		if err != nil && !ended && size <= limit {
			return nil, readFailure(err)
		}
	}
}

// join returns the pieces as one slice. While it copies them, the body is in memory twice.
func join(pieces [][]byte, size int64, share *inflight.Share) ([]byte, error) {
	if err := share.Take(size); err != nil {
		return nil, err
	}
	defer share.Release(size)
	return bytes.Join(pieces, nil), nil
}

// roomIn returns the unused end of buffer, up to one byte more than is allowed.
func roomIn(buffer []byte, allowed int64) []byte {
	room := buffer[len(buffer):cap(buffer)]
	if allowed < int64(len(room)) {
		return room[:allowed+1]
	}
	return room
}
